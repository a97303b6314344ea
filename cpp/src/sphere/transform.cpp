#include "sphere/transform.hpp"

#include <limits>
#include <unordered_set>
#include <utility>

#include "sphere/gridded_transform.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

bool has_more_rings_than(const Points& points, double limit) {
  std::unordered_set<double> heights;
  double previous = std::numeric_limits<double>::quiet_NaN();
  for (const double height : points.row(2)) {
    if (height == std::exchange(previous, height)) continue;
    heights.insert(std::abs(height));
    if (static_cast<double>(heights.size()) > limit) return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<Transform> make_transform(const Compute& compute, const Points& points, int degree,
                                          Accuracy accuracy) {
  const double gridded = GriddedTransform::cost_for(points, degree, accuracy);
  if (!has_more_rings_than(points, gridded / RingTransform::ring_cost(degree))) {
    auto by_rings = std::make_unique<RingTransform>(compute, points, degree);
    if (by_rings->cost() <= gridded) return by_rings;
  }
  return std::make_unique<GriddedTransform>(compute, points, degree, accuracy);
}

}  // namespace geopursuit
