// A variance component of the noise along a set's lines. Rows of different lines share none. Two
// of one line, at the times t and t', have the covariance `variance` times
//
//   offset:  1,
//   drift:   t t' / scale^2,
//   wander:  (1 + x) exp(-x),    x = |t - t'| / scale.
//
// The first two are random effects of each line. The last is a second-order Gauss-Markov process,
// and a few of those make up coloured noise.
#pragma once

#include "prior/network.hpp"

namespace geopursuit {

struct CorrelatedNoise {
  enum class Kind { offset, drift, wander };

  Index set;
  Kind kind;
  double scale;
  double variance = 0;

  [[nodiscard]] bool is_line_effect() const { return kind != Kind::wander; }

  // The covariance of two rows of its set is the variance, times these for each, times this.
  [[nodiscard]] double amplitude(const Network& network, Index row) const {
    return kind == Kind::drift ? network.time(row) / scale : 1;
  }
  [[nodiscard]] double correlation(const Network& network, Index row, Index other) const;

  // Of any of the network's rows.
  [[nodiscard]] Matrix covariances(const Network& network, const std::vector<Index>& rows) const;
  // Adds its covariance matrix times the values, which go through all rows.
  void add_product(const Network& network, const Vector& values, Vector& product) const;
};

constexpr auto names(CorrelatedNoise::Kind /*tag*/) {
  return std::array{"offset", "drift", "wander"};
}

}  // namespace geopursuit
