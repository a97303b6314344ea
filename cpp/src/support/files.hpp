// Whole-file input and output. Failures throw std::filesystem::filesystem_error.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace geopursuit {

// For messages. On Windows, a path's own string() fails on letters beyond the code page.
std::string path_text(const std::filesystem::path& path);

std::string read_file(const std::filesystem::path& path);

// Leaves either the earlier file or the whole new one, whenever the process or the machine dies.
void replace_file(const std::filesystem::path& path, std::string_view content);

// Fails as replace_file would for want of a folder or a permission, and changes nothing.
void require_writable(const std::filesystem::path& path);

}  // namespace geopursuit
