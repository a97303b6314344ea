#include "problem/cells.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <span>

namespace geopursuit {
namespace {

// Single precision halves the memory that millions of rows are sorted in.
struct Member {
  Eigen::Vector3f position;
  std::uint32_t place;
};

void halve_into(const Compute& compute, std::span<Member> members, const RowList& rows,
                std::span<RowList> cells) {
  if (cells.size() == 1) {
    cells[0].reserve(members.size());
    for (const Member& member : members) cells[0].push_back(rows[member.place]);
    std::ranges::sort(cells[0]);
    return;
  }
  Eigen::AlignedBox3f box;
  for (const Member& member : members) box.extend(member.position);
  Index axis = 0;
  box.sizes().maxCoeff(&axis);
  const std::size_t lower_cells = cells.size() / 2;
  const std::size_t lower = members.size() * lower_cells / cells.size();
  std::ranges::nth_element(members, members.begin() + static_cast<Index>(lower), {},
                           [axis](const Member& member) { return member.position[axis]; });
  compute.for_each(2, [&](Index side) {
    if (side == 0) {
      halve_into(compute, members.first(lower), rows, cells.first(lower_cells));
    } else {
      halve_into(compute, members.subspan(lower), rows, cells.subspan(lower_cells));
    }
  });
}

}  // namespace

std::vector<RowList> in_runs(const RowList& rows, Index length) {
  std::vector<RowList> runs((std::ssize(rows) + length - 1) / length);
  for (Index place = 0; place < std::ssize(rows); ++place)
    runs[place / length].push_back(rows[place]);
  return runs;
}

std::vector<RowList> compact_cells(const Compute& compute, const Stations& stations,
                                   const RowList& rows, Index largest) {
  std::vector<Member> members(rows.size());
  for (std::uint32_t place = 0; place < members.size(); ++place) {
    members[place] = {stations.position(rows[place]).cast<float>(), place};
  }
  std::vector<RowList> cells((std::ssize(rows) + largest - 1) / largest);
  halve_into(compute, members, rows, cells);
  return cells;
}

}  // namespace geopursuit
