/// Gravity fields as spherical harmonic coefficients.
#pragma once

#include <string>
#include <vector>

#include "geopursuit/coordinates.hpp"
#include "geopursuit/export.hpp"
#include "geopursuit/observations.hpp"

namespace geopursuit {

/// Stokes coefficients: 4-pi-normalised, without the Condon-Shortley phase.
struct Harmonics {
  int max_degree = 0;  ///< At most 2700.
  /// Row-major, of shape [2][max_degree + 1][max_degree + 1]: cosine or sine, degree, order.
  std::vector<double> cilm{};
  double gm = earth_gm;          ///< m^3/s^2.
  double radius = earth_radius;  ///< Metres.
  std::string tide_system{};     ///< Carried along, never converted. Empty if unknown.
};

/// The quantity at any positions of positive radius. `second` is for a potential difference.
///
/// Gravity disturbance and anomaly, geoid height and water height belong to the disturbing
/// potential. So where the field holds its central term, the normal field is taken off first:
/// that of WGS84 on Earth, and the central term alone elsewhere.
GEOPURSUIT_API std::vector<double> predict(const Harmonics& harmonics,
                                           const Coordinates& coordinates,
                                           Quantity quantity = Quantity::potential,
                                           const Coordinates& second = {});

}  // namespace geopursuit
