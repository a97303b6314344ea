// Limited-memory BFGS (Nocedal 1980) with backtracking. NLopt's own is under the LGPL.
#pragma once

#include <functional>

#include "support/linear_algebra.hpp"

namespace geopursuit {

struct Descent {
  Vector point;
  double value;
};

// Returns the value and fills the gradient.
using Differentiable = std::function<double(const Vector& point, Vector& gradient)>;

// From the origin, for variables in which the function is about |point - optimum|^2. It stops once
// an iteration gains less than `tolerance`, on the average of the last few. The value never rises.
Descent descend(const Differentiable& function, Index size, int most_iterations, double tolerance);

}  // namespace geopursuit
