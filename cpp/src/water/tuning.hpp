// The constants of the estimate from monthly fields. bench/water_constants.py measures those that
// are a matter of choice.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The calendar.

// Changes slower than this period, in years, have modes of their own.
inline constexpr double shortest_slow_period = 4;
// A mode is left out if so little of it is not among the earlier ones, as after a long gap.
inline constexpr double least_new_share = 0.3;

// The noise.

// Below this degree, month-to-month differences are more and more signal. The noise is then their
// size times (degree / noisy_degree)^signal_power. That factor is constant below
// least_discounted_degree.
inline constexpr double noisy_degree = 30;
inline constexpr double signal_power = 0.7;
inline constexpr double least_discounted_degree = 4;
// A block is shrunk towards its diagonal by this share, or by half its size over its samples.
inline constexpr double least_shrinkage = 0.05;
// A month's noise is judged from above this share of the degrees, where it dwarfs the signal. That
// of one order counts for its own coefficients, against so many for the whole month's.
inline constexpr double judging_degree_share = 0.45;
inline constexpr double month_scale_weight = 20;
// No month counts for more than ten typical ones, and one that the modes take half of for no more
// than one.
inline constexpr double least_month_noise = 0.1;
inline constexpr double isolated_leverage = 0.5;
// Of the data's size, for a coefficient that never varies.
inline constexpr double least_coefficient_noise = 1e-4;
// Times the largest, for one that is not observed.
inline constexpr double unobserved_noise = 1e3;

// Learning.

inline constexpr int uniform_updates = 4;
inline constexpr int map_updates = 7;
// In the first so many, all regions share their level. Else a quiet sea loses its variance before
// an earthquake can claim any, and that is put ashore.
inline constexpr int shared_updates = 2;
// Below 1, since neighbouring atoms each claim the same misfit.
inline constexpr double update_power = 0.65;
// The variances of sharp and broad masses are averaged over so many lattice steps.
inline constexpr double sharp_smoothing = 0.8;
inline constexpr double broad_smoothing = 2.2;
// At sea, which is quiet and even, sums of the broad kind are taken so many more times.
inline constexpr int sea_passes = 1;
// Months behind each update, and simulated fields behind each expectation.
inline constexpr Index months_per_update = 48;
inline constexpr Index simulations = 16;
// Stripes last from month to month, so slow modes have this many times the noise that independent
// months would give them.
inline constexpr double lasting_noise = 10;
inline constexpr double seasonal_noise = 2;

// Of the degree. Higher orders do not reach the polar circles.
inline constexpr double polar_order_share = 0.4;
// Lasting errors other than stripes begin at this share of the data's degree. They are first
// guessed to rise to this many times the stripes' variance, so that they get their patches before
// the masses do, and are averaged over so many degrees and orders to each side.
inline constexpr double lasting_degree_share = 0.5;
inline constexpr double first_lasting_share = 10;
inline constexpr int error_patch_reach = 4;

// Of the slow changes' variance: what a new month may hold of them by itself.
inline constexpr double slow_share_of_month = 0.25;

// Samples whose noise is within this factor at every order are solved together.
inline constexpr double like_noise = 3;

// The solver: its residual in units of the noise, while learning and for the result.
inline constexpr double learning_tolerance = 0.5;
inline constexpr double final_tolerance = 0.1;
inline constexpr int most_water_iterations = 3000;

// Events.

// In standard deviations. Normal noise exceeds it about once in a hundred months, anywhere.
inline constexpr double event_threshold = 5;
// A peak above this is more often noise, so it only widens the error bars. About one in ten circles
// of 500 km has one by chance.
inline constexpr double suspicion_threshold = 2.5;
// In lattice steps: beyond the side lobes of a point mass.
inline constexpr double event_separation = 5;
// A weaker event beside a strong one shows only once that is fitted.
inline constexpr int event_rounds = 2;

// Errors.

// Simulations of the trend and of each level of noise: a bar then holds to about a tenth. The other
// modes add up, so they share theirs, with no fewer than the last for each.
inline constexpr Index trend_draws = 48;
inline constexpr Index month_draws = 32;
inline constexpr Index shared_draws = 64;
inline constexpr Index fewest_draws = 6;
// Months are simulated at levels of noise this far apart in variance, but at no more than so many.
inline constexpr double level_ratio = 4;
inline constexpr Index most_levels = 4;

}  // namespace geopursuit::tuning
