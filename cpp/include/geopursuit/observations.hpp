/// What is observed and predicted.
#pragma once

#include <vector>

#include "geopursuit/coordinates.hpp"

namespace geopursuit {

enum class Quantity {
  potential,             ///< m^2/s^2.
  potential_difference,  ///< m^2/s^2: at the first position minus at the second.
  gravity_disturbance,   ///< mGal.
  gravity_anomaly,       ///< mGal, in spherical approximation.
  radial_gradient,       ///< Eotvos.
  geoid_height,          ///< Metres: the potential over normal gravity. Can only be predicted.
  water_height,          ///< Metres of water on an elastic Earth. Can be predicted but not fitted.
  deflection_north,  ///< Arc seconds: astronomic minus geodetic latitude. Can only be predicted.
  deflection_east,   ///< The same in longitude, times the cosine of the latitude.
};

/// Values of one quantity at points on the ground or above it.
struct Observations {
  Coordinates coordinates{};
  std::vector<double> values{};
  std::vector<double> sigma{};  ///< Standard deviations, or empty for equal weights.
  Quantity quantity = Quantity::potential;
  Coordinates second{};  ///< For a potential difference only.
  /// Seconds from any origin, or empty. Collocation then learns how the noise of data from orbit is
  /// correlated along the track.
  std::vector<double> time{};
};

}  // namespace geopursuit
