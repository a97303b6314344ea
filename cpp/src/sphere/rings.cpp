#include "sphere/rings.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "sphere/geometry.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

// What rounding does to equal squared norms, to opposite heights, and to longitudes in radians.
constexpr double norm_tolerance = 2e-15;
constexpr double height_tolerance = 5e-16;
constexpr double angle_tolerance = 4e-15;
constexpr Index points_per_search = 16384;

// Consecutive points or places on one circle.
struct Run {
  Circle circle;
  Index first;
  Index end;
};

bool has_norm(const Circle& circle, double squared_norm) {
  return std::abs(squared_norm - circle.squared_norm) <= norm_tolerance * circle.squared_norm;
}

// A grid usually comes ring by ring, which leaves little to sort.
std::vector<Run> sorted_runs(const Points& points) {
  std::vector<Run> runs;
  const auto circle_of = [&](Index index) {
    const double* point = points.data() + 3 * index;
    return Circle{point[2], square(point[0]) + square(point[1]) + square(point[2])};
  };
  for (Index first = 0, end = 0; first < points.cols(); first = end) {
    const Circle circle = circle_of(first);
    for (end = first + 1; end < points.cols(); ++end) {
      const Circle next = circle_of(end);
      if (next.z != circle.z || !has_norm(circle, next.squared_norm)) break;
    }
    runs.push_back({circle, first, end});
  }
  std::ranges::sort(runs, {}, [](const Run& run) {
    return std::tuple(run.circle.z, run.circle.squared_norm, run.first);
  });
  return runs;
}

std::vector<Run> join_runs(const std::vector<Run>& runs, Index* origins) {
  std::vector<Run> rings;
  Index place = 0;
  for (const Run& run : runs) {
    if (rings.empty() || run.circle.z != rings.back().circle.z ||
        !has_norm(rings.back().circle, run.circle.squared_norm)) {
      rings.push_back({run.circle, place, place});
    }
    for (Index index = run.first; index < run.end; ++index) origins[place++] = index;
    rings.back().end = place;
  }
  return rings;
}

// Tries whether a ring's points are among equally spaced ones. They may come in any order, repeat,
// or leave gaps.
class Spacing {
 public:
  Spacing(const Points& points, const Index* origins, Index count)
      : points_(points.data()),
        origins_(origins),
        count_(count),
        anchor_(at(0)),
        squared_width_(square(anchor_.real()) + square(anchor_.imag())),
        squared_tolerance_(square(angle_tolerance) * squared_width_) {}

  // The number of steps round the circle, judged by the anchor's nearest neighbour. Or zero.
  [[nodiscard]] Index period() const {
    double least = std::numeric_limits<double>::infinity();
    for (Index place = 1; place < count_; ++place) {
      const double chord = squared_distance(at(place), anchor_);
      if (chord < least && chord > squared_tolerance_) least = chord;
    }
    const double steps = pi / std::asin(std::sqrt(least / squared_width_) / 2);
    const bool is_whole = steps < 1e7 && std::abs(steps - std::round(steps)) < 1e-9 * steps;
    return is_whole ? std::lround(steps) : 0;
  }

  bool find_roots(const Fourier& plan, int* roots) const {
    const Index length = plan.length();
    const auto lies_at = [&](Index place, Index index) {
      const std::complex<double> root = plan.root(index);
      return squared_distance(at(place),
                              {anchor_.real() * root.real() - anchor_.imag() * root.imag(),
                               anchor_.real() * root.imag() + anchor_.imag() * root.real()}) <=
             squared_tolerance_;
    };
    Index previous = roots[0] = 0;
    Index stride = 1;
    for (Index place = 1; place < count_; ++place) {
      Index index = previous + stride - (previous + stride < length ? 0 : length);
      if (!lies_at(place, index)) {
        const double turn = std::arg(at(place) * std::conj(anchor_)) / (2 * pi);
        index = std::lround((turn + 1) * static_cast<double>(length)) % length;
        if (!lies_at(place, index)) return false;
        stride = (index + length - previous) % length;
      }
      roots[place] = static_cast<int>(previous = index);
    }
    return true;
  }

 private:
  [[nodiscard]] std::complex<double> at(Index place) const {
    return {points_[3 * origins_[place]], points_[3 * origins_[place] + 1]};
  }
  static double squared_distance(std::complex<double> left, std::complex<double> right) {
    return square(left.real() - right.real()) + square(left.imag() - right.imag());
  }

  const double* points_;
  const Index* origins_;
  Index count_;
  std::complex<double> anchor_;
  double squared_width_;
  double squared_tolerance_;
};

Rings unfilled_rings(Index points) {
  return {{}, large<decltype(Rings::origins)>(points), large<Eigen::VectorXi>(points)};
}

Index length_of(const RingPair& pair) { return pair.fourier ? pair.fourier->length() : 0; }

bool can_pair(const RingPair& first, const RingPair& second) {
  return first.sides[1].size() == 0 && length_of(first) == length_of(second) &&
         has_norm(first.circle, second.circle.squared_norm) &&
         square(first.circle.z + second.circle.z) <=
             square(height_tolerance) * first.circle.squared_norm;
}

void sort_by_depth(std::vector<Run>& rings) {
  std::ranges::stable_sort(rings, {}, [](const Run& ring) {
    return std::pair(-static_cast<float>(ring.circle.squared_norm), std::abs(ring.circle.z));
  });
}

std::vector<RingPair> paired(std::vector<RingPair> singles) {
  std::vector<RingPair> pairs;
  pairs.reserve(singles.size());
  for (RingPair& single : singles) {
    if (!pairs.empty() && can_pair(pairs.back(), single)) {
      pairs.back().sides[1] = single.sides[0];
      continue;
    }
    // Each task made its own copy of a long plan.
    if (!pairs.empty() && length_of(single) == length_of(pairs.back())) {
      single.fourier = pairs.back().fourier;
    }
    pairs.push_back(std::move(single));
  }
  return pairs;
}

bool fourier_pays(Index points, Index length, int order) {
  return length > 0 && fourier_cost(points, length, order) <= horner_cost(points, order);
}

}  // namespace

double horner_cost(Index points, int order) {
  const Index padded = (points + 15) / 16 * 16;
  return (points == 1 ? 1.5 : 0.55 * static_cast<double>(padded)) * (order + 8);
}

// Mirrored rings share a transform.
double fourier_cost(Index points, Index length, int order) {
  return Fourier::cost(length) / 2 + 6.0 * order + 2 * static_cast<double>(points);
}

Rings find_rings(const Compute& compute, const Points& points, int degree, double negligible) {
  Rings rings = unfilled_rings(points.cols());
  std::vector<Run> runs = join_runs(sorted_runs(points), rings.origins.data());
  sort_by_depth(runs);
  std::vector<RingPair> singles(runs.size());
  const Index range = 1 + points_per_search * std::ssize(runs) / (points.cols() + 1);
  compute.for_each_range(std::ssize(runs), range, [&](Index first, Index count) {
    std::shared_ptr<const Fourier> plan;
    for (Index index = first; index < first + count; ++index) {
      const Run& run = runs[index];
      const Index* origins = &rings.origins[run.first];
      const Ring ring{run.first, run.end, {points(0, *origins), points(1, *origins)}};
      singles[index] = {run.circle, {ring, Ring{}}, nullptr};
      if (ring.size() < shortest_fourier_ring) continue;
      const Spacing spacing(points, origins, ring.size());
      const Index length = spacing.period();
      const int order = DegreeSums::last_order(run.circle, degree, negligible);
      if (!fourier_pays(ring.size(), length, order)) continue;
      if (!plan || plan->length() != length) plan = Fourier::of(compute, length);
      if (spacing.find_roots(*plan, &rings.roots[run.first])) singles[index].fourier = plan;
    }
  });
  rings.pairs = paired(std::move(singles));
  return rings;
}

std::optional<Rings> rings_of_grid(const Compute& compute, const Points& meridian,
                                   const Points& equator, int degree) {
  const Index columns = equator.cols();
  Rings rings = unfilled_rings(meridian.cols() * columns);
  std::iota(rings.origins.data(), rings.origins.data() + rings.origins.size(), Index{0});
  const Spacing spacing(equator, rings.origins.data(), columns);
  const Index length = spacing.period();
  if (!fourier_pays(columns, length, degree)) return std::nullopt;
  const auto plan = Fourier::of(compute, length);
  if (!spacing.find_roots(*plan, rings.roots.data())) return std::nullopt;

  std::vector<Run> runs;
  for (Index row = 0; row < meridian.cols(); ++row) {
    if (row > 0) rings.roots.segment(row * columns, columns) = rings.roots.head(columns);
    runs.push_back(
        {{meridian(2, row), meridian.col(row).squaredNorm()}, row * columns, (row + 1) * columns});
  }
  sort_by_depth(runs);
  const std::complex start(equator(0, 0), equator(1, 0));
  std::vector<RingPair> singles;
  singles.reserve(runs.size());
  for (const Run& run : runs) {
    const Ring ring{run.first, run.end, meridian(0, run.first / columns) * start};
    singles.push_back({run.circle, {ring, Ring{}}, plan});
  }
  rings.pairs = paired(std::move(singles));
  return rings;
}

}  // namespace geopursuit
