// The loop of Method::collocation on a survey.
#pragma once

#include <span>

#include "geopursuit/fit.hpp"
#include "support/compute.hpp"

namespace geopursuit {

// `result` holds the sphere and the reference. It is brought up to date however the run ends.
void collocate(const Compute& compute, std::span<const Observations> data,
               const FitOptions& options, double spare_bytes, FitResult& result);

}  // namespace geopursuit
