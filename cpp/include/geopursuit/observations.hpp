/// What is observed and predicted.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "geopursuit/coordinates.hpp"

namespace geopursuit {

enum class Quantity {
  potential,             ///< m^2/s^2.
  potential_difference,  ///< m^2/s^2: at the first position minus at the second.
  gravity_disturbance,   ///< mGal.
  gravity_anomaly,       ///< mGal, in spherical approximation.
  radial_gradient,       ///< Eotvos.
  geoid_height,          ///< Metres: the potential over normal gravity.
  water_height,          ///< Metres of water on an elastic Earth. Can be predicted but not fitted.
  deflection_north,      ///< Arc seconds: astronomic minus geodetic latitude.
  deflection_east,       ///< The same in longitude, times the cosine of the latitude.
  /// Eotvos, on the axes north, east and down. Down, down is radial_gradient.
  gradient_north_north,
  gradient_east_east,
  gradient_north_east,
  gradient_north_down,
  gradient_east_down,
  gradient_uv,  ///< Half of north, north less east, east.
  /// Eotvos: the size of gravity's horizontal gradient. Can only be predicted.
  horizontal_gradient,
  /// Metres upwards, of the ground under the water that would cause the field. Can only be
  /// predicted.
  vertical_displacement,
};

/// Values of one quantity at points on the ground or above it.
struct Observations {
  Coordinates coordinates{};
  std::vector<double> values{};
  std::vector<double> sigma{};  ///< Standard deviations, or empty for equal weights.
  Quantity quantity = Quantity::potential;
  Coordinates second{};  ///< For a potential difference only.
  /// Seconds from any origin, or empty. Collocation then learns how the noise is correlated
  /// along a track or a line.
  std::vector<double> time{};
  /// For each row, the label of its survey's line or its orbit's arc, or empty. Each gets an
  /// offset and a drift.
  std::vector<std::int64_t> line{};
  /// kg/m^3: that of a Bouguer slab that was taken off the values, or 0. The model records it.
  double slab_density = 0;
  /// The coordinate reference system that the positions came in, or empty. The model records it.
  std::string crs{};
};

}  // namespace geopursuit
