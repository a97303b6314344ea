#include "problem/autoregression.hpp"

#include <algorithm>

#include "problem/tuning.hpp"
#include "support/blocks.hpp"

namespace geopursuit {
namespace {

void add_scaled(const Compute& compute, double factor, const double* given, double* values,
                Index count) {
  compute.vectorized([=] {
#pragma omp simd
    for (Index index = 0; index < count; ++index) values[index] += factor * given[index];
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
    // The errors of foretelling each sample from those before, and from those after.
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
  BlockValues given;
  std::copy_n(values, count, given.begin());
  const Index start = std::min(order(), count);
  for (Index row = 0; row < start; ++row) {
    values[row] = filters_[row].dot(Vector::Map(given.data(), row + 1).reverse());
  }
  std::fill(values + start, values + count, 0);
  for (Index lag = 0; lag <= start; ++lag) {
    add_scaled(compute, filters_.back()[lag], &given[start - lag], values + start, count - start);
  }
}

void Autoregression::whiten_transposed(const Compute& compute, double* values, Index count) const {
  BlockValues given;
  std::copy_n(values, count, given.begin());
  std::fill_n(values, count, 0);
  const Index start = std::min(order(), count);
  for (Index row = 0; row < start; ++row) {
    Vector::Map(values, row + 1) += given[row] * filters_[row].reverse();
  }
  for (Index lag = 0; lag <= start; ++lag) {
    add_scaled(compute, filters_.back()[lag], &given[start], values + start - lag, count - start);
  }
}

}  // namespace geopursuit
