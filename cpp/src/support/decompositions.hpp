// Eigen's decompositions and triangular solvers. Each takes many seconds to compile, so all other
// files call them from here. Of a symmetric matrix, only the lower triangle is read.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit {

// By rising value.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
};

Eigenpairs eigenpairs_of(const Matrix& symmetric);
Eigenpairs eigenpairs_of_tridiagonal(const Vector& diagonal, const Vector& subdiagonal);

// L^-1 values, and L'^-1 values.
Matrix solve_lower(const MatrixView& lower, Matrix values);
Matrix solve_lower_transposed(const MatrixView& lower, Matrix values);

// By L D L' with pivots, so the matrix may be semidefinite.
Vector solve_symmetric(const Matrix& symmetric, const Vector& values);
// By L U with pivots.
Matrix solve_square(const Matrix& matrix, const Matrix& values);

}  // namespace geopursuit
