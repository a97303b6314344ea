#include "estimation/conjugate_gradients.hpp"

#include "support/dense.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

constexpr Index block_rows_per_task = 2048;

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

// An empty result stands for zeros.
void add_combinations(const Compute& compute, Matrix& result, const Matrix& columns,
                      const Matrix& weights) {
  if (result.size() == 0) result.setZero(columns.rows(), weights.cols());
  compute.for_each_range(result.rows(), block_rows_per_task, [&](Index first, Index count) {
    add_product(compute, result.middleRows(first, count), columns.middleRows(first, count),
                weights);
  });
}

Matrix side_by_side(const std::vector<Vector>& columns) {
  Matrix matrix(columns.front().size(), std::ssize(columns));
  for (Index column = 0; column < matrix.cols(); ++column) matrix.col(column) = columns[column];
  return matrix;
}

}  // namespace

Matrix map_columns(const Compute& compute, Matrix columns, const LinearMap& map) {
  compute.for_each(columns.cols(),
                   [&](Index column) { columns.col(column) = map(columns.col(column)); });
  return columns;
}

BlockMap by_columns(const Compute& compute, LinearMap map) {
  return [compute, map = std::move(map)](const Matrix& columns) {
    return map_columns(compute, columns, map);
  };
}

Termination conjugate_gradients(const Compute& compute, const LinearSystem& system, Iterate& state,
                                int most_iterations, const std::function<bool()>& is_solved) {
  const Index columns = state.residual.cols();
  const Compute to_the_end = compute.uninterruptible();
  Matrix directions;
  Matrix images;
  Matrix inverse;  // Of the directions' curvatures.
  while (state.iterations < most_iterations) {
    Matrix next = system.precondition(state.residual);
    if (directions.size() > 0) {
      add_combinations(compute, next, directions,
                       -product_of(inverse, products_of(compute, images, next)));
    }
    directions = std::move(next);
    images.resizeLike(directions);
    std::vector<Vector> by_products(columns);
    compute.for_each(columns, [&](Index column) {
      LinearSystem::Product product = system.multiply(directions.col(column));
      images.col(column) = product.image;
      by_products[column] = std::move(product.by_product);
    });
    const Matrix curvatures = products_of(compute, directions, images);
    if (!std::isfinite(curvatures.sum())) return Termination::breakdown;
    inverse = pseudo_inverse(curvatures);
    const Matrix slopes = products_of(compute, directions, state.residual);
    const Matrix steps = product_of(inverse, slopes);
    add_combinations(to_the_end, state.solution, directions, steps);
    add_combinations(to_the_end, state.by_product, side_by_side(by_products), steps);
    add_combinations(to_the_end, state.residual, images, -steps);
    state.gain = steps.cwiseProduct(slopes).colwise().sum().maxCoeff();
    ++state.iterations;
    if (is_solved()) return Termination::converged;
    if (inverse.isZero(0)) return Termination::breakdown;
  }
  return Termination::iteration_limit;
}

double Convergence::share(double measure, double goal) {
  largest_ = std::max(largest_, measure);
  return measure > goal ? std::log(largest_ / measure) / std::log(largest_ / goal) : 1;
}

std::string failure_of(Termination termination, int iterations) {
  return termination == Termination::breakdown
             ? "the equations were not solved, since they are singular in double precision"
             : message("the equations were not solved in ", iterations, " iterations");
}

}  // namespace geopursuit
