// Collocation on data from orbit, and what the default adds: few sources, and compression.
#pragma once

#include "geopursuit/fit.hpp"
#include "support/compute.hpp"

namespace geopursuit {

void collocate_globally(const Compute& compute, std::span<const Observations> data,
                        const FitOptions& options, bool is_automatic, double spare_bytes,
                        FitResult& result);

}  // namespace geopursuit
