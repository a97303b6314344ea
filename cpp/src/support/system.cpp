#include "support/system.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "support/platform.hpp"

namespace geopursuit {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

// The number after `key` in a file, or its first number. "max" and -1 mean no limit.
double number_in(const std::filesystem::path& path, std::string_view key = {},
                 double otherwise = unlimited) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::string word; !key.empty() && word != key && file;) file >> word;
  double number = 0;
  return file >> number && number >= 0 ? number : otherwise;
}

// The folder of each group that holds this process, and of all its ancestors. A line of
// /proc/self/cgroup is "number:controllers:path", and version 2 names no controllers.
std::vector<std::filesystem::path> group_folders(const std::filesystem::path& root,
                                                 const std::string& controller) {
  const std::filesystem::path top = root / "sys/fs/cgroup";
  std::vector folders{top, top / controller};
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    const bool is_named =
        ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
    if (!controllers.empty() && !is_named) continue;
    std::filesystem::path folder = is_named ? top / controller : top;
    for (const auto& part : std::filesystem::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folder /= part);
    }
  }
  return folders;
}

}  // namespace

// A group's own programs count against its limit. Its cache of files does not, since it gives way.
double group_memory_bytes(const std::filesystem::path& root) {
  double bytes = unlimited;
  for (const std::filesystem::path& folder : group_folders(root, "memory")) {
    const std::filesystem::path statistics = folder / "memory.stat";
    bytes = std::min(
        {bytes, number_in(folder / "memory.max") - number_in(statistics, "anon", 0),
         number_in(folder / "memory.limit_in_bytes") - number_in(statistics, "total_rss", 0)});
  }
  return std::max(bytes, 0.0);
}

double group_processors(const std::filesystem::path& root) {
  double processors = unlimited;
  for (const std::filesystem::path& folder : group_folders(root, "cpu")) {
    std::ifstream file(folder / "cpu.max");
    file.imbue(std::locale::classic());
    double quota = 0;
    double period = 0;
    if (!(file >> quota >> period)) {
      quota = number_in(folder / "cpu.cfs_quota_us");
      period = number_in(folder / "cpu.cfs_period_us", {}, 0);
    }
    if (period > 0) processors = std::min(processors, quota / period);
  }
  return processors;
}

double available_bytes() {
  return std::min({addressable_bytes(), 1024 * number_in("/proc/meminfo", "MemAvailable:"),
                   group_memory_bytes()});
}

}  // namespace geopursuit
