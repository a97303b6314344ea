// NLopt, behind the precautions it needs. Objectives must be scaled to about 1 by the caller:
// far from that, SLSQP reports convergence falsely.
#pragma once

#include <functional>

#include "geopursuit/fit.hpp"
#include "support/linear_algebra.hpp"

namespace geopursuit {

// Box bounds only: with a constraint SLSQP stops falsely, and DIRECT slows down cubically.
struct Box {
  Vector lower;
  Vector upper;
};

struct Optimum {
  Vector point;
  double value = 0;
};

// Fills the gradient where one is asked for.
using Objective = std::function<double(const Vector& point, double* gradient)>;

// SLSQP.
Optimum maximize_locally(const Objective& objective, const Box& box, const Vector& start,
                         const DirectLimits& limits);

// ORIG_DIRECT_L, which takes neither a start nor a tolerance.
Optimum maximize_globally(const Objective& objective, const Box& box, const DirectLimits& limits);

}  // namespace geopursuit
