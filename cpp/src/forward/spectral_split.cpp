#include "forward/spectral_split.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "forward/spectral_operator.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

// With more rows and more sources than this, the fast sum is the faster.
constexpr Index most_paired = 8000;
// With fewer sources or rows than these, no transform makes up for its set-up.
constexpr Index least_spectral_sources = 200;
constexpr Index least_spectral_rows = 4096;
// Above this, the fine grid would be large for any number of rows.
constexpr double highest_split_degree = 1500;

// An estimate of a transform reads every row, so the degrees that are tried lie this factor apart.
constexpr double trial_spacing = 1.3;

// Measured with AVX2.
constexpr double cycles_per_pair = 3.7;
constexpr double cycles_per_placed_row = 200;

// At least 1, since degree 0 cancels in a difference.
double last_degree_at(double ratio) {
  if (ratio >= 1) return std::numeric_limits<double>::infinity();
  return std::ceil(1 + std::log(last_source_power) / std::log(ratio));
}

double direct_cost(Index rows, Index sources) {
  const Index pairs =
      fast_sum_pays(rows, sources) ? most_paired * std::max(rows, sources) : rows * sources;
  return cycles_per_pair * static_cast<double>(pairs);
}

}  // namespace

bool fast_sum_pays(Index rows, Index sources) { return std::min(rows, sources) > most_paired; }

SpectralSplit split_sources(const std::vector<Source>& sources, std::span<const RowSet> sets,
                            int term_degree) {
  Index rows = 0;
  for (const RowSet& set : sets) rows += set.size() * std::ssize(set.ends);
  const Index count = std::ssize(sources);
  if (count < least_spectral_sources || rows < least_spectral_rows) return {sources};

  std::vector<Points> images;
  double lowest = std::numeric_limits<double>::infinity();
  for (const RowSet& set : sets) {
    for (const Stations& end : set.ends) {
      if (set.size() == 0) continue;
      lowest = std::min(lowest, end.radius.minCoeff());
      images.push_back(mirror_images(end));
    }
  }
  // Below the sphere, the powers of the mirror images would magnify rounding.
  const double growth = -std::log(lowest);
  const double highest =
      growth > 0 ? std::min(highest_split_degree, 3 / growth) : highest_split_degree;
  std::vector<std::pair<double, Index>> degrees;
  degrees.reserve(count);
  for (Index index = 0; index < count; ++index) {
    degrees.emplace_back(last_degree_at(sources[index].position.norm() / lowest), index);
  }
  std::ranges::sort(degrees);

  const auto transform_cost = [&](int degree) {
    double total = cycles_per_placed_row * static_cast<double>(rows);
    for (const Points& points : images) total += cost_of_exact_transform(points, degree);
    return total;
  };
  double least = direct_cost(rows, count) + (term_degree < 0 ? 0 : transform_cost(term_degree));
  Index taken = 0;
  double next_trial = 0;
  for (Index place = 0; place < count && degrees[place].first <= highest; ++place) {
    const auto degree = static_cast<int>(degrees[place].first);
    if (next_trial < degree) next_trial = std::min(highest, trial_spacing * degree);
    if (place + 1 < count && degrees[place + 1].first <= next_trial) continue;
    double rest = direct_cost(rows, count - place - 1);
    for (Index index = 0; index <= place; ++index) {
      const double scale = sources[degrees[index].second].position.norm();
      const double own = std::min<double>(last_degree_at(scale), std::max(degree, term_degree));
      rest += RingTransform::ring_cost(static_cast<int>(own));
    }
    if (rest > least) continue;
    const double cost = rest + transform_cost(std::max(degree, term_degree));
    if (cost < least) {
      least = cost;
      taken = place + 1;
    }
  }
  if (taken == 0) return {sources};
  SpectralSplit split{.direct = {}, .degree = static_cast<int>(degrees[taken - 1].first)};
  for (Index place = 0; place < count; ++place) {
    (place < taken ? split.spectral : split.direct).push_back(sources[degrees[place].second]);
  }
  return split;
}

}  // namespace geopursuit
