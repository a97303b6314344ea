// Coefficients of the real, L2-orthonormal harmonics, stored degree by degree so that a lower band
// limit is a head of the vector. A negative order is the sine.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/linear_algebra.hpp"

namespace geopursuit {

using Spectrum = Vector;

constexpr Index spectrum_size(int degree) { return Index{degree + 1} * (degree + 1); }
constexpr Index position_of(int degree, int order) { return Index{degree} * (degree + 1) + order; }

// The degree of the harmonic at a position.
inline int degree_at(Index position) {
  return static_cast<int>(std::sqrt(static_cast<double>(position)));
}
inline int order_at(Index position) {
  return static_cast<int>(position - position_of(degree_at(position), 0));
}
// -1 for the empty spectrum.
inline int degree_of(const Spectrum& spectrum) { return degree_at(spectrum.size()) - 1; }

template <class Coefficients>
auto orders_of(Coefficients& spectrum, int degree) {
  return spectrum.middleRows(position_of(degree, -degree), 2 * degree + 1);
}

// Cut, or padded with zeros.
inline Spectrum resized(const Spectrum& spectrum, int degree) {
  Spectrum result = Spectrum::Zero(spectrum_size(degree));
  const Index shared = std::min(result.size(), spectrum.size());
  result.head(shared) = spectrum.head(shared);
  return result;
}

template <class Factor>
Spectrum scaled_by_degree(Spectrum spectrum, const Factor& factor) {
  for (int degree = degree_of(spectrum); degree >= 0; --degree) {
    orders_of(spectrum, degree) *= factor(degree);
  }
  return spectrum;
}

}  // namespace geopursuit
