#pragma once

#include <span>

#include "geopursuit/coordinates.hpp"

namespace geopursuit {

// Coordinates in arrays that someone else owns, so that a prediction need not copy them.
struct CoordinatesView {
  using Column = std::span<const double>;

  CoordinatesView() = default;
  CoordinatesView(Column longitude, Column latitude, Column radius)
      : longitude(longitude), latitude(latitude), radius(radius) {}
  // NOLINTNEXTLINE(misc-explicit-constructor): a view stands in for its owner, as a span does.
  CoordinatesView(const Coordinates& owner)
      : CoordinatesView(owner.longitude, owner.latitude, owner.radius) {}

  [[nodiscard]] std::size_t size() const { return longitude.size(); }
  [[nodiscard]] Coordinates copy() const {
    return {{longitude.begin(), longitude.end()},
            {latitude.begin(), latitude.end()},
            {radius.begin(), radius.end()}};
  }

  Column longitude;
  Column latitude;
  Column radius;
};

}  // namespace geopursuit
