// What turns a saved prior into error bars. These are part of the format of model files, as
// docs/file-formats.md states it: other values need a new version.
#pragma once

#include "sphere/geometry.hpp"

namespace geopursuit::file_constants {

// The ground and the variance of a layer are smoothed over cells of this many of its depths, which
// is about the width of its atoms.
inline constexpr double depths_per_cell = 2;
// In stations: where less than this lies near, the ground is that of the next coarser layer.
inline constexpr double coarser_ground_weight = 0.01;
// Of a layer's depth. It stays at least this far below a station in a valley.
inline constexpr double least_depth_share = 0.5;

// In degrees of freedom: the shrinkage of a variance towards that of the cell twice as wide.
inline constexpr double coarser_variance_weight = 15;
// In radii of a block of stations. Finer cells would show the block's centre as a spot.
inline constexpr double least_cell_of_patch = 1;

// The error bars.

// Points near the same few stations share one system of equations, of this size.
inline constexpr Index stations_per_tile = 16;
inline constexpr Index cells_per_tile = 192;
// From version 3, for the potential itself, which far stations tell as much of as near ones.
inline constexpr Index stations_per_wide_tile = 256;
inline constexpr Index cells_per_wide_tile = 768;
// The mean over a cell of this root-mean-square radius r damps a layer of depth d as a rise to
// sqrt(d^2 + c r^2) does, at the layer's peak wavenumber of 2.5 / d.
inline constexpr double cell_damping = 1.25;
inline constexpr double peak_degree_by_depth = 2.5;
// A layer's amplitude at the Nyquist wavenumber falls by e to this power, for each spacing of
// depth.
inline constexpr double aliasing_decay = pi;
// Of a row's prior variance. A covariance matrix with less noise is singular in double precision.
inline constexpr double least_relative_noise = 1e-12;
// Rows of a cell behind its correlated noise.
inline constexpr Index samples_per_cell = 4;

// The error bars of a global field.

// At the data, an error's degrees cancel to a hundred-thousandth of their size on the ground.
inline constexpr double error_digits = 6;
// In radians times the errors' typical degree. The corners' values are then nearly independent.
inline constexpr double averaging_step = 1.5;
inline constexpr int least_typical_degree = 20;
// Of a degree's variance by the height.
inline constexpr double negligible_damping = 1e-30;

}  // namespace geopursuit::file_constants
