// Whether data from orbit are of a few sources, which sliding finds and collocation would blur.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// Returns whether they are. `result` is then that of sliding, and otherwise as it was.
bool fit_few_sources(const FitOptions& options, const Problem& problem, double spare_bytes,
                     FitResult& result);

}  // namespace geopursuit
