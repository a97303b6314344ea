#include "sphere/grids.hpp"

#include <algorithm>

#include "sphere/geometry.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

// The place of a point on its ring, as a fraction of the circle.
double turn_of(Index point, Index count) {
  return count == 1 ? 0 : (static_cast<double>(point) + 0.5) / static_cast<double>(count);
}

void add_point(Coordinates& grid, double longitude, double latitude, double radius) {
  grid.longitude.push_back(longitude);
  grid.latitude.push_back(latitude);
  grid.radius.push_back(radius);
}

}  // namespace

Points directions_at(std::span<const double> longitude, std::span<const double> latitude) {
  Points directions(3, std::ssize(longitude));
  for (Index place = 0; place < directions.cols(); ++place) {
    directions.col(place) = direction_at(longitude[place], latitude[place]);
  }
  return directions;
}

ReuterGrid::ReuterGrid(int gamma, Equator equator) : gamma_(gamma) {
  for (int ring = 0; ring <= gamma; ++ring) {
    const int from_pole = std::min(ring, gamma - ring);
    Index count = 1;
    if (2 * ring == gamma) {
      // The formula gives an exact integer here, which rounding would push either way.
      count = 2 * gamma - (equator == Equator::one_short ? 1 : 0);
    } else if (from_pole > 0) {
      const double half_step =
          std::asin(std::sin(pi / 2 / gamma) / std::sin(pi * from_pole / gamma));
      count = static_cast<Index>(pi / half_step);
    }
    starts_.push_back(starts_.back() + count);
  }
}

Coordinates ReuterGrid::coordinates(double radius) const {
  Coordinates grid;
  for (int ring = 0; ring <= gamma_; ++ring) {
    for (Index point = 0; point < count_on(ring); ++point) {
      add_point(grid, 360 * turn_of(point, count_on(ring)), 90.0 * (gamma_ - 2 * ring) / gamma_,
                radius);
    }
  }
  return grid;
}

Points ReuterGrid::directions() const {
  const Coordinates grid = coordinates(1);
  return directions_at(grid.longitude, grid.latitude);
}

Vector ReuterGrid::resample(const Vector& values, const ReuterGrid& target) const {
  const auto along = [&](int ring, double turn) {
    const Index count = count_on(ring);
    const double place = (turn + 1) * static_cast<double>(count) - 0.5;
    const auto before = static_cast<Index>(place);
    return std::lerp(values[starts_[ring] + before % count],
                     values[starts_[ring] + (before + 1) % count], place - std::floor(place));
  };
  Vector result(target.size());
  for (int ring = 0; ring <= target.gamma_; ++ring) {
    const double place = static_cast<double>(ring) * gamma_ / target.gamma_;
    const int above = std::min(static_cast<int>(place), gamma_ - 1);
    for (Index point = 0; point < target.count_on(ring); ++point) {
      const double turn = turn_of(point, target.count_on(ring));
      result[target.starts_[ring] + point] =
          std::lerp(along(above, turn), along(above + 1, turn), place - above);
    }
  }
  return result;
}

Coordinates reuter_grid(int gamma, double radius) {
  require_between("gamma", gamma, 1, 10000);
  require_positive("radius", radius);
  return ReuterGrid(gamma).coordinates(radius);
}

Coordinates equiangular_grid(double spacing, double radius) {
  require_between("spacing", spacing, 0.02, 180.0);
  require_positive("radius", radius);
  const auto steps = static_cast<int>(std::lround(180 / spacing));
  if (std::abs(steps * spacing - 180) > 1e-6) {
    reject("spacing is ", spacing, ", but must divide 180 degrees");
  }
  Coordinates grid;
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= 2 * steps; ++column) {
      add_point(grid, 180.0 * column / steps, 90.0 * (steps - 2 * row) / steps, radius);
    }
  }
  return grid;
}

}  // namespace geopursuit
