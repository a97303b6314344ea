// The constants behind the estimates of where the data lie, and of what they resolve.
#pragma once

#include <array>

#include "support/linear_algebra.hpp"

namespace geopursuit::tuning {

// Gains are tabulated far above the degrees that any transform uses. A survey's go on in
// steps of a tenth, to wavelengths of a metre.
inline constexpr int tabulated_degrees = 2048;
inline constexpr double far_degree_step = 0.1;
inline constexpr Index far_degrees = 100;
// Rows of each set behind the gains, which vary only with the height.
inline constexpr Index gain_sample = 128;

// Rows of each set behind the coverage. They resolve gaps of a degree.
inline constexpr Index coverage_sample = 100000;
// Cells shrink by this factor until they hold this many points. A random cell with six expected is
// empty once in 400 times, so an empty one is a gap.
inline constexpr double cell_shrinkage = 1.5;
inline constexpr Index points_per_cell = 6;
// In radians: 13 km on Earth, finer than any atom of the scan.
inline constexpr double finest_cell = 0.002;
inline constexpr double finest_survey_cell = 4e-6;
// Half a wave of degree 256, where the automatic lambda ends. A handful of rows has no spacing.
inline constexpr double widest_fine_spacing = 0.012;
inline constexpr Index fewest_survey_rows = 32;
// A shallower atom could only fit one station.
inline constexpr double least_depth_by_spacing = 0.1;

// A profile takes a degree every so many e-foldings of the atom's spectrum, up to a last one at
// which the H2 weights no longer outgrow it.
inline constexpr double profile_step = 0.05;
inline constexpr double profile_length = 16;
// The share of an atom's energy up to its last degree. The rest cannot change a ranking by 1 %.
inline constexpr double profile_share = 0.995;
// Added to the variance of the degree, so that an atom of a single degree has a finite width.
inline constexpr double least_degree_variance = 0.1;

// The ground, in units of the body's radius.

// Above Olympus Mons and the Moon's highlands, and below the lowest orbits of either body.
inline constexpr double lowest_orbit = 0.008;
// Below the ellipsoid's poles. It clears the Moon's deepest basin and the floor of the sea.
inline constexpr double deepest_ground = 0.006;
// A set flies if most of it clears so many nearest ground stations by this: 30 m on Earth.
inline constexpr Index relief_neighbours = 12;
inline constexpr double lowest_flight = 5e-6;
// Alone it flies if it is over 2 km up on Earth, along lines that stray from straight by less than
// this share of their length, and with a slope below what any road up there has.
inline constexpr double lowest_lone_flight = 3.1e-4;
inline constexpr double straight_line = 0.1;
inline constexpr double level_flight = 0.005;
// Stations of each set behind these judgements.
inline constexpr Index relief_sample = 20000;
// Of the sphere. It holds any continent.
inline constexpr double largest_region = 0.25;

// Condensing many rows.

// From here on, collocation and the pursuits condense any rows from orbit.
inline constexpr Index many_rows = 50000;
// A cell needs many more rows than its skeleton, and may keep them all. With millions of rows the
// cells stay about twice as wide as an orbit is high, and fill up.
inline constexpr Index fewest_cell_rows = 256;
inline constexpr Index most_cells = 512;
// So many cells are tried first. Their rows must shrink by this factor.
inline constexpr Index trial_cells = 16;
inline constexpr double least_condensation = 1.4;
// 20 km on Earth. From lower down, the field is not smooth between neighbouring rows.
inline constexpr double lowest_condensed_radius = 1.003;
// The skeleton's covariance falls about as Kaula's rule does, from degree 5 to those that orbits
// resolve.
inline constexpr double shallow_mirror_scale = 0.98;
inline constexpr double deep_mirror_scale = 0.8;
inline constexpr double deep_mirror_weight = 1000;
// In noise variances: a datum of the skeleton that noise gives once in 2000 times, and the signal
// that a cell may leave out.
inline constexpr double significant_square = 12;
inline constexpr double lost_signal = 0.25;
// Of the shallow field's variance, whatever the data. It resolves waves that the height damps to
// three per cent.
inline constexpr double unresolved_share = 1e-3;
// So many must follow the last such datum: the field may be level where the first were taken.
inline constexpr Index insignificant_data = 6;
// Fewer rows beside the skeleton do not show the noise.
inline constexpr Index fewest_leftovers = 8;
// Of the covariance's trace.
inline constexpr double decomposition_rounding = 1e-14;

// Noise along the track.

// Of the usual step. Any other interval is a gap.
inline constexpr double step_jitter = 0.25;
// In rows. An arc ends after a day at 10 s, or at a gap of this many steps, if both parts are long
// enough to learn the highest order to a few per cent.
inline constexpr Index longest_arc = 8640;
inline constexpr Index shortest_arc = 2000;
inline constexpr double arc_gap = 100;
// It follows a power law over two decades of frequency, and is a tenth of a block.
inline constexpr Index highest_noise_order = 48;
inline constexpr double pairs_per_noise_order = 20;
// The share of the variance that the past does not predict. Above the first, whitening would gain
// nothing; below the second, it would magnify rounding.
inline constexpr double white_innovation_ratio = 0.95;
inline constexpr double least_innovation_ratio = 1e-10;
// Between the residuals of successive rows that have no times. Such noise has three times the
// variance in a long mean. Among so many rows, chance does not give it.
inline constexpr double significant_correlation = 0.5;
inline constexpr Index fewest_correlation_rows = 100;
// Of the steps from row to row: so many of a track's are like the next, and a third by chance.
inline constexpr double least_track_share = 0.8;
// Of the field's amplitude. Drag and tides leave a tenth at most, and a wrong frame leaves more
// than the field.
inline constexpr double unfixed_share = 0.5;
// In a survey, the noise is a sum of Gauss-Markov processes with these correlation times, in steps.
inline constexpr std::array correlation_steps{1.0, 4.0, 16.0, 64.0};

// The lines of a survey.

// Of the usual step and interval. A line ends at a longer one, and where it has turned by 60
// degrees within so many rows.
inline constexpr double line_jump = 8;
inline constexpr Index turn_reach = 4;
inline constexpr double turn_cosine = 0.5;
// Half of the rows must lie in lines of this length. Rows in no order turn sooner.
inline constexpr Index shortest_found_line = 16;
// So many rows are asked whether their neighbours, few or more, are at most this wide for their
// length. Lines that are less than five steps apart count as a grid.
inline constexpr Index line_sample = 200;
inline constexpr std::array<Index, 3> line_neighbours{8, 32, 128};
inline constexpr double narrow_neighbourhood = 0.25;
// Of second differences, at twice the lag. A sine has this at a sixth of its wavelength, and the
// rows that are kept are then a third of it apart. A line keeps at least so many, on average.
inline constexpr double smooth_growth = 3;
inline constexpr Index fewest_thinned_rows = 24;

// Long waves.

// Of Stokes coefficients on Earth, times the degree squared.
inline constexpr double kaula_coefficient = 1e-5;
inline constexpr double last_unseen_degree = 2160;
// Satellites fix a reference up to here. Above, it may rest on the very data that are fitted.
inline constexpr int trusted_degree = 200;
// A Stokes coefficient's error, where the reference states none: this, times e for every so many
// degrees. That is 1 cm of geoid to degree 200, as after GOCE.
inline constexpr double usual_reference_error = 1e-12;
inline constexpr double error_growth_degrees = 75;
// Over the reference's degree: the deepest layer, and the height of the pseudo-observations.
inline constexpr double depth_by_degree = 1;
inline constexpr double height_by_degree = 5;
// Of that height: their spacing, and how far they reach beyond the stations.
inline constexpr double spacing_by_height = 0.5;
inline constexpr double margin_by_height = 2;
// There are none below this degree, nor if the deepest layer's depth times the degree is less.
inline constexpr int least_stated_degree = 10;
inline constexpr double least_stated_depth = 0.5;

// Gross errors from orbit.

// In standard deviations, above the largest that so many rows have by chance.
inline constexpr double snooping_margin = 1.5;
// Of the signal. The fast transforms resolve no less.
inline constexpr double least_gross_share = 1e-4;
// The rows behind a robust deviation: a run gives it to a tenth, and the neighbours to a fifth.
inline constexpr Index rows_per_like_run = 160;
inline constexpr Index like_neighbours = 32;
// A field is smooth at the height of an orbit, so most of a peak's nearest rows have this share of
// its residual. Those of a spike have the opposite sign.
inline constexpr std::size_t sharing_neighbours = 4;
inline constexpr double most_shared_error = 0.25;
// Each clears the fit of errors that hid smaller ones.
inline constexpr int most_snooping_rounds = 4;

}  // namespace geopursuit::tuning
