// All that the standard library lacks, and so differs between POSIX and Windows.
#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>

namespace geopursuit {

// Both give null on failure, and set errno.
std::FILE* open_to_read(const std::filesystem::path& path);
std::FILE* create_new_file(const std::filesystem::path& path);

// Whether all that was written has reached the disk. If not, errno says why.
bool flush_to_disk(std::FILE* file);

// What the machine has, within this process's limit on its address space.
double addressable_bytes();

// Only a hint, for memory that is not yet touched. Small blocks are left alone.
void prefer_huge_pages(void* memory, std::size_t bytes);

// Has every later fork call the function first, on the thread that forks.
void call_before_forks(void (*function)());

}  // namespace geopursuit
