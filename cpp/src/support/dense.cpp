#include "support/dense.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "support/decompositions.hpp"
#include "support/product_kernel.hpp"

namespace geopursuit {
namespace {

constexpr Index panel = 96;
constexpr Index narrow_panel = 32;
// With fewer, Eigen takes longer to pack the left side than to read it for each.
constexpr Index fewest_packed_columns = 4;
constexpr Index rows_per_share = 48;
constexpr double smallest_ridge = 1e-11;
// Of a direction's squared length. With less left, it only repeats the others.
constexpr double least_independence = 1e-12;

Matrix factor_with_ridge(const Compute& compute, Matrix block) {
  double ridge = smallest_ridge;
  while (ridge < 1e3) {
    block.diagonal().array() += ridge;
    if (std::optional<Matrix> factor = cholesky_factor(block, compute)) return std::move(*factor);
    ridge *= 10;
  }
  throw std::runtime_error("a Gram matrix is far from positive definite");
}

// By halves, since a product has vector instructions that Eigen's triangular solver lacks here.
Matrix inverse_of_lower(const Compute& compute, const MatrixView& lower) {
  const Index size = lower.rows();
  if (size <= panel / 4) return solve_lower(lower, Matrix::Identity(size, size));
  const Index top = size / 2;
  const Index rest = size - top;
  Matrix inverse = Matrix::Zero(size, size);
  inverse.topLeftCorner(top, top) = inverse_of_lower(compute, lower.topLeftCorner(top, top));
  inverse.bottomRightCorner(rest, rest) =
      inverse_of_lower(compute, lower.bottomRightCorner(rest, rest));
  Matrix mixed = Matrix::Zero(rest, top);
  add_product(compute, mixed, lower.bottomLeftCorner(rest, top), inverse.topLeftCorner(top, top));
  add_product(compute, inverse.bottomLeftCorner(rest, top), inverse.bottomRightCorner(rest, rest),
              mixed, Transpose::neither, -1);
  return inverse;
}

// Turns the columns from `first` of the matrix into those of its Cholesky factor.
void factor_panel(const Compute& compute, Matrix& matrix, Index first, Index width) {
  const Index end = first + width;
  compute.for_each_range(matrix.rows() - first,
                         matrix.rows() - first > 16 * panel ? 2 * panel : rows_per_share,
                         [&](Index offset, Index height) {
                           add_product(compute, matrix.block(first + offset, first, height, width),
                                       matrix.block(first + offset, 0, height, first),
                                       matrix.block(first, 0, width, first), Transpose::right, -1);
                         });
  const Matrix corner = factor_with_ridge(compute, matrix.block(first, first, width, width));
  matrix.block(first, first, width, width) = corner;
  if (end == matrix.rows()) return;
  const Matrix inverse = inverse_of_lower(compute, corner);
  compute.for_each_range(matrix.rows() - end, panel, [&](Index offset, Index height) {
    auto rows = matrix.block(end + offset, first, height, width);
    const Matrix eliminated = rows;
    rows.setZero();
    add_product(compute, rows, eliminated, inverse, Transpose::right);
  });
}

// Turns the factor's rows from `first`, which no later panel needs, into those of its inverse.
void invert_panel(const Compute& compute, Matrix& matrix, Index first, Index width) {
  const Matrix corner = inverse_of_lower(compute, matrix.block(first, first, width, width));
  Matrix rows = Matrix::Zero(width, first);
  add_product(compute, rows, corner, matrix.block(first, 0, width, first));
  matrix.middleRows(first, width).setZero();
  matrix.block(first, first, width, width) = corner;
  compute.for_each_range(first, panel, [&](Index column, Index count) {
    add_product(compute, matrix.block(first, column, width, count), rows.rightCols(first - column),
                matrix.block(column, column, first - column, count), Transpose::neither, -1);
  });
}

// The factors of its rows and columns that give it a unit diagonal.
Vector jacobi_scaling(const Matrix& matrix) {
  return matrix.diagonal().unaryExpr(
      [](double diagonal) { return diagonal > tiny ? 1 / std::sqrt(diagonal) : 0.0; });
}

// Applies those factors to the lower triangle, and returns them.
Vector to_unit_diagonal(const Compute& compute, Matrix& matrix) {
  Vector scale = jacobi_scaling(matrix);
  compute.for_each_range(matrix.cols(), panel, [&](Index first, Index count) {
    const Index below = matrix.rows() - first;
    for (Index column = first; column < first + count; ++column)
      matrix.col(column).tail(below).array() *= scale[column] * scale.tail(below).array();
  });
  return scale;
}

}  // namespace

void add_product(const Compute& compute, Eigen::Ref<Matrix> result, const MatrixView& left,
                 const MatrixView& right, Transpose transpose, double factor) {
  if (result.cols() > 1 && result.cols() < fewest_packed_columns && transpose != Transpose::right) {
    for (Index column = 0; column < result.cols(); ++column)
      add_product(compute, result.middleCols(column, 1), left, right.middleCols(column, 1),
                  transpose, factor);
    return;
  }
  const ProductCall call{
      .result = result.data(),
      .result_stride = result.outerStride(),
      .rows = result.rows(),
      .columns = result.cols(),
      .depth = transpose == Transpose::left ? left.rows() : left.cols(),
      .factor = factor,
      .left = {left.data(), left.outerStride(), transpose == Transpose::left},
      .right = {right.data(), right.outerStride(), transpose == Transpose::right}};
  if (call.depth == 0 || result.size() == 0) return;
  if (compute.instructions() == Instructions::baseline) baseline_product(call);
#ifdef GEOPURSUIT_HAS_AVX2
  if (compute.instructions() == Instructions::avx2) avx2_product(call);
#endif
}

Matrix product_of(const MatrixView& left, const MatrixView& right, Transpose transpose) {
  Matrix product = Matrix::Zero(transpose == Transpose::left ? left.cols() : left.rows(),
                                transpose == Transpose::right ? right.rows() : right.cols());
  add_product(Compute(), product, left, right, transpose);
  return product;
}

void add_gram(const Compute& compute, Matrix& gram, const MatrixView& columns) {
  const Index size = gram.rows();
  compute.for_each_range(size, size > 1024 ? 192 : 48, [&](Index first, Index width) {
    add_product(compute, gram.block(first, first, size - first, width),
                columns.rightCols(size - first), columns.middleCols(first, width), Transpose::left);
  });
}

// Eigen's own has no AVX2 here.
std::optional<Matrix> cholesky_factor(Matrix matrix, const Compute& compute) {
  const Index size = matrix.rows();
  // Takes the factor's columns from `known_from` off those from `start` on.
  const auto update = [&](Index known_from, Index start, Index width) {
    const auto known = matrix.block(start, known_from, size - start, start - known_from);
    add_product(compute, matrix.block(start, start, size - start, width), known,
                known.topRows(width), Transpose::right, -1);
  };
  for (Index column = 0; column < size; ++column) {
    const Index first = column / narrow_panel * narrow_panel;
    if (column == first) update(0, first, std::min(narrow_panel, size - first));
    update(first, column, 1);
    const double pivot = matrix(column, column);
    if (!(pivot > 0)) return std::nullopt;
    matrix.col(column).head(column).setZero();
    matrix.col(column).tail(size - column) *= 1 / std::sqrt(pivot);
  }
  return matrix;
}

Matrix covariance_factor(const Compute& compute, Matrix matrix) {
  std::optional<Matrix> factor = cholesky_factor(std::move(matrix), compute);
  if (!factor) throw std::runtime_error("a covariance matrix is singular in double precision");
  return std::move(*factor);
}

Matrix solve_lower_in_panels(const Compute& compute, const Matrix& lower, Matrix values) {
  for (Index first = 0; first < lower.rows() && values.cols() > 0; first += narrow_panel) {
    const Index height = std::min(narrow_panel, lower.rows() - first);
    auto rows = values.middleRows(first, height);
    add_product(compute, rows, lower.block(first, 0, height, first), values.topRows(first),
                Transpose::neither, -1);
    rows = solve_lower(lower.block(first, first, height, height), rows);
  }
  return values;
}

Matrix inverse_root(const Compute& compute, Matrix matrix) {
  return inverse_of_lower(compute, covariance_factor(compute, std::move(matrix)));
}

Matrix ridged_inverse_root(const Compute& compute, Matrix matrix) {
  const Index size = matrix.rows();
  const Vector scale = to_unit_diagonal(compute, matrix);
  for (Index first = 0; first < size; first += panel) {
    const Index width = std::min(panel, size - first);
    factor_panel(compute, matrix, first, width);
    invert_panel(compute, matrix, first, width);
  }
  matrix.array().rowwise() *= scale.transpose().array();
  return matrix;
}

Vector solve_ridged(const Compute& compute, Matrix matrix, const Vector& values) {
  const Vector scale = to_unit_diagonal(compute, matrix);
  for (Index first = 0; first < matrix.rows(); first += panel) {
    factor_panel(compute, matrix, first, std::min(panel, matrix.rows() - first));
  }
  return scale.cwiseProduct(
      solve_lower_transposed(matrix, solve_lower(matrix, scale.cwiseProduct(values))));
}

Matrix apply_inverse(const Compute& compute, const Matrix& root, const MatrixView& values) {
  const Index size = root.rows();
  Matrix whitened = Matrix::Zero(size, values.cols());
  Matrix result = whitened;
  compute.for_each_range(size, 2 * panel, [&](Index first, Index count) {
    add_product(compute, whitened.middleRows(first, count),
                root.block(first, 0, count, first + count), values.topRows(first + count));
  });
  compute.for_each_range(size, panel, [&](Index first, Index count) {
    add_product(compute, result.middleRows(first, count),
                root.block(first, first, size - first, count), whitened.bottomRows(size - first),
                Transpose::left);
  });
  return result;
}

Matrix pseudo_inverse(const Matrix& symmetric) {
  const Vector scales = jacobi_scaling(symmetric);
  const Eigenpairs modes = eigenpairs_of(scales.asDiagonal() * symmetric * scales.asDiagonal());
  Matrix root = scales.asDiagonal() * modes.vectors;
  for (Index mode = 0; mode < root.cols(); ++mode) {
    const double value = modes.values[mode];
    root.col(mode) *= value > least_independence ? 1 / std::sqrt(value) : 0;
  }
  return product_of(root, root, Transpose::right);
}

}  // namespace geopursuit
