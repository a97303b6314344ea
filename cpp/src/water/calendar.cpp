#include "water/calendar.hpp"

#include "sphere/geometry.hpp"
#include "support/dense.hpp"
#include "support/errors.hpp"
#include "water/tuning.hpp"

namespace geopursuit {

Matrix regular_functions_at(const Vector& years, double epoch) {
  const Eigen::ArrayXd angles = 2 * pi * years.array();
  Matrix functions(years.size(), regular_functions);
  functions << Vector::Ones(years.size()), years.array() - epoch, angles.cos(), angles.sin(),
      (2 * angles).cos(), (2 * angles).sin();
  return functions;
}

Calendar::Calendar(const Vector& years, const Vector& scales, double epoch, Index regular)
    : weights_(scales.cwiseInverse()),
      modes_(years.size(), 0),
      factors_(Matrix::Identity(regular, regular)) {
  const auto length = [&](const Vector& values) {
    return std::sqrt(values.cwiseAbs2().dot(weights_));
  };
  const auto add = [&](const Vector& function, double share) {
    const Vector overlaps = modes_.transpose() * weights_.cwiseProduct(function);
    const Vector rest = function - modes_ * overlaps;
    const Index mode = count();
    // The trend's epoch may lie far from these months.
    if (mode > 1 && length(rest) < tuning::least_new_share * length(function)) return false;
    if (mode < regular) {
      factors_.col(mode) =
          (factors_.col(mode) - factors_.leftCols(mode) * overlaps).eval() / length(rest);
    }
    append_columns(modes_, rest / length(rest));
    shares_.push_back(share);
    return true;
  };
  const Matrix functions = regular_functions_at(years, epoch);
  for (Index index = 0; index < regular; ++index) {
    if (!add(functions.col(index), 1))
      reject("learning needs months from all seasons of the year, and these lack some");
  }
  const double span = years.maxCoeff() - years.minCoeff();
  // The first half wave is nearly the trend.
  for (int waves = 2;
       regular == regular_functions && waves * tuning::shortest_slow_period <= 2 * span; ++waves) {
    add((waves * pi / span * (years.array() - years.minCoeff())).cos(), square(2.0 / waves));
  }
}

Matrix Calendar::coefficients(const Matrix& months) const {
  return product_of(months, weights_.asDiagonal() * modes_);
}

Matrix Calendar::residuals(const Matrix& months, const Matrix& coefficients) const {
  return months - product_of(coefficients, modes_, Transpose::right);
}

Change Calendar::change_of(Index mode) {
  if (mode == 1) return Change::trend;
  return mode < regular_functions ? Change::seasonal : Change::slow;
}

}  // namespace geopursuit
