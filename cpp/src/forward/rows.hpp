// The rows of the operator T, and the checks on what they are made from.
#pragma once

#include <span>
#include <vector>

#include "forward/coordinates_view.hpp"
#include "forward/quantity.hpp"
#include "sphere/transform.hpp"
#include "support/compute.hpp"

namespace geopursuit {

// One position for each row, in units of the reference radius.
struct Stations {
  Vector x;
  Vector y;
  Vector z;
  Vector radius;
  Vector weight;   // The sign, and the functional's scaling.
  Points north{};  // Unit vectors, unless the functional is radial.

  [[nodiscard]] Vector3 position(Index row) const { return {x[row], y[row], z[row]}; }
  [[nodiscard]] Points positions() const;
  // That part of a term's direction.
  [[nodiscard]] Vector3 horizontal(Index row, const Derivative& term) const;
  // To a point nearby. Its north goes along.
  void move(Index row, const Vector3& point, double new_weight);
};

// Rows of one quantity. A row is the sum over the ends: one, or two for a difference.
struct RowSet {
  Functional functional;
  std::vector<Stations> ends;

  [[nodiscard]] Index size() const { return ends.front().x.size(); }
  // Some of the rows, each times its factor.
  [[nodiscard]] RowSet subset(std::span<const Index> rows, const Vector& factors) const;
};

RowSet make_rows(const Compute& compute, const Coordinates& first, const Coordinates& second,
                 Observable quantity, const Body& body);

void check_positions(const CoordinatesView& first, const CoordinatesView& second,
                     Observable quantity);

}  // namespace geopursuit
