// Least-squares collocation with parameters (Moritz 1978), by its dual system. For
//
//   y = A f + X beta + e,    f ~ N(0, C),    e ~ N(0, N),
//
// the estimate is f = C A' alpha, where (A C A' + N) alpha + X beta = y and X' alpha = 0.
#pragma once

#include "estimation/nuisance.hpp"

namespace geopursuit {

// A Gaussian prior on a field's coefficients, as the rows see it. No matrix is ever asked for.
class Prior {
 public:
  Prior() = default;
  Prior(const Prior&) = delete;
  Prior& operator=(const Prior&) = delete;
  virtual ~Prior() = default;

  [[nodiscard]] virtual Vector weigh(const Vector& rows) const = 0;   // C A'
  [[nodiscard]] virtual Vector image(const Vector& field) const = 0;  // A
};

class DualSystem {
 public:
  // The prior must outlast it. `precondition` is about the inverse of A C A' + N.
  DualSystem(const Prior& prior, LinearMap noise, BlockMap precondition, Matrix nuisance = {});

  // The state starts with a column y for each set of data. Its solution is alpha, and its
  // by-product f, followed by an entry for each nuisance parameter.
  Termination solve(const Compute& compute, Iterate& state, int most_iterations,
                    const std::function<bool()>& is_solved) const;

  // y - A f - X beta.
  [[nodiscard]] Vector unfitted(const Iterate& state, Index column = 0) const;
  // Beta, for the first column's y.
  [[nodiscard]] Vector parameters(const Iterate& state, const Vector& values) const;
  // As far as the preconditioner knows it.
  [[nodiscard]] const Matrix& parameter_covariance() const { return elimination_.covariance(); }

 private:
  const Prior& prior_;
  LinearMap noise_;
  BlockMap precondition_;
  Elimination elimination_;
};

}  // namespace geopursuit
