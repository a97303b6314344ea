// What the residuals of rows from orbit tell by being alike from one row to the next. Each function
// takes what a field leaves of `misfit`, which has the sets' rows with independent noise.
#pragma once

#include <optional>

#include "problem/misfit.hpp"
#include "problem/observation_set.hpp"

namespace geopursuit {

// The autocorrelation at a lag of one row.
double row_correlation(const Eigen::Ref<const Vector>& values);

// A set without times whose noise is correlated gets some from its order, if it follows a track.
void detect_correlation(std::span<ObservationSet> sets, const Misfit& misfit,
                        const Vector& residual, std::vector<std::string>& warnings);

// Warns of a set of which much is smooth along the track, but no field that turns with the body.
// `unit` is that of the misfit's data.
void warn_unless_body_fixed(std::span<const ObservationSet> sets, const Misfit& misfit,
                            const Vector& residual, double unit,
                            const std::optional<Harmonics>& reference,
                            std::vector<std::string>& warnings);

}  // namespace geopursuit
