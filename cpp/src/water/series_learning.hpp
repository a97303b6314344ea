// Empirical Bayes (MacKay 1992) for monthly fields: the noise N comes from their differences, and
// the masses' variances V from the marginal likelihood under the covariance B V B' + N.
//
// The two ways to a series' estimate: learning from it, or from what another series taught.
#pragma once

#include <functional>

#include "water/series.hpp"
#include "water/water_prior.hpp"

namespace geopursuit {

struct MonthlyData {
  Vector years;
  Matrix spectra;  // Of water height, with a column for each month.
};

// How often learning calls `report`, before the estimate does.
int learning_steps();

// Fills in the prior's stripes and variances.
SeriesEstimate learn_series(const Compute& compute, const Masses& masses, const MonthlyData& data,
                            WaterPrior& prior, const std::function<void()>& report);

// Of what the months differ by from the prior's trend and seasons.
SeriesEstimate estimate_departures(const Compute& compute, const Masses& masses,
                                   const MonthlyData& data, const WaterPrior& prior,
                                   const std::function<void()>& report);

}  // namespace geopursuit
