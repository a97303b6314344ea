// The methods that lower J with the minimiser as their guide: Tikhonov, and the pursuits unless
// they learn atoms under a dense survey.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// `result` holds the model to start from.
void minimise(const FitOptions& options, const Problem& problem, double spare_bytes,
              FitResult& result);

}  // namespace geopursuit
