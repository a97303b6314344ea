#include "collocation/blocks.hpp"

#include <algorithm>

#include "collocation/tuning.hpp"
#include "sphere/geometry.hpp"

namespace geopursuit {
namespace {

std::vector<Index> rows_in(const PointTree& tree, const PointTree::Node& node) {
  return {tree.order().begin() + node.first, tree.order().begin() + node.first + node.count};
}

StationGroup group_of(std::vector<Index> rows, const Points& directions) {
  const Points own = directions(Eigen::indexing::all, rows);
  const Vector3 direction = direction_of(own.rowwise().mean());
  const double radius = std::sqrt((own.colwise() - direction).colwise().squaredNorm().mean());
  return {std::move(rows), own.cols(), direction, radius};
}

std::vector<StationGroup> leaves_of(const PointTree& tree, const Points& directions) {
  std::vector<StationGroup> groups;
  for (const PointTree::Node& node : tree.nodes()) {
    if (node.is_leaf()) groups.push_back(group_of(rows_in(tree, node), directions));
  }
  return groups;
}

// Of the rows that lie beside one of another line. A block of neighbours holds too few crossings to
// show the lines' errors, and a thinned one none.
std::vector<StationGroup> crossing_blocks(const Network& network, const Layout& layout) {
  std::vector<Index> rows;
  for (Index set = 0; set < std::ssize(network.sets()); ++set) {
    if (network.line_count(set) < 2) continue;
    for (const Index row : network.along_lines(set)) {
      const Index nearest = layout.tree().nearest(network.positions().col(row), 2).back().index;
      if (network.line(nearest) != network.line(row)) rows.insert(rows.end(), {row, nearest});
    }
  }
  std::ranges::sort(rows);
  rows.erase(std::ranges::unique(rows).begin(), rows.end());
  if (rows.empty() || 2 * std::ssize(rows) > network.size()) return {};
  const Points directions = network.directions()(Eigen::indexing::all, rows);
  std::vector<StationGroup> blocks =
      leaves_of(PointTree(directions, tuning::largest_block, PointTree::Halve::count), directions);
  for (StationGroup& block : blocks) {
    for (Index& row : block.rows) row = rows[row];
  }
  return blocks;
}

}  // namespace

std::vector<StationGroup> parts_of(const Network& network, const StationGroup& block) {
  const Points directions =
      network.positions()(Eigen::indexing::all, block.rows).colwise().normalized();
  return leaves_of(PointTree(directions, tuning::largest_patch, PointTree::Halve::count),
                   directions);
}

std::vector<std::vector<StationGroup>> learning_tiers(const Network& network,
                                                      const Layout& layout) {
  const Points directions = network.directions();
  const PointTree tree(directions, tuning::largest_block, PointTree::Halve::count);
  std::vector<std::vector<StationGroup>> tiers;
  for (Index most = tuning::largest_block; tiers.empty() || tiers.back().size() > 1;
       most *= tuning::tier_ratio) {
    std::vector<StationGroup>& tier = tiers.emplace_back();
    for (const PointTree::Node& node : tree.nodes()) {
      const bool is_root = node.count == network.size();
      if (node.count > most || (!is_root && tree.nodes()[node.parent].count <= most)) continue;
      tier.push_back(
          group_of(layout.thinned(rows_in(tree, node), tuning::largest_block), directions));
    }
  }
  if (auto blocks = crossing_blocks(network, layout); !blocks.empty())
    tiers.push_back(std::move(blocks));
  return tiers;
}

std::vector<StationGroup> surrounded_blocks(const Compute& compute, const Network& network) {
  const Points directions = network.directions();
  // Over the positions, so that a set in orbit is judged among its own.
  const PointTree tree(network.positions(), tuning::judged_stations, PointTree::Halve::count);
  std::vector<StationGroup> blocks = leaves_of(tree, directions);
  compute.for_each(std::ssize(blocks), [&](Index index) {
    std::vector<Index>& rows = blocks[index].rows;
    const std::vector<Index> own = rows;
    const Vector3 centre = network.positions()(Eigen::indexing::all, own).rowwise().mean();
    for (const Neighbour& near : tree.nearest(centre, tuning::largest_block)) {
      const bool is_new = std::ranges::find(own, near.index) == own.end();
      if (is_new && std::ssize(rows) < tuning::largest_block) rows.push_back(near.index);
    }
  });
  return blocks;
}

}  // namespace geopursuit
