#include "linear/row_products.hpp"

#include "sphere/geometry.hpp"

namespace geopursuit {

// Clenshaw's sum over the recurrence of t^n P_n(cos), with t = 1 / (|p| |q|).
void RowProducts::add(const Operator::Block& block, const RowSet& other, Index first, Index stride,
                      double* products) const {
  const RowSet& set = forward_.sets()[block.set];
  const auto add_ends = [&](const Stations& p, const Stations& q) GEOPURSUIT_VECTORIZED_LAMBDA {
    BlockValues weights;
    BlockValues t_cosine;
    BlockValues t_squared;
    for (Index index = 0; index < block.count; ++index) {
      const Index i = block.first + index;
      const Index j = first + stride * index;
      const double t = 1 / (p.radius[i] * q.radius[j]);
      weights[index] = t * p.weight[i] * q.weight[j];
      t_squared[index] = t * t;
      t_cosine[index] = t * t * (p.x[i] * q.x[j] + p.y[i] * q.y[j] + p.z[i] * q.z[j]);
    }
    std::array<BlockValues, 2> sums{};
    for (int n = static_cast<int>(variances_.size()) - 1; n >= 0; --n) {
      const double term = set.functional.factor(n) * other.functional.factor(n) * (2 * n + 1) *
                          variances_[n] / (4 * pi);
      const double once = (2.0 * n + 1) / (n + 1);
      const double twice = (n + 1.0) / (n + 2);
      double* older = sums[n % 2].data();
      const double* newer = sums[1 - n % 2].data();
#pragma omp simd
      for (Index index = 0; index < block.count; ++index) {
        older[index] =
            term + once * t_cosine[index] * newer[index] - twice * t_squared[index] * older[index];
      }
    }
    for (Index index = 0; index < block.count; ++index) {
      products[index] += weights[index] * sums[0][index];
    }
  };
  for (const Stations& p : set.ends) {
    for (const Stations& q : other.ends) forward_.compute().vectorized([&] { add_ends(p, q); });
  }
}

Vector RowProducts::diagonal() const {
  Vector products = Vector::Zero(forward_.stored_rows());
  forward_.compute().for_each(std::ssize(forward_.blocks()), [&](Index index) {
    const Operator::Block& block = forward_.blocks()[index];
    add(block, forward_.sets()[block.set], block.first, 1, &products[block.row]);
  });
  return products.cwiseProduct(row_weights_.cwiseAbs2());
}

Matrix RowProducts::columns(const std::vector<Index>& rows) const {
  Matrix products = Matrix::Zero(forward_.stored_rows(), std::ssize(rows));
  forward_.compute().for_each(products.cols(), [&](Index column) {
    auto set = forward_.sets().begin();
    Index row = rows[column];
    for (; row >= set->size(); ++set) row -= set->size();
    for (const Operator::Block& block : forward_.blocks()) {
      add(block, *set, row, 0, &products(block.row, column));
    }
    products.col(column).array() *= row_weights_[rows[column]] * row_weights_.array();
  });
  return products;
}

}  // namespace geopursuit
