// Seeded draws that are the same on every platform.
#pragma once

#include <random>

#include "support/linear_algebra.hpp"

namespace geopursuit {

// White noise of unit variance.
inline Vector random_signs(Index count, std::mt19937& random) {
  Vector signs(count);
  for (double& sign : signs) sign = static_cast<double>(1 - 2 * static_cast<int>(random() % 2));
  return signs;
}

}  // namespace geopursuit
