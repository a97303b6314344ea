// The constants of collocation on data from orbit. bench/global_constants.py varies those that
// were chosen by trial.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The spectrum.

// That of EGM2008. The error bars count what the prior expects up to here.
inline constexpr int last_prior_degree = 2160;
// Knots lie this far apart, about as wide as the fall from a resolved degree to an unresolved one.
inline constexpr double knot_ratio = 1.15;
// In log variance over log degree: the slope of Kaula's rule, how far fields stray from it, and how
// far a field's slope wanders within a factor of e in the degree.
inline constexpr double kaula_slope = -4;
inline constexpr double slope_deviation = 0.6;
inline constexpr double slope_wander = 1.2;
// The mean follows no such rule, and differences hardly see it. Unless the data insist, it gets a
// thousandth of the variance of degree 1.
inline constexpr double slope_from_mean = 10;
// As a logarithm: the first guess below the peak. It outweighs the gain of the low degrees.
inline constexpr double first_edge = 8;
// Noise that is not what its model says would pass for a spectrum that rises as fast as the height
// damps it. So above the data's peak, and below this ratio of signal to noise, the slope is held
// under that of a surface layer of white noise.
inline constexpr double guarded_ratio = 30;
inline constexpr double highest_guarded_slope = -2;
inline constexpr double guard_deviation = 0.01;
// The mean of a variance that is only known to a factor of two lies this far above its best guess.
inline constexpr double extrapolation_factor = 1.35;
// Each changes a variance by a factor of e at most. The damping holds a level that no data see.
inline constexpr int scoring_iterations = 12;
inline constexpr double scoring_damping = 1e-3;
// Amplitudes that differ by more than the digits of a double.
inline constexpr double widest_log_spectrum = 75;

// The band limit.

// Of the degree at which the data peak: where the guard begins, and the least first limit.
inline constexpr double peak_margin = 1.5;
// Of the gain at degree 2. No data resolve a degree with less. Anomalies miss degree 1 so, and its
// variance is then lowered by as much, or the map would invent it from the others.
inline constexpr double least_peak_gain = 1e-8;
// In standard deviations: what a degree must stand out by to count for the peak.
inline constexpr double peak_significance = 4;
// Early updates are cheap, and the limit then changes by at most this factor in each.
inline constexpr int first_global_degree = 40;
inline constexpr double degree_growth = 1.6;
inline constexpr double degree_slack = 0.08;
// Finer than GOCE sees. A transform still takes milliseconds.
inline constexpr int highest_global_degree = 400;
// Of the last degree's signal, at a place that is rougher than this share of the sphere.
inline constexpr double last_kept_share = 0.05;
inline constexpr double high_map_quantile = 0.98;

// The map.

// It is updated over patches with this many degrees of freedom, by this power of the ratio. Each
// further update sharpens it, and fits more of the noise.
inline constexpr double freedom_per_patch = 12;
inline constexpr double map_step = 0.8;
inline constexpr int global_map_updates = 6;
// Of the usual density of the degrees of freedom. Where the data tell less, the map stays.
inline constexpr double map_inertia = 0.4;
// Over the patches' width in radians. Their blur leaves a hundredth of this degree.
inline constexpr double map_degree_by_width = 3;

// The noise.

// Of the data: a first guess that makes the first equations easy, and what the fast transforms
// resolve.
inline constexpr double first_noise_share = 0.2;
inline constexpr double least_noise_share = 1e-6;
// A few rows cannot prove themselves precise: it takes so many for each such factor as the first.
inline constexpr double rows_per_proven_share = 8;
// Of the observations. With less redundancy, a fit says nothing of the noise.
inline constexpr double least_noise_evidence = 0.05;
// A patch's variance then holds to a quarter.
inline constexpr Index rows_per_noise_patch = 32;
// In observations: the least shrinkage of a patch towards its set. It bounds the weights.
inline constexpr double least_noise_shrinkage = 2;
// Over the root of their number: three standard deviations of the patches' scatter by chance.
inline constexpr double scatter_margin = 4;

// As a ratio of variances. Within it, the weights of condensed rows are good enough.
inline constexpr double even_noise_ratio = 3;

// Updates.

// The spectrum and the noise have settled when their logarithms change by less than this.
inline constexpr double settled_change = 0.3;
inline constexpr int most_settling_updates = 20;
// Each round learns the tracks' noise from a better field.
inline constexpr int track_rounds = 3;
// The simulations of an update hold about so many degrees of freedom together.
inline constexpr double simulated_freedom = 5000;
inline constexpr double most_simulation_pairs = 3;
// Error samples: more where they are cheap. With the mean over a square, the fewest give a bar to a
// tenth.
inline constexpr double sampled_coefficients = 1.5e5;
inline constexpr double fewest_error_samples = 11;
inline constexpr double most_error_samples = 31;

// The equations.

// In noise variances, of which each degree of freedom costs the estimate one. It ends the solution
// of every update, and the last one too if that is by the dual system.
inline constexpr double tolerance_per_freedom = 0.005;
// Of that tolerance. Once an iteration of the dual system gains less, the map has had its effect.
inline constexpr double settled_gain_share = 0.3;
// The same for each coefficient, in the last solution of the primal system. Fields within a gap
// show only once all others are solved to far below the noise, and the wider the gaps, the later.
inline constexpr double final_coefficient_share = 2e-5;
inline constexpr double gap_tolerance_share = 1e-3;
// Of the sphere, beside the polar caps. Cells of an even orbit are empty by chance less often.
inline constexpr double least_gap_share = 0.05;
// The dual system needs about the first under a map. Data without wide gaps need fewer than the
// second in the primal.
inline constexpr double usual_dual_iterations = 20;
inline constexpr double most_trial_iterations = 50;
inline constexpr int most_global_iterations = 300;
// So few rows take milliseconds to factor.
inline constexpr Index most_rows_factored_at_once = 600;
// With more rows for each column that it can afford, it could serve only the first updates.
inline constexpr Index most_rows_per_rank = 4;
// As a logarithm. It doubles the iterations.
inline constexpr double stale_factor_drift = 1.5;

// The preconditioner's octaves peak from this share of the band limit down.
inline constexpr double top_band_share = 0.8;
inline constexpr int most_bands = 4;
inline constexpr double lowest_band_degree = 6;
// These samples, blurred over this many radians times the degree, give a band's map to a sixth.
inline constexpr std::size_t preconditioner_samples = 6;
inline constexpr double band_blur = 2.5;
// To either side, for the share of an order; and the shrinkage of that share towards 1, in degrees.
inline constexpr int pooled_degrees = 8;
inline constexpr double order_share_shrinkage = 0.3;
// Of the mean. The blur resolves no less.
inline constexpr double least_band_power = 0.01;

// In radians. Wider caps are left to the dual system. In a cap of less than the second over the
// band limit, no field fits.
inline constexpr double widest_polar_gap = 0.4;
inline constexpr double least_gap_reach = 4;
// Enough rows to fill every latitude that the degree resolves.
inline constexpr Index gap_rows_per_degree = 8;

// Above this ratio of signal to noise, the map hardly matters.
inline constexpr double decided_ratio = 30;
// Each is about a revolution. Together they stand for the noise of a month's days.
inline constexpr Index sampled_track_blocks = 28;
// The blocks for the tracks may cost as much as so many iterations. They save more.
inline constexpr double track_block_iterations = 10;

}  // namespace geopursuit::tuning
