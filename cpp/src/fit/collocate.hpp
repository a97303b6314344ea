// The loop of Method::collocation on a survey.
#pragma once

#include "geopursuit/fit.hpp"
#include "problem/observation_set.hpp"

namespace geopursuit {

// `result` holds the sphere and the reference. It is brought up to date however the run ends.
void collocate(const Compute& compute, ObservationSets sets, const std::vector<Place>& places,
               const FitOptions& options, double spare_bytes, FitResult& result);

}  // namespace geopursuit
