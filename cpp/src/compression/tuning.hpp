// The constants of compression.
#pragma once

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The field.

// Of the tolerance: what its spectrum may leave out.
inline constexpr double neglected_compression_share = 0.01;
// The candidates' grid of this degree has five million nodes.
inline constexpr int highest_compressed_degree = 1200;
// A step of more kernels takes seconds. The largest harmonics serve instead, as they do below the
// tolerance at which squared distances drown in rounding.
inline constexpr Index most_compressed_atoms = 2000;
inline constexpr double least_sliding_tolerance = 1e-4;

// Candidates.

// Kernels reach beyond the field's last degree.
inline constexpr double candidate_degree_ratio = 1.3;
inline constexpr int candidate_degree_margin = 8;
// Over the grid's degree: the depth of the sharpest kernel, and of the first shell.
inline constexpr double least_depth_by_degree = 1;
inline constexpr double top_shell_by_degree = 3;
inline constexpr double shell_depth_ratio = 1.4;
// About half of a kernel's four parameters.
inline constexpr double covered_coefficients_per_atom = 2;
// In depths. A nearer node belongs to the same peak, which has about so many.
inline constexpr double candidate_separation = 0.5;
inline constexpr Index nodes_per_candidate = 30;
// Their ranking is rough, so the exact one gets a choice.
inline constexpr Index candidates_per_atom = 4;
inline constexpr Index harmonic_candidates = 1;

// Of the product that whitens the candidates.
inline constexpr Index columns_per_task = 48;

// Growing.

// All batches together then cost twice the last.
inline constexpr double batch_share = 0.25;
// So few slide to convergence, so that a few sources are found as they are.
inline constexpr Index few_atoms = 40;
inline constexpr int steps_of_few_atoms = 12;
inline constexpr int steps_of_batch = 3;
// Of the allowed misfit: where the last batch ends.
inline constexpr double batch_excess = 1.25;
// Of the allowed misfit, for each unit of the field's squared norm in the weights. It keeps kernels
// from cancelling one another at sizes that rounding would spoil.
inline constexpr double ridge_share = 1e-3;
// In ridges. A candidate with less energy of its own repeats the atoms.
inline constexpr double least_new_energy = 4;
// Of the allowed misfit. At this pace it is out of reach.
inline constexpr double least_atom_gain = 1e-6;

// Sliding.

// Of a derivative's energy, most of which the other atoms share.
inline constexpr double first_damping = 1e-3;
inline constexpr double damping_fall = 0.4;
inline constexpr double damping_rise = 3;
inline constexpr int most_halvings = 4;
// Of the median energy.
inline constexpr double faint_kernel_share = 0.1;
// Of the misfit. A new atom gains as much.
inline constexpr double least_slide_gain = 3e-3;

// Shrinking.

inline constexpr int shrinking_rounds = 2;
// Of the allowed misfit: about what a slide then makes up for.
inline constexpr double shrinking_excess = 1.3;

// An estimate.

// Of its error bars. The difference then adds a hundredth to the error on the ground. At the data's
// height, where the error is far smaller, it may add more.
inline constexpr double ground_compression_share = 0.15;
inline constexpr double orbit_compression_share = 1;

}  // namespace geopursuit::tuning
