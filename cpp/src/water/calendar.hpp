// Harmonic regression in time, by weighted Gram-Schmidt: y(t) = sum c_k q_k(t) + residual.
//
// The modes q_k are a constant, a trend, the seasons, and slow waves. What they leave is each
// month's own. A mode pools all months, so it is seen much more sharply than one month is.
#pragma once

#include <vector>

#include "support/linear_algebra.hpp"

namespace geopursuit {

// Each has a map of variances of its own.
enum class Change { trend, seasonal, slow, monthly };
inline constexpr Index change_count = 4;

// The constant, the years since `epoch`, and the annual and semi-annual cosine and sine.
inline constexpr Index regular_functions = 6;
Matrix regular_functions_at(const Vector& years, double epoch);

// The modes are orthonormal when each month is weighted by one over its noise variance. So the
// coefficient of each has the noise of a typical month.
class Calendar {
 public:
  // From the first `regular` of the regular functions, and slow waves if all of those are asked
  // for.
  Calendar(const Vector& years, const Vector& scales, double epoch, Index regular);

  [[nodiscard]] Index count() const { return modes_.cols(); }
  [[nodiscard]] bool has_trend() const { return factors_.rows() > 1; }
  // A column for each mode.
  [[nodiscard]] const Matrix& modes() const { return modes_; }
  // For a column for each month, a column for each mode.
  [[nodiscard]] Matrix coefficients(const Matrix& months) const;
  // What the modes with those coefficients leave of the months.
  [[nodiscard]] Matrix residuals(const Matrix& months, const Matrix& coefficients) const;
  // For each of the first modes, a column with its factors on the regular functions.
  [[nodiscard]] const Matrix& regular_factors() const { return factors_; }

  // From mode 1 on.
  [[nodiscard]] static Change change_of(Index mode);
  // Of a mode's variance, beside others of its change. Slow waves fall off as a random walk's do.
  [[nodiscard]] double share_of(Index mode) const { return shares_[mode]; }

 private:
  Vector weights_;
  Matrix modes_;
  Matrix factors_;
  std::vector<double> shares_;
};

}  // namespace geopursuit
