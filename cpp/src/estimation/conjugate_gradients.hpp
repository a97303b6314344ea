// Preconditioned conjugate gradients (Hestenes and Stiefel 1952) for K X = Y, in their block form
// (O'Leary 1980). With one column of Y, that is the plain method.
//
// Each gap in the data leaves some fields that only the prior holds, and that no preconditioner
// finds. One solution alone would spend iterations on each. A block shares its search directions.
#pragma once

#include <functional>
#include <string>

#include "support/compute.hpp"

namespace geopursuit {

enum class Termination {
  converged,
  iteration_limit,
  breakdown,  // Rounding has left no direction in which K is positive.
};

using LinearMap = std::function<Vector(const Vector&)>;
// Of all columns at once, so that a large matrix is read only once.
using BlockMap = std::function<Matrix(const Matrix&)>;

// Each column is a task.
Matrix map_columns(const Compute& compute, Matrix columns, const LinearMap& map);
// The map of a block that does so.
BlockMap by_columns(const Compute& compute, LinearMap map);

struct LinearSystem {
  // K x, and any linear function of x that arises on the way and is wanted of the solution.
  struct Product {
    Vector image;
    Vector by_product{};
  };

  std::function<Product(const Vector&)> multiply;
  BlockMap precondition;  // About the inverse of K.
};

// It starts from X = 0. An interruption leaves it as it was after the last whole iteration.
struct Iterate {
  Matrix residual;  // Y - K X.
  Matrix solution{};
  Matrix by_product{};
  int iterations = 0;
  double gain = 0;  // The most by which the last iteration lowered a column's x' K x - 2 x' y.
};

// `is_solved` is asked after each iteration.
Termination conjugate_gradients(const Compute& compute, const LinearSystem& system, Iterate& state,
                                int most_iterations, const std::function<bool()>& is_solved);

// How far an iteration has come, from 0 to 1, if its measure falls by a like factor in each step.
class Convergence {
 public:
  double share(double measure, double goal);

 private:
  double largest_ = 0;
};

// What users are told of any end but convergence.
std::string failure_of(Termination termination, int iterations);

}  // namespace geopursuit
