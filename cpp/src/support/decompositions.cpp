#include "support/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace geopursuit {
namespace {

template <class Triangle>
Matrix solve_triangle(const Triangle& triangle, Matrix values) {
  // The solver for one column skips the packing that would cost as much again.
  if (values.cols() == 1) {
    triangle.solveInPlace(values.col(0));
  } else {
    triangle.solveInPlace(values);
  }
  return values;
}

}  // namespace

Eigenpairs eigenpairs_of(const Matrix& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigenpairs eigenpairs_of_tridiagonal(const Vector& diagonal, const Vector& subdiagonal) {
  Eigen::SelfAdjointEigenSolver<Matrix> solver;
  solver.computeFromTridiagonal(diagonal, subdiagonal);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix solve_lower(const MatrixView& lower, Matrix values) {
  return solve_triangle(lower.triangularView<Eigen::Lower>(), std::move(values));
}

Matrix solve_lower_transposed(const MatrixView& lower, Matrix values) {
  return solve_triangle(lower.transpose().triangularView<Eigen::Upper>(), std::move(values));
}

Vector solve_symmetric(const Matrix& symmetric, const Vector& values) {
  return symmetric.ldlt().solve(values);
}

Matrix solve_square(const Matrix& matrix, const Matrix& values) {
  return matrix.partialPivLu().solve(values);
}

}  // namespace geopursuit
