// The constants of the searches. bench/heuristics.py measures what the heuristics among them are
// worth.
#pragma once

#include <array>
#include <cstddef>

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// The scan's lattice.

// Deeper atoms differ little from harmonics of the lowest degrees, and polishing reaches them.
inline constexpr double deepest_shell = 0.3;
// These bound the cost of a scan, at about 200000 centres to a shell. Polishing may go higher.
inline constexpr double highest_shell = 0.995;
inline constexpr int highest_lattice_degree = 360;
inline constexpr int finest_gamma = 400;
// Even the deepest shell has centres in every direction.
inline constexpr int coarsest_gamma = 4;
// Shells lie half a deviation of the degree apart, and never more than this ratio of depths.
// Centres lie this many widths apart. So every atom has a neighbour from which polishing finds it.
inline constexpr double shell_step = 0.5;
inline constexpr double largest_depth_ratio = 1.6;
inline constexpr double centre_spacing = 1.2;
// The shells end where the penalty outweighs the data, or where an atom's typical degree times the
// data's spacing reaches half of Nyquist's pi. Any data get the fewest.
inline constexpr double largest_penalty_share = 0.5;
inline constexpr double largest_degree_spacing = 1.5;
inline constexpr std::size_t fewest_shells = 3;
// A degree with less than this power of the scale cannot change a ranking.
inline constexpr double negligible_lattice_power = 1e-3;
// |T d|^2 varies no faster than the data's view of an atom, which is as wide as their distance. So
// it is taken on a coarser grid, from enough rows for each centre to give it to a tenth, up to a
// cap.
inline constexpr double norm_spacing = 1.5;
inline constexpr int finest_norm_gamma = 100;
inline constexpr Index norm_rows_per_centre = 100;
inline constexpr Index fewest_norm_rows = 4000;
inline constexpr Index most_norm_rows = 40000;
// Five for each harmonic to degree 100. The norms only rank.
inline constexpr Index most_harmonic_norm_rows = 50000;
// With so many rows on each circle of latitude, those norms are cheaper ring by ring.
inline constexpr Index rows_per_ring = 16;
// Of this many neighbours on a ring only the best is tried as a peak, which shortens the heap.
inline constexpr Index peak_run = 8;
// In widths. A nearer node belongs to the same peak, which has about so many nodes.
inline constexpr double peak_separation = 2;
inline constexpr Index nodes_per_peak = 30;

// The scan's pool.

// A scan serves this many steps at most. Of each family, a step takes one candidate and spoils
// another, so the pool has two for each step and a few to spare.
inline constexpr int scan_lifetime = 12;
inline constexpr Index pool_size = 2 * scan_lifetime + 4;
// Of the gain at the scan. Below it, a peak outside the pool is likely to be better.
inline constexpr double stale_share = 0.8;
// Of the best gain. Polishing seldom makes up for more.
inline constexpr double contender_share = 0.8;
// With fewer rows, threads do better on separate candidates than on the rows of one.
inline constexpr Index rows_for_shared_evaluation = 50000;

// Under sliding, a kernel or wavelet will gain more once it moves, so a harmonic counts this share.
// A dense field then needs fewer atoms.
inline constexpr double sliding_harmonic_share = 0.75;
// Slepians mimic other smooth atoms and do not move, so one would hide the true sources for good.
// It must gain this many times the best other atom, or this share of what that leaves.
inline constexpr double sliding_slepian_factor = 4;
inline constexpr double sliding_slepian_share = 0.7;

// The search under a dense survey.

// Shells lie an octave apart, from this share of the stations' spacing below the sphere down to a
// quarter of the region's width. Centres lie this many of their distances from the stations apart.
inline constexpr double top_shell_by_spacing = 0.5;
inline constexpr double last_shell_by_width = 0.25;
inline constexpr double survey_centre_spacing = 0.8;
// Random images behind each |T d|^2, which then holds to a quarter. It only ranks.
inline constexpr int norm_probes = 32;
// A scan costs as much as thousands of exact gains, and atoms far apart do not disturb one another.
// So its pool is large, and serves until the gains have fallen to this share.
inline constexpr Index survey_pool_size = 2000;
inline constexpr double survey_stale_share = 0.5;
// Of the stations' spacing: how far `Avoidance` keeps a new atom from those of the basis.
inline constexpr double avoided_spacings = 0.1;

// Polishing.

// An atom that takes this share of J is polished to rounding, or it would leave a residue for later
// steps. Any other needs its gain only to a thousandth.
inline constexpr double dominant_share = 0.3;
inline constexpr int precise_evaluations = 300;
inline constexpr double precise_tolerance = 1e-15;
inline constexpr int rough_evaluations = 30;
inline constexpr double rough_tolerance = 1e-3;
// About 1 / sqrt(2) over the typical degree makes the Hessian the identity, SLSQP's first guess.
inline constexpr double polishing_unit = 0.7;
// In those units. An optimum that is farther away is another peak.
inline constexpr double polishing_reach = 4;

// Slepians.

// The caps to start from: 26 to 83 degrees. A larger one has the functions of its complement.
inline constexpr std::array cap_cosines{0.9, 0.65, 0.4, 0.13};
// The starts lie at half the Nyquist spacing of the band limit.
inline constexpr int slepian_oversampling = 2;
// About a degree. The functions of smaller caps do not differ.
inline constexpr double largest_cap_cosine = 0.9998;
// Times the latitude of a start. On a pole it could not tell which way to leave.
inline constexpr double off_pole = 0.99;
// The rows behind the family's Gram matrix, which then holds to a per cent. The gain is confirmed.
inline constexpr Index slepian_gram_rows = 100000;
// Outweighs the fast transform's error on functions that lie in the span.
inline constexpr double slepian_ridge = 1e-6;
// How many modes are polished: for a dominant atom, all 21 of band limit 5.
inline constexpr std::size_t precise_modes = 24;
inline constexpr std::size_t rough_modes = 4;
// A start lies within half a cell of its optimum, and so has at least this share of its gain.
inline constexpr double slepian_start_share = 0.5;
// DIRECT follows one mode of many. Where this share of J is band-limited, all get a chance.
inline constexpr double band_limited_share = 0.9;

// Screening a finite dictionary. The first six change only its speed; its bound rests on the
// others.

// Atoms times rows, where an atom's set-up counts as so many rows. Below it, screening does not
// pay.
inline constexpr double most_exhaustive_work = 3e5;
inline constexpr Index rows_per_set_up = 500;
// E-foldings of the sharpest source's spectrum, in the data and in the penalty. They leave tails of
// about 1e-5, so that few atoms need an exact evaluation.
inline constexpr double screened_data_decay = 12;
inline constexpr double screened_penalty_decay = 9.5;
// Beyond these degrees a transform costs more than the evaluations that it saves.
inline constexpr int highest_screened_degree = 400;
inline constexpr int highest_screened_harmonic = 720;
// The error covers the fast transform and the powers that it leaves out.
inline constexpr double negligible_screened_power = 1e-7;
inline constexpr double screening_error = 2e-6;
// A tail is summed in steps of so many e-foldings, until its square is below rounding.
inline constexpr double tail_step = 0.1;
inline constexpr double tail_length = 20;

}  // namespace geopursuit::tuning
