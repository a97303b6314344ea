// The constants of the loop and of its stop. bench/heuristics.py measures what the heuristics among
// them are worth.
#pragma once

#include <cstddef>

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// Of J. `tikhonov` is solved to rounding.
inline constexpr double tikhonov_tolerance = 1e-20;
// Under lambda / N, the lattice is laid out for the lambda of this step, about where a pursuit
// ends. On a dense survey, the automatic lambda is reached there.
inline constexpr int planned_steps = 500;
// An initial model with a larger J would overflow within a step.
inline constexpr double largest_initial_objective = 1e200;

// A dense field.

// Noise costs the minimiser one variance for each degree of freedom. A gap in J of this share of
// that adds about half the share to the error, or less.
inline constexpr double gap_share = 0.08;
// Of the squared data: the gap for data without noise, and the J of a model that is exact.
inline constexpr double smallest_gap = 1e-9;
inline constexpr double exact_objective = 1e-13;
// A pursuit has stalled if so many steps close less than this share of the tolerated gap: it would
// take thousands to close it.
inline constexpr std::size_t stall_window = 50;
inline constexpr double stalled_gap_share = 0.02;
// The minimum is linear in lambda over this ratio, and solved anew beyond it.
inline constexpr double renewal_ratio = 0.8;
// Of the way to a given noise level, in one window. Below the first the minimiser is asked whether
// the level can be reached, and below the second it would take 50000 steps.
inline constexpr double slow_progress = 0.1;
inline constexpr double hopeless_progress = 1e-3;

// A dense survey.

// In noise variances: one for each parameter of a kernel, which it would gain from noise alone.
inline constexpr double least_survey_gain = 4;

// A field of few sources.

// What an atom counts for in cross-validation. One that was searched for fits more noise than its
// number of parameters says.
inline constexpr double parameters_of_harmonic = 4;
inline constexpr double parameters_of_other_atom = 8;
// In noise variances: a model predicts as well as the minimiser if its score is within this.
inline constexpr double score_margin = 4;
// It predicts far better, which no dense field allows, below this share of the minimiser's score.
inline constexpr double outdoing_score = 0.7;
// Lambda then falls until the penalty is one noise variance for each parameter of a kernel.
inline constexpr double relaxed_variances_per_atom = 4;

// The default from orbit.

// The screen for few sources: so many steps, with a penalty of this share of the data at this
// degree.
inline constexpr int screening_steps = 50;
inline constexpr int screening_degree = 40;
// In a region it rises, until the height damps it by so many factors of e, or up to the second.
inline constexpr double screening_damping = 4;
inline constexpr int highest_screening_degree = 150;
inline constexpr double screening_penalty_share = 0.1;
// Its last gain is then below this many times that on noise, or all its steps at that gain would
// take less than this share of J. Dense fields have at least 2 and 0.02.
inline constexpr double screening_noise_factor = 1.6;
inline constexpr double screening_fall = 0.014;
// Sliding then has so many steps to end with this share of the minimiser's parameters. A dense
// field takes all of them and more. Up to the third number of atoms, it is not judged.
inline constexpr int most_sparse_steps = 150;
inline constexpr double sparse_parameter_share = 0.5;
inline constexpr int fewest_trial_atoms = 12;
// With more degrees of freedom, compressing would take most of the time.
inline constexpr double most_compressed_freedom = 1200;
// Of the estimate's atoms, and in all. More would gain little, and take seconds.
inline constexpr double most_compressed_share = 0.5;
inline constexpr double most_automatic_atoms = 600;
// In noise variances for each degree of freedom: how much worse a compression may fit the data.
inline constexpr double most_compression_misfit = 2;
// With fewer, neither spectrum nor noise is known to a factor of two.
inline constexpr double fewest_learning_rows = 30;
// Of the observations. A fit with fewer parameters leaves the noise of each row nearly as it is.
inline constexpr double negligible_freedom_share = 0.2;
// Collocation condenses rows with wide gaps from here on.
inline constexpr std::ptrdiff_t fewest_condensed_rows = 2000;

// Progress, as the shares of the time that long fits were seen to take.

// From orbit: once the noise is learnt, and the map.
inline constexpr double progress_of_noise = 0.35;
inline constexpr double progress_of_map = 0.6;
// On a survey: once the prior is learnt, the atoms are placed, and the solver starts.
inline constexpr double progress_of_prior = 0.15;
inline constexpr double progress_of_atoms = 0.3;
inline constexpr double progress_of_preconditioner = 0.45;
// Of what is left of learning.
inline constexpr double progress_per_update = 0.15;
// A pursuit's steps grow about with this power of one over its data error.
inline constexpr double steps_by_error = 4;

}  // namespace geopursuit::tuning
