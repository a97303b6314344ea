// The noise of monthly Stokes coefficients. It is correlated between the degrees of one order and
// parity, which is what draws stripes on a map (Swenson and Wahr 2006). Each such block has a
// shrinkage estimate (1 - s) S + s diag(S), from the sample covariance S of successive differences.
#pragma once

#include <vector>

#include "sphere/spectrum.hpp"
#include "support/compute.hpp"

namespace geopursuit {

// A matrix on spectra with a block for each order and parity, the same for cosines and sines.
// Degrees run downwards in a block.
class OrderBlocks {
 public:
  explicit OrderBlocks(int degree = 0);

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] Index count() const { return std::ssize(blocks_); }
  [[nodiscard]] static int order_of(Index block) { return static_cast<int>(block / 2); }
  [[nodiscard]] int degree_at(Index block, Index row) const {
    return static_cast<int>(degree_ - block % 2 - 2 * row);
  }
  Matrix& operator[](Index block) { return blocks_[block]; }
  const Matrix& operator[](Index block) const { return blocks_[block]; }

  // A block's coefficients: a column of cosines, and unless its order is 0 one of sines.
  [[nodiscard]] Matrix gather(const Eigen::Ref<const Spectrum>& spectrum, Index block) const;
  [[nodiscard]] Spectrum operator*(const Spectrum& spectrum) const;

  // With each block replaced by change(block, its index).
  template <class Change>
  [[nodiscard]] OrderBlocks mapped(const Change& change) const {
    OrderBlocks result = *this;
    for (Index block = 0; block < count(); ++block) result[block] = change(blocks_[block], block);
    return result;
  }
  // With a factor for each order.
  [[nodiscard]] OrderBlocks scaled(const Vector& factors) const;
  [[nodiscard]] OrderBlocks scaled(double factor) const {
    return scaled(Vector::Constant(degree_ + 1, factor));
  }
  // Diagonals are spectra with equal cosines and sines.
  [[nodiscard]] Spectrum diagonal() const;
  [[nodiscard]] OrderBlocks plus_diagonal(const Spectrum& diagonal) const;
  [[nodiscard]] OrderBlocks roots() const;  // Cholesky's.
  [[nodiscard]] OrderBlocks inverse() const;

 private:
  int degree_;
  std::vector<Matrix> blocks_;
};

// The covariance of a typical month's noise, from the differences between successive columns. They
// are what the calendar's first modes leave of the months, whose variances are `scales` times that.
OrderBlocks learn_stripes(const Matrix& residuals, const Vector& scales, bool has_degree_one);

// A month's variance over the typical one: in all, and for each order.
struct MonthNoise {
  double overall;
  Vector orders;
};

// The same for every order.
MonthNoise even_noise(double scale, int degree);

// `roots` are those of the typical covariance.
MonthNoise measure_noise(const OrderBlocks& roots, const Eigen::Ref<const Spectrum>& residual);

}  // namespace geopursuit
