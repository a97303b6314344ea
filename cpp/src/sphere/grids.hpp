// Reuter's grid (Schneider and Michel 2022), whose points lie about pi / gamma apart.
#pragma once

#include <span>
#include <vector>

#include "geopursuit/coordinates.hpp"
#include "sphere/transform.hpp"

namespace geopursuit {

// Of places in degrees.
Points directions_at(std::span<const double> longitude, std::span<const double> latitude);

// Rings at equal steps of latitude, each with equally spaced points, from north to south.
class ReuterGrid {
 public:
  // Schneider and Michel's grids of gamma 10 and 60 lack one point on the equator.
  enum class Equator { full, one_short };

  explicit ReuterGrid(int gamma, Equator equator = Equator::full);

  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] Coordinates coordinates(double radius) const;
  [[nodiscard]] Points directions() const;

  // Interpolates values on this grid linearly to the points of another.
  [[nodiscard]] Vector resample(const Vector& values, const ReuterGrid& target) const;

 private:
  [[nodiscard]] Index count_on(int ring) const { return starts_[ring + 1] - starts_[ring]; }

  int gamma_;
  std::vector<Index> starts_{0};
};

}  // namespace geopursuit
