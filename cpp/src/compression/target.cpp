#include "compression/target.hpp"

#include <algorithm>

#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

constexpr double negligible_kernel_power = 1e-12;

// The product of two kernels, and its derivatives in x.y and in |x|^2 |y|^2.
struct PairProduct {
  double value = 0;
  double by_u = 0;
  double by_s = 0;
  double by_uu = 0;
  double by_us = 0;
  double by_ss = 0;

  GEOPURSUIT_VECTORIZED PairProduct(const TwoSphereNorm& norm, double u, double s) {
    add(1, 1, u, s);
    add(norm.upper_weight, square(norm.ratio), u, s);
  }

  GEOPURSUIT_VECTORIZED void add(double weight, double factor, double u, double s) {
    const double squared = factor * factor;
    const double rest = 1 - squared * s;
    const double inverse = 1 / (1 - 2 * factor * u + squared * s);
    const double cube = weight / (4 * pi) * inverse * std::sqrt(inverse);
    const double t = rest * inverse;
    value += rest * cube;
    by_u += factor * 3 * t * cube;
    by_s -= squared * (1 + 1.5 * t) * cube;
    by_uu += squared * 15 * t * inverse * cube;
    by_us -= factor * squared * (3 + 7.5 * t) * inverse * cube;
    by_ss += squared * squared * (3 + 3.75 * t) * inverse * cube;
  }
};

}  // namespace

Support Support::subset(const std::vector<Index>& places) const {
  const auto first_harmonic = std::ranges::lower_bound(places, kernels.cols());
  Support chosen{kernels(Eigen::indexing::all, std::vector(places.begin(), first_harmonic))};
  for (const Index place : std::span(first_harmonic, places.end()))
    chosen.harmonics.push_back(harmonics[place - kernels.cols()]);
  return chosen;
}

Support Support::joined(const Support& other) const {
  Support both = *this;
  append_columns(both.kernels, other.kernels);
  both.harmonics.insert(both.harmonics.end(), other.harmonics.begin(), other.harmonics.end());
  return both;
}

Spectrum Support::spectrum(const Compute& compute, const Vector& weights, int degree) const {
  Spectrum sum = RingTransform(compute, kernels, degree, negligible_kernel_power)
                     .adjoint(weights.head(kernels.cols()));
  sum(harmonics) += weights.tail(std::ssize(harmonics));
  return sum;
}

Target::Target(Compute compute, Spectrum spectrum, TwoSphereNorm norm)
    : compute_(std::move(compute)),
      spectrum_(std::move(spectrum)),
      norm_(norm),
      degree_weights_(
          Vector::NullaryExpr(degree_of(spectrum_) + 1,
                              [&](Index degree) { return norm.weight(static_cast<int>(degree)); })),
      weighted_(scaled_by_degree(spectrum_, [&](int degree) { return degree_weights_[degree]; })),
      gradient_(differentiate(weighted_)) {}

Vector Target::at_kernels(const Points& kernels, std::span<const Spectrum> spectra) const {
  const RingTransform transform(compute_, kernels, degree_of(spectrum_), negligible_kernel_power);
  Matrix values(std::ssize(spectra), kernels.cols());
  compute_.for_each(values.rows(),
                    [&](Index row) { values.row(row) = transform.synthesize(spectra[row]); });
  return values.reshaped();
}

Vector Target::products(const Support& support) const {
  Vector values = at_kernels(support.kernels, std::span(&weighted_, 1));
  append(values, weighted_(support.harmonics));
  return values;
}

Vector Target::slope_products(const Support& support) const {
  return at_kernels(support.kernels, gradient_);
}

Eigen::Matrix4Xd Target::harmonic_jets(const Vector3& kernel,
                                       const std::vector<Index>& harmonics) const {
  Eigen::Matrix4Xd jets(4, std::ssize(harmonics));
  if (harmonics.empty()) return jets;
  const Spectrum values = solid_harmonics(kernel, degree_at(std::ranges::max(harmonics)));
  for (Index column = 0; column < jets.cols(); ++column) {
    const Index position = harmonics[column];
    const int degree = degree_at(position);
    jets.col(column) << values[position], solid_gradient(values, degree, order_at(position));
    jets.col(column) *= degree_weights_[degree];
  }
  return jets;
}

Matrix Target::gram(const Support& rows, const Support& columns) const {
  const Index count = rows.kernels.cols();
  const Index other_harmonics = std::ssize(columns.harmonics);
  const Eigen::MatrixX3d places = rows.kernels.transpose();
  Matrix gram = Matrix::Zero(rows.size(), columns.size());
  compute_.for_each(columns.kernels.cols(), [&](Index column) {
    const Vector3 y = columns.kernels.col(column);
    compute_.vectorized([x = places.data(), values = gram.col(column).data(), count, y,
                         norm = norm_] {
      const std::array own{y.x(), y.y(), y.z(), y.squaredNorm()};
#pragma omp simd
      for (Index row = 0; row < count; ++row) {
        const double u = x[row] * own[0] + x[count + row] * own[1] + x[2 * count + row] * own[2];
        const double s =
            (square(x[row]) + square(x[count + row]) + square(x[2 * count + row])) * own[3];
        values[row] = PairProduct(norm, u, s).value;
      }
    });
    gram.col(column).tail(std::ssize(rows.harmonics)) = harmonic_jets(y, rows.harmonics).row(0);
  });
  const bool is_symmetric = &rows == &columns;
  if (is_symmetric)
    gram.topRightCorner(count, other_harmonics) =
        gram.bottomLeftCorner(other_harmonics, count).transpose();
  compute_.for_each(other_harmonics > 0 && !is_symmetric ? count : 0, [&](Index row) {
    gram.row(row).tail(other_harmonics) =
        harmonic_jets(rows.kernels.col(row), columns.harmonics).row(0);
  });
  for (Index column = 0; column < other_harmonics; ++column) {
    const Index position = columns.harmonics[column];
    const Index row =
        count + (std::ranges::find(rows.harmonics, position) - rows.harmonics.begin());
    if (row < gram.rows())
      gram(row, columns.kernels.cols() + column) = norm_.weight(degree_at(position));
  }
  return gram;
}

Matrix Target::gram_with_slopes(const Support& support) const {
  const Index count = support.kernels.cols();
  const Index atoms = support.size();
  Matrix all(atoms + 3 * count, atoms + 3 * count);
  all.topLeftCorner(atoms, atoms) = gram(support, support);
  compute_.for_each(count, [&](Index column) {
    const Vector3 y = support.kernels.col(column);
    const double yy = y.squaredNorm();
    // A factorisation reads the whole of its diagonal blocks.
    all.block(0, atoms + 3 * column, atoms + 3 * column, 3).setZero();
    all.block(atoms + 3 * column, count, 3, atoms - count) =
        harmonic_jets(y, support.harmonics).bottomRows<3>();
    for (Index row = 0; row < count; ++row) {
      const Vector3 x = support.kernels.col(row);
      const double xx = x.squaredNorm();
      const PairProduct pair(norm_, x.dot(y), xx * yy);
      all.block<3, 1>(atoms + 3 * row, column) = pair.by_u * y + 2 * pair.by_s * yy * x;
      if (row < column) continue;
      const Vector3 with_x = pair.by_uu * y + 2 * pair.by_us * yy * x;
      const Vector3 with_y = 2 * pair.by_us * xx * y + 4 * (pair.by_ss * xx * yy + pair.by_s) * x;
      all.block<3, 3>(atoms + 3 * row, atoms + 3 * column) =
          with_x * x.transpose() + with_y * y.transpose() + pair.by_u * Eigen::Matrix3d::Identity();
    }
  });
  return all;
}

}  // namespace geopursuit
