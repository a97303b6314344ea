// The constants of the minimiser and of the automatic lambda.
#pragma once

#include <cstddef>

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The band limit.

// A transform of this degree still takes milliseconds, and satellite data hold little above it.
inline constexpr int highest_automatic_degree = 256;
// Even a handful of points, or a lambda that lets nothing through, gets these degrees.
inline constexpr int lowest_automatic_degree = 8;
// Over the spacing in radians: four times the Nyquist degree. Above it is only the penalty's tail.
inline constexpr double degrees_per_spacing = 12;
// A degree of which the solution would keep less than this is left out.
inline constexpr double negligible_filter = 1e-4;
// The band limit cuts off something that matters if the solution would keep this much of it.
inline constexpr double truncating_filter = 0.2;

// Conjugate gradients.

// Data without gaps need fewer, so more show that the diagonal preconditioner has failed.
inline constexpr int plain_iterations = 60;
// Of the squared data. A smaller drop in J is rounding.
inline constexpr double smallest_drop = 1e-28;
// Of the first gradient.
inline constexpr double smallest_gradient = 1e-13;
// The last drops stand in for the distance to the minimum (Hestenes and Stiefel 1952). A single one
// must be far below the tolerance, since the next may be larger.
inline constexpr std::size_t remembered_drops = 4;
inline constexpr double single_drop_share = 1e-3;
// The dense block: its 1681 unknowns take a fraction of a second to factor, from five times as many
// rows. It ends a little above the Nyquist degree, pi over the spacing.
inline constexpr int highest_block_degree = 40;
inline constexpr Index block_rows = 8192;
inline constexpr double block_degrees_per_spacing = 5;
// Of its diagonal. With few rows and next to no lambda it is singular, and the factorisation's own
// rounding reaches 1e-11. This is a hundred times that, and changes only the preconditioner.
inline constexpr double block_ridge = 1e-9;

// The factor of low rank.

// A panel that makes the products fast and still fits the cache.
inline constexpr Index pivots_at_once = 128;
// With more, building the factor takes longer than the iterations that it saves.
inline constexpr double most_factor_bytes = 4.5e8;
// The trace of K - L L', in lambdas for each column; its largest eigenvalue is far smaller. The
// first gives about ten iterations, and beyond the second the dense block does better.
inline constexpr double wanted_remainder = 0.3;
inline constexpr double usable_remainder = 1000;
// The expected degrees of freedom may be this many times the rank: gaps lower them.
inline constexpr double freedom_per_rank = 2;
// Rounding, relative to the largest entry of K after many updates, and to its trace.
inline constexpr double remainder_rounding = 1e-13;
inline constexpr double singular_share = 1e-15;

// The path of minima.

// Several times what either preconditioner needs where it works.
inline constexpr int most_path_iterations = 400;
// In noise variances, which is what cross-validation compares. The trace is random anyway.
inline constexpr double minimum_tolerance = 0.01;
inline constexpr double trace_tolerance = 0.05;
// The trace's relative error falls with the root of rows times probes, so few rows get more probes.
inline constexpr Index probed_rows = 6000;
inline constexpr Index most_probes = 8;
// Their eigenvalues take a third of a second, and the probes of a whole ladder several.
inline constexpr Index most_decomposed_rows = 700;
// Of the observations. It keeps a score finite where the estimated trace reaches their number.
inline constexpr double least_redundancy_share = 1e-3;

// The ladder of lambdas.

// The top rung keeps a hundredth of any of the low degrees, which the penalty damps least.
inline constexpr double top_rung_damping = 100;
inline constexpr int top_rung_degree = 4;
// The score's valley is over a decade wide, so no rung steps across it. Forty span 36 decades.
inline constexpr double rung_ratio = 8;
inline constexpr int most_rungs = 40;
// A rung is past the best if its score or its degrees of freedom are clearly higher, by more than
// the trace's error. Signal may lie in high degrees alone, so that counts only from about degree
// 40, or a third of the observations.
inline constexpr double clearly_higher_score = 1.03;
inline constexpr double clearly_more_freedom = 1.3;
inline constexpr double explored_freedom = 1500;
inline constexpr double explored_share = 1.0 / 3;
// One rung may fail while the solver moves to the dual system. Below a second, all would.
inline constexpr int most_failed_rungs = 2;
// Of the observations. Beyond these shares the fit interpolates: the first while it is still the
// best.
inline constexpr double most_freedom_of_best = 0.99;
inline constexpr double most_freedom = 0.9;
// The fast transform resolves no less.
inline constexpr double smallest_data_error = 1e-6;
// Of the squared data. With a higher score at its best, a truncated minimiser may have missed the
// signal.
inline constexpr double little_explained = 0.5;
// In noise variances. Pure noise seldom beats the zero model's score by more.
inline constexpr double chance_score_gain = 4;

// Cross-validation judges the fit at the data's height, where noise in the high degrees counts for
// less than on the ground. So lambda is raised by this share of the damping over the top two
// octaves of the solution, up to a limit. bench/heuristics.py has the study.
inline constexpr int damping_degree_ratio = 4;
inline constexpr double allowance_per_damping = 0.5;
inline constexpr double largest_allowance = 0.4;

}  // namespace geopursuit::tuning
