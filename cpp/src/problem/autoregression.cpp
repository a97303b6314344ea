#include "problem/autoregression.hpp"

#include <algorithm>

#include "problem/tuning.hpp"
#include "support/blocks.hpp"

namespace geopursuit {
namespace {

constexpr Index quads_per_pass = 8;  // Their sums stay in registers.
constexpr Index filter_margin = 4 * quads_per_pass;

// values[i] = sum_k weights[k] given[i + direction k], for a `given` that reaches `filter_margin`
// further.
void run_filter(const Compute& compute, const Vector& filter, Index direction, const double* given,
                double* values, Index count) {
  compute.vectorized([=, weights = filter.data(), lags = filter.size()] {
    for (Index first = 0; first < count; first += filter_margin) {
      Quad sums[quads_per_pass] = {};
      for (Index lag = 0; lag < lags; ++lag) {
        for (Index quad = 0; quad < quads_per_pass; ++quad)
          sums[quad] += weights[lag] * quad_at(given + first + 4 * quad + direction * lag);
      }
      std::array<double, filter_margin> pass;
      for (Index quad = 0; quad < quads_per_pass; ++quad) store_quad(&pass[4 * quad], sums[quad]);
      std::copy_n(pass.data(), std::min(filter_margin, count - first), values + first);
    }
  });
}

}  // namespace

Autoregression::Autoregression(const Vector& samples, std::span<const Stretch> stretches) {
  const Index first = stretches.front().first;
  Vector forward = samples.segment(first, stretches.back().first + stretches.back().count - first);
  Vector backward = forward;
  const auto count = static_cast<double>(forward.size());
  double variance = forward.squaredNorm() / count + tiny;
  const double least_variance = tuning::least_innovation_ratio * variance;
  Vector weights = Vector::Ones(1);
  filters_.emplace_back(weights / std::sqrt(variance));
  double score = 0;
  double best_score = 0;
  Index best = 0;
  for (Index order = 1; order <= tuning::highest_noise_order; ++order) {
    // The forward and the backward prediction errors.
    const auto for_each_pair = [&](const auto& use) {
      for (const Stretch& stretch : stretches) {
        if (stretch.count <= order) continue;
        use(forward.segment(stretch.first - first + order, stretch.count - order),
            backward.segment(stretch.first - first, stretch.count - order));
      }
    };
    double product = 0;
    double squares = tiny;
    double pairs = 0;
    for_each_pair([&](auto ahead, auto behind) {
      product += ahead.dot(behind);
      squares += ahead.squaredNorm() + behind.squaredNorm();
      pairs += static_cast<double>(ahead.size());
    });
    const double reflection = -2 * product / squares;
    variance *= 1 - square(reflection);
    if (pairs < tuning::pairs_per_noise_order * static_cast<double>(order) ||
        variance < least_variance) {
      break;
    }
    for_each_pair([&](auto ahead, auto behind) {
      const Vector before = ahead;
      ahead += reflection * behind;
      behind += reflection * before;
    });
    weights.conservativeResizeLike(Vector::Zero(order + 1));
    weights += reflection * weights.reverse().eval();
    filters_.emplace_back(weights / std::sqrt(variance));
    score += pairs * std::log(1 - square(reflection)) + std::log(count);
    if (score < best_score) {
      best_score = score;
      best = order;
    }
  }
  filters_.resize(best + 1);
}

double Autoregression::largest_gain() const {
  double largest = 0;
  for (const Vector& filter : filters_) largest = std::max(largest, filter.lpNorm<1>());
  return largest;
}

void Autoregression::whiten(const Compute& compute, double* values, Index count) const {
  std::array<double, block_capacity + filter_margin> given{};
  std::copy_n(values, count, given.begin());
  const Index start = std::min(order(), count);
  for (Index row = 0; row < start; ++row) {
    values[row] = filters_[row].dot(Vector::Map(given.data(), row + 1).reverse());
  }
  run_filter(compute, filters_.back(), -1, &given[start], values + start, count - start);
}

void Autoregression::whiten_transposed(const Compute& compute, double* values, Index count) const {
  std::array<double, block_capacity + tuning::highest_noise_order + filter_margin> late{};
  const Index start = std::min(order(), count);
  const Vector early = Vector::Map(values, start);
  std::copy(values + start, values + count, late.begin() + start);
  run_filter(compute, filters_.back(), 1, late.data(), values, count);
  for (Index row = 0; row < start; ++row)
    Vector::Map(values, row + 1) += early[row] * filters_[row].reverse();
}

}  // namespace geopursuit
