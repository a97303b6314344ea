/// Gravity fields as spherical harmonic coefficients.
#pragma once

#include <optional>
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
  /// For each degree from 0, how much of the body's normal field the coefficients hold: 1 in a
  /// whole field, and 0 or no entry in a disturbing one. By default, degree 0 is whole if C00 is
  /// about 1, and the others are if C20 is about the ellipsoid's.
  std::optional<std::vector<double>> normal_shares{};
  /// The coefficients' standard deviations in the same shape, or empty. They tell a survey's fit
  /// how far to trust a reference.
  std::vector<double> sigma{};
};

/// The quantity at any positions of positive radius. `second` is for a potential difference.
///
/// Gravity disturbance and anomaly, geoid height, the deflections, water height and vertical
/// displacement belong to the disturbing potential. So what the field holds of its normal field is
/// taken off first. The body is known by its GM and radius: the Earth has WGS84, and one that is
/// not known has the central term alone. 0 threads take OpenMP's default.
GEOPURSUIT_API std::vector<double> predict(const Harmonics& harmonics,
                                           const Coordinates& coordinates,
                                           Quantity quantity = Quantity::potential,
                                           const Coordinates& second = {}, int threads = 0);

}  // namespace geopursuit
