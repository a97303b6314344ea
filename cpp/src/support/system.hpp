// What the system lets this process use. A batch system or a container may limit it at any level of
// its control groups.
#pragma once

#include <filesystem>
#include <vector>

namespace geopursuit {

// Both are infinite where nothing sets a limit. `root` stands for "/".
double group_memory_bytes(const std::filesystem::path& root = "/");
double group_processors(const std::filesystem::path& root = "/");

double available_bytes();

// With OMP_PROC_BIND, OpenMP pins the first thread to one place, and new threads inherit that.
// These are the processors of all its places, or none if it pins nothing.
std::vector<int> processors_of_places();
// For the calling thread. With none, it stays as it is.
void allow_processors(const std::vector<int>& processors);

}  // namespace geopursuit
