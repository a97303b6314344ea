#include "sphere/transform.hpp"

#include <limits>
#include <unordered_set>
#include <utility>

#include "sphere/gridded_transform.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

// Of |x|^n. The high points of an eccentric orbit then need far fewer degrees.
constexpr double least_fast_power = 1e-9;
// A ring that leaves out degrees may cost as little as this share of one on the sphere.
constexpr double least_ring_share = 0.3;

// A ring and its mirror image count as one. The count stops once it exceeds the limit.
double count_rings(const Points& points, double limit) {
  std::unordered_set<double> heights;
  double previous = std::numeric_limits<double>::quiet_NaN();
  for (const double height : points.row(2)) {
    if (height == std::exchange(previous, height)) continue;
    heights.insert(std::abs(height));
    if (static_cast<double>(heights.size()) > limit) break;
  }
  return static_cast<double>(heights.size());
}

}  // namespace

std::unique_ptr<Transform> make_transform(const Compute& compute, const Points& points, int degree,
                                          Accuracy accuracy) {
  const double gridded = GriddedTransform::cost_for(points, degree, accuracy);
  const double most_rings = gridded / (least_ring_share * RingTransform::ring_cost(degree));
  if (std::isinf(gridded) || count_rings(points, most_rings) <= most_rings) {
    auto by_rings = std::make_unique<RingTransform>(
        compute, points, degree,
        accuracy == Accuracy::fast ? least_fast_power : RingTransform::least_power);
    if (by_rings->cost() <= gridded) return by_rings;
  }
  return std::make_unique<GriddedTransform>(compute, points, degree, accuracy);
}

double cost_of_exact_transform(const Points& points, int degree) {
  const double gridded = GriddedTransform::cost_for(points, degree, Accuracy::exact);
  const double per_ring = RingTransform::ring_cost(degree);
  // Whether an FFT serves the rings is not known, so Horner's rule is assumed.
  const double along_rings = horner_cost(points.cols(), degree);
  if (along_rings > gridded) return gridded;
  return std::min(gridded, along_rings + per_ring * count_rings(points, gridded / per_ring));
}

}  // namespace geopursuit
