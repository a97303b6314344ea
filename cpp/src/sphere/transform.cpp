#include "sphere/transform.hpp"

#include <unordered_set>

#include "sphere/gridded_transform.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

bool has_more_rings_than(const Points& points, double limit) {
  std::unordered_set<double> heights;
  for (const double height : points.row(2)) {
    heights.insert(height);
    if (static_cast<double>(heights.size()) > limit) return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<Transform> make_transform(const Compute& compute, const Points& points, int degree,
                                          Accuracy accuracy) {
  const double gridded = GriddedTransform::cost_for(points, degree, accuracy);
  const double along_rings = static_cast<double>(points.cols()) * RingTransform::point_cost(degree);
  if (has_more_rings_than(points, (gridded - along_rings) / RingTransform::ring_cost(degree))) {
    return std::make_unique<GriddedTransform>(compute, points, degree, accuracy);
  }
  return std::make_unique<RingTransform>(compute, points, degree);
}

}  // namespace geopursuit
