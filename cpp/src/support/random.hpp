// Seeded draws that are the same on every platform.
#pragma once

#include <cmath>
#include <random>

#include "support/linear_algebra.hpp"

namespace geopursuit {

// From 0 up to 1.
inline double random_share(std::mt19937& random) {
  return std::ldexp(static_cast<double>(random()), -32);
}

// White noise of unit variance.
inline Vector random_signs(Index count, std::mt19937& random) {
  Vector signs(count);
  for (double& sign : signs) sign = static_cast<double>(1 - 2 * static_cast<int>(random() % 2));
  return signs;
}

}  // namespace geopursuit
