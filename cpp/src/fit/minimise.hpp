// The methods that lower J on data from orbit: Tikhonov and the pursuits, with their lambda.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// `result` holds the model to start from.
void minimise(const FitOptions& options, const Problem& problem, double spare_bytes,
              FitResult& result);

}  // namespace geopursuit
