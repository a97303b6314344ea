#include "sphere/rotation.hpp"

#include "sphere/geometry.hpp"

namespace geopursuit {
namespace {

// The operator x d/dz - z d/dx on one degree. It couples neighbouring orders of the same kind.
Matrix tilt_generator(int degree) {
  Matrix raising = Matrix::Zero(2 * degree + 1, 2 * degree + 1);
  for (int order = 0; order < degree; ++order) {
    const double coupling =
        std::sqrt((degree - order) * (degree + order + 1.0) / (order > 0 ? 4 : 2));
    raising(degree + order + 1, degree + order) = coupling;
    if (order > 0) raising(degree - order - 1, degree - order) = coupling;
  }
  return raising - raising.transpose();
}

// The exponential of pi / 2 times the generator, by scaling and squaring.
Matrix quarter_turn(int degree) {
  const int squarings = std::ilogb(degree + 1) + 3;
  const Matrix small = tilt_generator(degree) * std::ldexp(pi / 2, -squarings);
  const Matrix identity = Matrix::Identity(small.rows(), small.cols());
  Matrix turn = identity;
  for (int term = 13; term > 0; --term) turn = identity + small * turn / term;
  for (int step = 0; step < squarings; ++step) turn *= turn;
  return turn;
}

}  // namespace

Rotator::Rotator(int degree) : degree_(degree) {
  for (int block = 0; block <= degree; ++block) quarter_turns_.push_back(quarter_turn(block));
}

void Rotator::turn(Matrix& spectra, double angle) const {
  for (int order = 1; order <= degree_; ++order) {
    const double cosine = std::cos(order * angle);
    const double sine = std::sin(order * angle);
    for (int degree = order; degree <= degree_; ++degree) {
      for (auto spectrum : spectra.colwise()) {
        const double even = spectrum[position_of(degree, order)];
        const double odd = spectrum[position_of(degree, -order)];
        spectrum[position_of(degree, order)] = cosine * even - sine * odd;
        spectrum[position_of(degree, -order)] = sine * even + cosine * odd;
      }
    }
  }
}

Spectrum Rotator::turning_rate(const Spectrum& spectrum) const {
  Spectrum rate(spectrum.size());
  for (int degree = 0; degree <= degree_; ++degree) {
    for (int order = -degree; order <= degree; ++order) {
      rate[position_of(degree, order)] = -order * spectrum[position_of(degree, -order)];
    }
  }
  return rate;
}

void Rotator::tip(Matrix& spectra, bool forward) const {
  const Matrix before = spectra;
  for (int degree = 1; degree <= degree_; ++degree) {
    const Matrix& block = quarter_turns_[degree];
    if (forward) {
      orders_of(spectra, degree) = block.lazyProduct(orders_of(before, degree));
    } else {
      orders_of(spectra, degree) = block.transpose().lazyProduct(orders_of(before, degree));
    }
  }
}

Matrix Rotator::rotate(Matrix spectra, const Orientation& orientation) const {
  turn(spectra, orientation.spin - pi / 2);
  tip(spectra, false);
  turn(spectra, orientation.colatitude);
  tip(spectra, true);
  turn(spectra, orientation.longitude + pi / 2);
  return spectra;
}

Matrix Rotator::rotate_with_gradient(const Matrix& spectra, const Orientation& orientation) const {
  const Index given = spectra.cols();
  Matrix result = Matrix::Zero(spectra.rows(), given + 3);
  result.leftCols(given) = spectra;
  result.col(given + 2) = turning_rate(result.col(0));
  turn(result, orientation.spin - pi / 2);
  tip(result, false);
  result.col(given + 1) = turning_rate(result.col(0));
  turn(result, orientation.colatitude);
  tip(result, true);
  result.col(given) = turning_rate(result.col(0));
  turn(result, orientation.longitude + pi / 2);
  return result;
}

}  // namespace geopursuit
