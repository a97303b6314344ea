// The covariances of least-squares collocation (Moritz 1978), from degree variances by Clenshaw's
// summation.
//
// They are the entries of K = T H^-1 T', where H holds the penalty's weights up to a degree. By the
// addition theorem, two positions p and q contribute
//
//   sum_n factor_p(n) factor_q(n) (2 n + 1) / (4 pi weight(n)) P_n(cos) / (|p| |q|)^(n + 1).
//
// The noise enters by its row weights alone.
#pragma once

#include <vector>

#include "problem/whitened_operator.hpp"

namespace geopursuit {

class RowProducts {
 public:
  // `variances` holds 1 / weight(n) for each degree.
  RowProducts(const WhitenedOperator& forward, Vector variances)
      : forward_(forward.plain()),
        variances_(std::move(variances)),
        row_weights_(forward.row_weights()) {}

  void adopt_noise(const Noise& noise) { row_weights_ = noise.row_weights(0, row_weights_.size()); }

  [[nodiscard]] const Vector& row_weights() const { return row_weights_; }
  [[nodiscard]] Vector diagonal() const;
  [[nodiscard]] Matrix columns(const std::vector<Index>& rows) const;

 private:
  // Adds the products of a block's rows with the rows first, first + stride, ... of `other`.
  void add(const Operator::Block& block, const RowSet& other, Index first, Index stride,
           double* products) const;

  const Operator& forward_;
  Vector variances_;
  Vector row_weights_;
};

}  // namespace geopursuit
