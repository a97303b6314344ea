// Block conjugate gradients (O'Leary 1980): A X = B for several right-hand sides at once.
//
// Each gap in the data leaves some fields that only the prior holds, and that no preconditioner
// finds. One solution alone would spend iterations on each. A block shares its search directions.
#pragma once

#include <functional>

#include "support/compute.hpp"

namespace geopursuit {

struct BlockSolution {
  Matrix columns;
  bool converged;
};

using LinearMap = std::function<Vector(const Vector&)>;

// Ends when an iteration lowers no column's objective by more than `tolerance`.
BlockSolution block_conjugate_gradients(const Compute& compute, const LinearMap& matrix,
                                        const LinearMap& preconditioner, Matrix values,
                                        double tolerance, int most_iterations);

}  // namespace geopursuit
