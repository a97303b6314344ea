// Collocation on data from orbit, and the compression that the default adds.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// `few_rows` is the problem itself, or the same condensed.
void collocate_globally(std::span<const Observations> data, const RunOptions& run,
                        const Problem& problem, const Problem& few_rows, bool may_compress,
                        double spare_bytes, FitResult& result);

}  // namespace geopursuit
