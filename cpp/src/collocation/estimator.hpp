// Preconditioned conjugate gradients (Hestenes and Stiefel 1952) on the dual system of collocation.
// For a prior of atoms with the images B and the variances v, and noise N:
//
//   (B diag(v) B' + N) alpha = y,    weights = diag(v) B' alpha.
//
// They never see a matrix, so B may be applied in any way.
#pragma once

#include <functional>

#include "support/linear_algebra.hpp"

namespace geopursuit {

class Estimator {
 public:
  using Map = std::function<Vector(const Vector&)>;

  struct Equations {
    Map weigh;         // diag(v) B'
    Map image;         // B
    Map noise;         // N
    Map precondition;  // About the inverse of the whole.
  };

  Estimator(Equations equations, Vector values);

  // An interruption leaves the state as it was.
  void step();

  [[nodiscard]] const Vector& weights() const { return weights_; }
  [[nodiscard]] const Vector& alpha() const { return alpha_; }
  // Of the equations.
  [[nodiscard]] const Vector& residual() const { return residual_; }
  // y - B weights.
  [[nodiscard]] Vector unfitted() const { return residual_ + equations_.noise(alpha_); }
  // The sum of weight^2 / v.
  [[nodiscard]] double penalty() const { return alpha_.dot(values_ - unfitted()); }

 private:
  Equations equations_;
  Vector values_;
  Vector alpha_;
  Vector weights_;
  Vector residual_;
  Vector direction_;
  double energy_ = 0;  // The squared residual under the preconditioner, before the last step.
};

}  // namespace geopursuit
