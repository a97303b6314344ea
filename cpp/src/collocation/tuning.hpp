// The constants of collocation. bench/survey_constants.py measures those that are a matter of
// choice.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The layers.

// A station's spacing is the distance to this neighbour. For random stations that is about the root
// of the area for each.
inline constexpr Index spacing_neighbour = 3;
// A station resolves layers down to these shares of its spacing and of its height. Finer ones are
// noise to it.
inline constexpr double depth_by_spacing = 0.35;
inline constexpr double depth_by_height = 0.2;
// The finest layer is the one that this share of a set's stations resolve.
inline constexpr double resolving_share = 0.25;
// The deepest layer, in widths of the region. It is a slope there, which carries on past the edge.
inline constexpr double depth_by_width = 2;
// But it lies no deeper than 150 km on Earth, or than this share of a continent's width. A deeper
// one would serve to mimic how Bouguer anomalies fall with height, and swing beyond the edge.
inline constexpr double deepest_layer = 0.024;
inline constexpr double least_depth_by_width = 0.0625;
inline constexpr Index fewest_layers = 4;
// The finest layer is left out while its variance is below this many of its standard errors.
inline constexpr double least_significance = 1;

// The atoms.

// In depths. A layer's atoms lie this far apart, and closer where the data see through the gaps.
inline constexpr double widest_spacing = 0.7;
// The power that a lattice cannot hold must be this small beside the finer layers and the noise.
inline constexpr double lost_power_share = 0.03;
inline constexpr double narrowest_spacing = 0.2;
// Beyond this, a kernel's gravity is below 2 % of its peak.
inline constexpr double atom_reach = 2.2;
// Stations that an atom is held below.
inline constexpr Index guarded_stations = 6;

// Levels.

// In standard deviations. A smaller level of a set without a datum is left to the field.
inline constexpr double significant_level = 3;
// The errors of so many lines' offsets come from one dense matrix.
inline constexpr Index lines_at_once = 1000;
// A line crosses among so many nearest rows, and not in a gap of more than so many steps.
inline constexpr Index crossing_neighbours = 32;
inline constexpr double longest_crossing_piece = 4;
// Of a reference's pseudo-observations, in standard deviations. Data that miss them by more win.
inline constexpr double contradiction = 3;

// Learning.

// A block has from half this many stations up to it.
inline constexpr Index largest_block = 160;
// Its parts of this size each give an estimate of the variances.
inline constexpr Index largest_patch = 40;
// They do so for a layer whose stations' shares, without their signs, sum to less than this many
// times the whole. Otherwise the shares mostly cancel, and only their sum means something.
// Without this rule the error of a large Bouguer survey nearly doubles.
inline constexpr double most_cancellation = 2.5;
// Wider blocks are thinned from this many times the stations of the tier before.
inline constexpr Index tier_ratio = 8;
// Blocks of each tier behind the overall variances. They fix those to a few per cent.
inline constexpr Index blocks_per_tier = 32;
// The first guess: gravity's variance in an octave grows with this power of the wavelength.
inline constexpr double first_slope = 0.7;
// How far a layer's logarithm of variance is expected to stray from the mean of its neighbours',
// times 2. Layers of which the data say little then follow a power law.
inline constexpr double bend_deviation = 0.3;
// The degrees of freedom of that prior's tails.
inline constexpr double bend_freedom = 4;
// How far the step from the last layer but one to the deepest may stray from the first guess. The
// data hold one or two values of that layer, and would take a chance slope for its variance.
inline constexpr double last_step_deviation = 0.7;
// Of the data's variance: the first guess of the white noise, and of each correlated component.
inline constexpr double first_white_noise = 0.1;
inline constexpr double first_correlated_noise = 0.01;
// Newton's steps in the logarithms are cut to this, and end when one gains so little likelihood.
inline constexpr double largest_step = 2;
inline constexpr double negligible_likelihood = 0.05;
inline constexpr int most_overall_updates = 40;
inline constexpr int local_updates = 3;
// Fewer degrees of freedom than this are rounding.
inline constexpr double least_freedom = 1e-6;
// The least noise that is learnt, and that is believed if given, by the data's size. Smooth data
// without noise would take thousands of iterations.
inline constexpr double least_learnt_noise = 1e-3;
inline constexpr double least_given_noise = 1e-5;

// Gross errors.

// Stations that are judged together, among the others of a block around them.
inline constexpr Index judged_stations = 64;

// Lambda for a pursuit.

// The layers that stand in for the penalty begin at this share of the stations' spacing.
inline constexpr double penalty_depth_by_spacing = 0.05;
// Lambda is tried in half octaves, down to this share of the signal's variance.
inline constexpr Index penalty_trials = 54;
inline constexpr double least_penalty_share = 1e-8;
// Of the squared error of prediction.
inline constexpr double penalty_allowance = 0.02;

// The solver.

inline constexpr Index preconditioner_neighbours = 30;
// Of the noise, as a root mean square.
inline constexpr double residual_tolerance = 0.02;
// A field of this many times the noise needs the full precision of the fast sums.
inline constexpr double signal_ratio_of_sums = 2000;
// Enough to meet the rough parts of a survey.
inline constexpr Index rows_behind_signal_ratio = 1000;
inline constexpr int most_solver_iterations = 1000;

}  // namespace geopursuit::tuning
