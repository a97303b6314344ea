// When a fit works on condensed rows, and what it then owes the real ones.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// The problem itself, if it has fewer rows than that or they do not condense.
Problem in_few_rows(const Problem& problem, Index fewest_rows);

// What the model leaves of the whitened rows.
Vector residual_of(const Model& model, const Problem& problem);

}  // namespace geopursuit
