#include "global/block_conjugate_gradients.hpp"

#include "support/decompositions.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

constexpr Index block_rows_per_task = 2048;
// Of a direction's squared length. With less left, it only repeats the others.
constexpr double least_independence = 1e-12;

Matrix products_of(const Compute& compute, const Matrix& left, const Matrix& right) {
  const Index tasks = (left.rows() + block_rows_per_task - 1) / block_rows_per_task;
  return compute
      .sum(tasks, left.cols() * right.cols(),
           [&](Index task, double* sums) {
             const Index first = task * block_rows_per_task;
             const Index count = std::min(block_rows_per_task, left.rows() - first);
             add_product(compute, Matrix::Map(sums, left.cols(), right.cols()),
                         left.middleRows(first, count), right.middleRows(first, count),
                         Transpose::left);
           })
      .reshaped(left.cols(), right.cols());
}

void add_combinations(const Compute& compute, Matrix& result, const Matrix& columns,
                      const Matrix& weights) {
  compute.for_each_range(result.rows(), block_rows_per_task, [&](Index first, Index count) {
    add_product(compute, result.middleRows(first, count), columns.middleRows(first, count),
                weights);
  });
}

Matrix pseudo_inverse(const Matrix& gram) {
  const Vector scales = gram.diagonal().cwiseMax(tiny).cwiseSqrt().cwiseInverse();
  const Eigenpairs modes = eigenpairs_of(scales.asDiagonal() * gram * scales.asDiagonal());
  const Vector inverses = modes.values.unaryExpr(
      [](double value) { return value > least_independence ? 1 / value : 0; });
  const Matrix vectors = scales.asDiagonal() * modes.vectors;
  return product_of(vectors * inverses.asDiagonal(), vectors, Transpose::right);
}

}  // namespace

BlockSolution block_conjugate_gradients(const Compute& compute, const LinearMap& matrix,
                                        const LinearMap& preconditioner, Matrix values,
                                        double tolerance, int most_iterations) {
  const auto mapped = [&](const LinearMap& map, const Matrix& columns) {
    Matrix result(columns.rows(), columns.cols());
    compute.for_each(columns.cols(),
                     [&](Index column) { result.col(column) = map(columns.col(column)); });
    return result;
  };
  BlockSolution solution{Matrix::Zero(values.rows(), values.cols()), false};
  Matrix directions = mapped(preconditioner, values);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Matrix images = mapped(matrix, directions);
    const Matrix inverse = pseudo_inverse(products_of(compute, directions, images));
    const Matrix slopes = products_of(compute, directions, values);
    const Matrix steps = product_of(inverse, slopes);
    add_combinations(compute, solution.columns, directions, steps);
    solution.converged = steps.cwiseProduct(slopes).colwise().sum().maxCoeff() <= tolerance;
    if (solution.converged) break;
    add_combinations(compute, values, images, -steps);
    Matrix next = mapped(preconditioner, values);
    add_combinations(compute, next, directions,
                     -product_of(inverse, products_of(compute, images, next)));
    directions = std::move(next);
  }
  return solution;
}

}  // namespace geopursuit
