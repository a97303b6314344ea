// A preconditioner for K + lambda, with K = T H^-1 T', that does not care where the data lie.
//
// Randomly pivoted Cholesky (Chen, Epperly, Tropp and Webber 2025) gives K ~ L L', with about as
// many columns as the data determine parameters. Woodbury's identity then inverts L L' + lambda.
#pragma once

#include <random>
#include <vector>

#include "linear/row_products.hpp"

namespace geopursuit {

class LowRank {
 public:
  // `variances` holds the entry of H^-1 for each degree.
  LowRank(const WhitenedOperator& forward, Vector variances, Index largest_rank);

  // What is worth its time and fits in the memory.
  static Index affordable_rank(Index rows, double bytes);
  // Of a factor for rows with so many degrees of freedom, in processor cycles, roughly.
  static double cost(Index rows, double freedom, int degree);

  // The same rows under other noise. That takes a third of the time of a new factor.
  void adopt_noise(const WhitenedOperator& forward);

  // Adds columns until what they leave of K is small beside lambda. Returns whether that worked.
  bool prepare(double regularization);

  // lambda (L L' + lambda)^-1 values.
  [[nodiscard]] Matrix precondition(const Matrix& values) const;

 private:
  void measure_rows();
  std::vector<Index> draw_pivots();
  void extend_gram(Index first_column, Index added);
  bool add_columns();

  // L is that of the rows under their weights. These turn the weights into the true whitening.
  [[nodiscard]] Matrix whitened(Matrix values) const;
  [[nodiscard]] Matrix transposed_whitened(Matrix values) const;

  WhitenedOperator forward_;
  const Compute& compute_;
  RowProducts products_;
  Vector inverse_weights_;
  Vector remainder_;  // The diagonal of K - L L'.
  double rounding_ = 0;
  double smallest_regularization_ = 0;  // Below it, K + lambda is singular in double precision.
  std::mt19937 random_{1};

  // Untouched pages cost nothing, so these have their full size from the start.
  Matrix factor_;
  Matrix gram_;  // The upper triangle of L' L.
  Index rank_ = 0;

  Matrix root_;  // Of the inverse of L' L + lambda.
};

}  // namespace geopursuit
