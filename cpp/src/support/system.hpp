// What the system lets this process use. A batch system or a container may limit it at any level of
// its control groups.
#pragma once

#include <filesystem>

namespace geopursuit {

// Both are infinite where nothing sets a limit. `root` stands for "/".
double group_memory_bytes(const std::filesystem::path& root = "/");
double group_processors(const std::filesystem::path& root = "/");

double available_bytes();

}  // namespace geopursuit
