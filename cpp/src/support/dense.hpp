// Dense products, and the blocked Cholesky factorisation A = L L' with W = L^-1, where they are
// worth vector instructions, threads and interruption.
#pragma once

#include <optional>

#include "support/compute.hpp"
#include "support/linear_algebra.hpp"

namespace geopursuit {

enum class Transpose { neither, left, right };

// result += factor * left * right, on the calling thread.
void add_product(const Compute& compute, Eigen::Ref<Matrix> result, const MatrixView& left,
                 const MatrixView& right, Transpose transpose = Transpose::neither,
                 double factor = 1);

// Eigen's own product of two matrices would be compiled again for each file, and without AVX2.
Matrix product_of(const MatrixView& left, const MatrixView& right,
                  Transpose transpose = Transpose::neither);

// The lower triangle of gram += columns' * columns. The upper triangle is left undefined.
void add_gram(const Compute& compute, Matrix& gram, const MatrixView& columns);

// L, from a matrix's lower triangle, on the calling thread. Nothing if it is not positive definite.
std::optional<Matrix> cholesky_factor(Matrix matrix, const Compute& compute = Compute());
// The same, but it throws if rounding has made the matrix singular.
Matrix covariance_factor(const Compute& compute, Matrix matrix);
// L^-1 values, by forward substitution in panels.
Matrix solve_lower_in_panels(const Compute& compute, const Matrix& lower, Matrix values);

// The inverse W of that factor, so that W' W is the inverse of the matrix.
Matrix inverse_root(const Compute& compute, Matrix matrix);

// The same for a semidefinite matrix plus a ridge: 1e-11 of its diagonal, or as much more as makes
// it definite. That is for preconditioners and trial steps, never for a likelihood or an error bar.
Matrix ridged_inverse_root(const Compute& compute, Matrix matrix);
// The solution of those equations, at half the cost of W.
Vector solve_ridged(const Compute& compute, Matrix matrix, const Vector& values);
// W' W values, for such a W, which has zeros above its diagonal.
Matrix apply_inverse(const Compute& compute, const Matrix& root, const MatrixView& values);

// Of a small semidefinite matrix. Directions that only rounding tells from the others get 0.
Matrix pseudo_inverse(const Matrix& symmetric);

}  // namespace geopursuit
