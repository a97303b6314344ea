#include "linear/low_rank.hpp"

#include <algorithm>

#include "estimation/conjugate_gradients.hpp"
#include "linear/tuning.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"
#include "support/random.hpp"

namespace geopursuit {
namespace {

constexpr Index rows_per_task = 256;

}  // namespace

LowRank::LowRank(const WhitenedOperator& forward, Vector variances, Index largest_rank)
    : forward_(forward),
      compute_(forward_.compute()),
      products_(forward_, std::move(variances)),
      remainder_(products_.diagonal()),
      factor_(forward.stored_rows(), largest_rank),
      gram_(largest_rank, largest_rank) {
  measure_rows();
}

void LowRank::measure_rows() {
  inverse_weights_ =
      products_.row_weights().unaryExpr([](double weight) { return weight > 0 ? 1 / weight : 0; });
  const Vector diagonal = products_.diagonal();
  rounding_ = tuning::remainder_rounding * diagonal.maxCoeff();
  smallest_regularization_ = tuning::singular_share * diagonal.sum();
}

// The factor and two square matrices: 8 (rows rank + 2 rank^2) bytes.
Index LowRank::affordable_rank(Index rows, double bytes) {
  const auto count = static_cast<double>(rows);
  const double rank =
      (std::sqrt(square(count) + std::min(bytes, tuning::most_factor_bytes)) - count) / 4;
  return std::min(rows, static_cast<Index>(rank));
}

// The factor, its Gram matrix and their inverse take six products a cycle. Clenshaw's sums are the
// rest.
double LowRank::cost(Index rows, double freedom, int degree) {
  const auto count = static_cast<double>(rows);
  const double rank = std::min(count, freedom + tuning::pivots_at_once);
  return (count + rank / 3) * square(rank) / 6 + count * rank * degree;
}

Matrix LowRank::whitened(Matrix values) const {
  return map_columns(compute_, std::move(values), [&](const Vector& column) {
    return forward_.whitened(column.cwiseProduct(inverse_weights_));
  });
}

Matrix LowRank::transposed_whitened(Matrix values) const {
  return map_columns(compute_, std::move(values), [&](const Vector& column) -> Vector {
    return forward_.transposed_whitened(column).cwiseProduct(inverse_weights_);
  });
}

// One draw from each stratum of equal remainder.
std::vector<Index> LowRank::draw_pivots() {
  const Index count = std::min(tuning::pivots_at_once, factor_.cols() - rank_);
  const double stratum = remainder_.sum() / static_cast<double>(count);
  std::vector<Index> pivots;
  double ahead = random_share(random_) * stratum;
  for (Index row = 0; row < remainder_.size() && std::ssize(pivots) < count; ++row) {
    ahead -= remainder_[row];
    if (ahead < 0) pivots.push_back(row);
    while (ahead < 0) ahead += stratum;
  }
  return pivots;
}

void LowRank::extend_gram(Index first_column, Index added) {
  const Matrix columns = transposed_whitened(whitened(factor_.middleCols(first_column, added)));
  compute_.for_each_range(
      first_column + added, tuning::pivots_at_once, [&](Index first, Index count) {
        auto products = gram_.block(first, first_column, count, added);
        products.setZero();
        add_product(compute_, products, factor_.middleCols(first, count), columns, Transpose::left);
      });
}

void LowRank::adopt_noise(const WhitenedOperator& forward) {
  forward_ = forward;
  products_.adopt_noise(forward_.noise());
  const Vector factors = products_.row_weights().cwiseProduct(inverse_weights_);
  for (Index column = 0; column < rank_; ++column) factor_.col(column).array() *= factors.array();
  remainder_.array() *= factors.array().square();
  measure_rows();
  for (Index first = 0; first < rank_; first += tuning::pivots_at_once)
    extend_gram(first, std::min(tuning::pivots_at_once, rank_ - first));
}

bool LowRank::add_columns() {
  if (rank_ == factor_.cols() || remainder_.maxCoeff() <= rounding_) return false;
  const std::vector<Index> pivots = draw_pivots();
  Matrix columns = products_.columns(pivots);
  const Matrix at_pivots = factor_(pivots, Eigen::seqN(0, rank_));
  compute_.for_each_range(columns.rows(), rows_per_task, [&](Index first, Index count) {
    add_product(compute_, columns.middleRows(first, count), factor_.block(first, 0, count, rank_),
                at_pivots, Transpose::right, -1);
  });

  // Pivots may coincide, so only the directions above rounding are kept.
  const Eigenpairs core = eigenpairs_of(columns(pivots, Eigen::indexing::all));
  const Index added = (core.values.array() > rounding_).count();
  const Matrix whitening = core.vectors.rightCols(added) *
                           core.values.tail(added).cwiseSqrt().cwiseInverse().asDiagonal();
  auto fresh = factor_.middleCols(rank_, added);
  compute_.for_each_range(columns.rows(), rows_per_task, [&](Index first, Index count) {
    fresh.middleRows(first, count).setZero();
    add_product(compute_, fresh.middleRows(first, count), columns.middleRows(first, count),
                whitening);
  });
  extend_gram(rank_, added);
  remainder_ = (remainder_ - fresh.rowwise().squaredNorm()).cwiseMax(0);
  rank_ += added;
  return added > 0;
}

bool LowRank::prepare(double regularization) {
  if (regularization < smallest_regularization_) return false;
  const auto leaves_more_than = [&](double share) {
    return remainder_.sum() > share * regularization * static_cast<double>(rank_);
  };
  while (leaves_more_than(tuning::wanted_remainder) && add_columns()) {
  }
  if (rank_ == factor_.cols() && rank_ < factor_.rows() &&
      leaves_more_than(tuning::usable_remainder)) {
    return false;
  }
  root_.resize(0, 0);
  Matrix normal = gram_.topLeftCorner(rank_, rank_).selfadjointView<Eigen::Upper>();
  normal.diagonal().array() += regularization;
  root_ = ridged_inverse_root(compute_, std::move(normal));
  return true;
}

Matrix LowRank::precondition(const Matrix& values) const {
  const Matrix weighted = transposed_whitened(values);
  Matrix weights = Matrix::Zero(rank_, values.cols());
  compute_.for_each_range(rank_, tuning::pivots_at_once, [&](Index first, Index count) {
    add_product(compute_, weights.middleRows(first, count), factor_.middleCols(first, count),
                weighted, Transpose::left);
  });
  weights = apply_inverse(compute_, root_, weights);
  Matrix fitted = Matrix::Zero(values.rows(), values.cols());
  compute_.for_each_range(fitted.rows(), rows_per_task, [&](Index first, Index count) {
    add_product(compute_, fitted.middleRows(first, count), factor_.block(first, 0, count, rank_),
                weights);
  });
  return values - whitened(std::move(fitted));
}

}  // namespace geopursuit
