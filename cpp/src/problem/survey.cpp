#include "problem/survey.hpp"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "problem/setup.hpp"
#include "problem/terrain.hpp"
#include "problem/tuning.hpp"
#include "sphere/point_tree.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

Coordinates subset_of(const Coordinates& points, const std::vector<Index>& rows) {
  Coordinates subset;
  if (points.size() == 0) return subset;
  for (const Index row : rows) {
    subset.longitude.push_back(points.longitude[row]);
    subset.latitude.push_back(points.latitude[row]);
    subset.radius.push_back(points.radius[row]);
  }
  return subset;
}

// For each row, the first that has its position and value. Compilations of surveys are full of such
// copies, which would pass for measurements without noise.
std::vector<Index> originals_of(const Observations& set) {
  const auto key = [&](Index row) {
    return std::tuple(set.values[row], set.coordinates.longitude[row],
                      set.coordinates.latitude[row], set.coordinates.radius[row],
                      set.second.size() > 0 ? set.second.longitude[row] : 0,
                      set.second.size() > 0 ? set.second.latitude[row] : 0);
  };
  std::vector<std::pair<decltype(key(0)), Index>> sorted;
  sorted.reserve(set.values.size());
  for (Index row = 0; row < std::ssize(set.values); ++row) sorted.emplace_back(key(row), row);
  std::ranges::sort(sorted);
  std::vector<Index> originals(sorted.size());
  for (std::size_t place = 0, first = 0; place < sorted.size(); ++place) {
    if (sorted[place].first != sorted[first].first) first = place;
    originals[sorted[place].second] = sorted[first].second;
  }
  return originals;
}

// In the tree's order. Where stations are nearer than the step, one of each node that is no longer.
std::vector<Index> spread_rows(const Stations& stations, double step) {
  const Points positions = stations.positions();
  const PointTree tree(positions, step > 0 ? 1 : 8, PointTree::Halve::extent);
  if (step == 0) return tree.order();
  std::vector<Index> rows;
  const auto visit = [&](const auto& recurse, const PointTree::Node& node) -> void {
    if (2 * node.radius > std::numbers::sqrt2 * step) {
      recurse(recurse, tree.nodes()[node.child]);
      recurse(recurse, tree.nodes()[node.child + 1]);
      return;
    }
    rows.push_back(
        std::ranges::min(std::span(tree.order()).subspan(node.first, node.count), {},
                         [&](Index row) { return (positions.col(row) - node.centre).norm(); }));
  };
  visit(visit, tree.nodes().front());
  return rows;
}

// Takes copies out of the rows. Returns where each of the set's went, counting from `offset`.
std::vector<Index> merge_copies(const Observations& set, std::vector<Index>& rows, Index offset) {
  const std::vector<Index> originals = originals_of(set);
  std::vector<Index> places(originals.size(), -1);
  std::vector<Index> kept;
  for (const Index row : rows) {
    if (places[originals[row]] >= 0) continue;
    places[originals[row]] = offset + std::ssize(kept);
    kept.push_back(row);
  }
  for (std::size_t row = 0; row < places.size(); ++row) places[row] = places[originals[row]];
  rows = std::move(kept);
  return places;
}

}  // namespace

Survey set_up_survey(const Compute& compute, std::span<const Observations> data, const Model& start,
                     bool sphere_is_ground, std::vector<std::string>& warnings) {
  const Body body{start.reference_radius, start.gm};
  const std::vector<Placing> placings = place_sets(data, body);
  const bool has_ground = std::ranges::count(placings, Place::ground, &Placing::place) > 0;
  Survey survey;
  for (const Observations& set : data) {
    const RowSet rows = make_rows(compute, set.coordinates, set.second, set.quantity, body);
    const Vector values = values_to_fit(compute, set, rows, start, warnings);
    const auto [place, height] = placings[survey.sets.size()];
    // A sigma says that the rows are independent.
    const double step = set.sigma.empty() ? tuning::line_step_by_height * height : 0;
    std::vector<Index> kept = spread_rows(rows.ends.front(), step);
    if (const bool is_alone = !has_ground && !sphere_is_ground;
        place == Place::air && (is_alone || std::ssize(kept) < rows.size())) {
      warnings.push_back(message(
          "set ", survey.sets.size(), " is taken to be airborne",
          is_alone ? ", with the ground at the ellipsoid" : "", ", and ", kept.size(), " of its ",
          rows.size(), " rows are fitted: closer ones would share their noise. A sigma keeps all"));
    }
    survey.places.push_back(merge_copies(set, kept, survey.values.size()));
    survey.sets.push_back({set.quantity, subset_of(set.coordinates, kept),
                           subset_of(set.second, kept), sphere_is_ground ? Place::space : place});
    append(survey.values, values(kept));
    append(survey.given_variances,
           set.sigma.empty() ? Vector(Vector::Zero(std::ssize(kept)))
                             : Vector::Map(set.sigma.data(), rows.size())(kept).cwiseAbs2());
  }
  return survey;
}

}  // namespace geopursuit
