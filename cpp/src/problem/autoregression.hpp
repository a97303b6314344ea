// Autoregressive noise, e_t = sum a_k e_(t-k) + white noise, and the filter that whitens it. It is
// fitted by Burg's method for segments (de Waele and Broersen 2000).
#pragma once

#include <span>
#include <vector>

#include "support/compute.hpp"

namespace geopursuit {

// Samples that follow one another at the usual step.
struct Stretch {
  Index first;
  Index count;
};

class Autoregression {
 public:
  // White noise.
  explicit Autoregression(double deviation) : filters_{Vector::Constant(1, 1 / deviation)} {}
  // By Burg's method, of the order that Schwarz's criterion chooses.
  Autoregression(const Vector& samples, std::span<const Stretch> stretches);

  [[nodiscard]] Index order() const { return std::ssize(filters_) - 1; }
  // The share of the variance that the samples before do not predict.
  [[nodiscard]] double innovation_ratio() const {
    return square(filters_[0][0] / filters_.back()[0]);
  }
  // What whitening does to a single sample, and at most to any.
  [[nodiscard]] double gain() const { return filters_.back().norm(); }
  [[nodiscard]] double largest_gain() const;

  // One stretch of up to a block. Its first samples have fewer before them, and lower orders.
  void whiten(const Compute& compute, double* values, Index count) const;
  void whiten_transposed(const Compute& compute, double* values, Index count) const;

 private:
  std::vector<Vector> filters_;  // For each order, the weights of a sample and of those before.
};

}  // namespace geopursuit
