#include "collocation/layout.hpp"

#include <algorithm>
#include <tuple>

#include "collocation/tuning.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// Every node has a delegate: its parent's if it holds that, or else the station nearest its centre.
// Stations are ranked by the size of the first node for which they stand.
std::vector<Index> rank_coarse_to_fine(const PointTree& tree, const Points& positions) {
  const auto& nodes = tree.nodes();
  std::vector<Index> delegates(nodes.size());  // As places in the tree's order.
  std::vector<double> sizes(positions.cols());
  for (Index index = 0; index < std::ssize(nodes); ++index) {
    const PointTree::Node& node = nodes[index];
    const auto distance = [&](Index place, const Vector3& point) {
      return (positions.col(tree.order()[place]) - point).norm();
    };
    Index& delegate = delegates[index] = delegates[node.parent];
    if (index == 0 || delegate < node.first || delegate >= node.first + node.count) {
      delegate = node.first;
      for (Index place = node.first; place < node.first + node.count; ++place) {
        if (distance(place, node.centre) < distance(delegate, node.centre)) delegate = place;
      }
      sizes[tree.order()[delegate]] = nodes[node.parent].radius;
    }
    if (!node.is_leaf()) continue;
    for (Index place = node.first; place < node.first + node.count; ++place) {
      if (place == delegate) continue;
      sizes[tree.order()[place]] = distance(place, positions.col(tree.order()[delegate])) / 2;
    }
  }
  std::vector<Index> order = all_places(sizes.size());
  std::ranges::stable_sort(order, std::greater{}, [&](Index row) { return sizes[row]; });
  std::vector<Index> ranks(order.size());
  for (Index rank = 0; rank < std::ssize(order); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

// Visits to one station, and stations above one another, count as one.
Vector measure_spacings(const Compute& compute, const Points& directions) {
  const auto place_of = [&](Index row) {
    const Eigen::Array3d cell = (directions.col(row).array() / (least_layer_depth / 4)).round();
    return std::tuple(cell.x(), cell.y(), cell.z());
  };
  std::vector<Index> distinct = all_places(directions.cols());
  std::ranges::sort(distinct, {}, place_of);
  distinct.erase(std::ranges::unique(distinct, {}, place_of).begin(), distinct.end());
  if (std::ssize(distinct) <= tuning::spacing_neighbour) {
    reject("the data lie at only ", distinct.size(),
           " places, but a prior cannot be learnt from fewer than ", tuning::spacing_neighbour + 1);
  }
  const PointTree tree(directions(Eigen::indexing::all, distinct), 16, PointTree::Halve::count);
  Vector spacings(directions.cols());
  compute.for_each(spacings.size(), [&](Index row) {
    const auto near = tree.nearest(directions.col(row), tuning::spacing_neighbour + 1);
    spacings[row] = std::sqrt(near.back().squared_distance);
  });
  return spacings;
}

}  // namespace

double width_of(const Points& directions) {
  const auto farthest_from = [&](const Vector3& point) -> Vector3 {
    Index row = 0;
    (directions.colwise() - point).colwise().squaredNorm().maxCoeff(&row);
    return directions.col(row);
  };
  const Vector3 edge = farthest_from(directions.rowwise().mean());
  return 2 * std::asin(std::min(1.0, (farthest_from(edge) - edge).norm() / 2));
}

Layout::Layout(const Compute& compute, const Network& network)
    : tree_(network.positions(), 4, PointTree::Halve::extent),
      ranks_(rank_coarse_to_fine(tree_, network.positions())),
      spacings_(measure_spacings(compute, network.directions())),
      width_(width_of(network.directions())) {}

std::vector<Index> Layout::thinned(std::vector<Index> rows, Index count) const {
  count = std::min(count, std::ssize(rows));
  std::ranges::partial_sort(rows, rows.begin() + count, {}, [&](Index row) { return ranks_[row]; });
  return {rows.begin(), rows.begin() + count};
}

double resolved_depth(double spacing, double height) {
  return std::max(tuning::depth_by_spacing * spacing, tuning::depth_by_height * height);
}

PerLayer choose_depths(const Network& network, const Layout& layout, double deepest_wanted) {
  double finest = most_layer_depth;
  double highest = 0;
  const Ellipsoid ellipsoid = network.body().ellipsoid();
  for (Index set = 0; set < std::ssize(network.sets()); ++set) {
    const Stations& end = network.sets()[set].ends.front();
    const double datum = network.has(Place::air)
                             ? ellipsoid.radius_at(median_of(end.z.cwiseQuotient(end.radius))) /
                                   network.body().radius
                             : 1;
    const double height = network.is_aloft(set) ? std::max(0.0, median_of(end.radius) - datum) : 0;
    highest = std::max(highest, height);
    if (network.is_aloft(set) && network.has(Place::ground)) continue;
    const double spacing =
        quantile_of(layout.spacings()(network.rows_of(set)), tuning::resolving_share);
    finest = std::min(finest, resolved_depth(spacing, height));
  }
  const auto octaves = static_cast<int>(tuning::fewest_layers - 1);
  const double by_width =
      std::clamp(tuning::deepest_layer, tuning::least_depth_by_width * layout.width(),
                 tuning::depth_by_width * layout.width());
  const double deepest = std::min(
      most_layer_depth, std::max({std::min(deepest_wanted, by_width), highest,
                                  std::ldexp(std::max(finest, least_layer_depth), octaves)}));
  auto halvings = std::max(octaves, static_cast<int>(std::lround(std::log2(deepest / finest))));
  while (halvings >= most_layers || std::ldexp(deepest, -halvings) < least_layer_depth) --halvings;
  return doubling_depths(std::ldexp(deepest, -halvings), halvings + 1);
}

}  // namespace geopursuit
