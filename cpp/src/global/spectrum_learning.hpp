// Degree variances by penalised maximum likelihood, with Fisher scoring. Their logarithm is a
// linear spline in that of the degree, which goes on by Kaula's rule where the data end.
//
// Take a degree with k coefficients, of which the estimate keeps the share p, and whose adjoint
// residual has r times the power that the prior expects. It has the log-likelihood
//
//   -k / 2 (log m + r / m),    m = p t + (1 - p) s,
//
// once its variance grows by t and that of the noise by s. That is exact for even data on the whole
// sphere. For any other it has the right slope, and so leads to the same maximum.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit {

// For each degree.
struct DegreeSquares {
  Vector found;     // The energy of the white noise behind the estimate.
  Vector expected;  // The same of simulated data: the degrees of freedom.
  Vector ratios;    // Of the signal to the noise, roughly.
  double noise_change;
};

class SpectrumLearner {
 public:
  // Kaula's rule from the degree at which the data peak, and far less below it.
  explicit SpectrumLearner(int peak);

  void scale(double factor) { logarithms_.array() += std::log(factor); }

  [[nodiscard]] Vector variances() const;
  // Returns the change of the logarithm, as a root mean square over the degrees of freedom.
  double update(const DegreeSquares& statistics);

 private:
  void add_smoothness(Matrix& curvature, Vector& slope, const Vector& ratios) const;

  int peak_;
  Vector places_;  // Of the knots, as log(degree + 1).
  Matrix basis_;   // From the knots to the degrees.
  Vector logarithms_;
};

}  // namespace geopursuit
