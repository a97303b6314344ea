/// Positions, and two grids of them.
#pragma once

#include <cstddef>
#include <vector>

#include "geopursuit/export.hpp"

namespace geopursuit {

inline constexpr double earth_radius = 6378136.3;   ///< Metres, as in EGM2008.
inline constexpr double earth_gm = 3.986004415e14;  ///< m^3/s^2, as in EGM2008.

/// Geocentric positions, in three arrays of equal length.
struct Coordinates {
  std::vector<double> longitude{};  ///< Degrees east.
  std::vector<double> latitude{};   ///< Degrees north, geocentric.
  std::vector<double> radius{};     ///< Metres from the centre.

  [[nodiscard]] std::size_t size() const { return longitude.size(); }
};

/// Nearly equidistant points: both poles, and rings 180 / gamma degrees apart. Gamma is from 1
/// to 10000.
GEOPURSUIT_API Coordinates reuter_grid(int gamma, double radius = earth_radius);

/// A Driscoll-Healy grid with both poles and both ends of the longitudes 0 to 360, row by row from
/// the north. The spacing is in degrees, at least 0.02, and must divide 180.
GEOPURSUIT_API Coordinates equiangular_grid(double spacing, double radius = earth_radius);

}  // namespace geopursuit
