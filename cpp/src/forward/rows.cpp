#include "forward/rows.hpp"

#include "sphere/geometry.hpp"
#include "support/columns.hpp"
#include "support/errors.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

constexpr auto is_latitude = [](double value) { return std::abs(value) <= 90; };

void check_coordinates(const std::string& prefix, const CoordinatesView& points,
                       std::size_t length) {
  require_length(prefix + "longitude", points.longitude, length);
  require_length(prefix + "latitude", points.latitude, length);
  require_length(prefix + "radius", points.radius, length);
  require_each(prefix + "longitude", points.longitude, is_finite, "finite");
  require_each(prefix + "latitude", points.latitude, is_latitude, "from -90 to 90 degrees");
  require_each(prefix + "radius", points.radius, is_positive,
               "finite and positive: it is the distance from the centre in metres, not a height");
}

// At a pole, the longitude says which way is north.
Vector3 heading_at(Heading heading, double longitude, double latitude) {
  return heading == Heading::north ? direction_at(longitude, latitude + 90)
                                   : direction_at(longitude + 90, 0);
}

Stations make_stations(const Compute& compute, const Coordinates& points,
                       const Functional& functional, const Body& body, double sign) {
  const NormalField normal(body);
  const auto count = static_cast<Index>(points.size());
  Stations stations{Vector(count), Vector(count), Vector(count), Vector(count), Vector(count)};
  if (functional.heading != Heading::none) stations.headings.resize(3, count);
  compute.for_each_range(count, 4096, [&](Index first, Index size) {
    for (Index row = first; row < first + size; ++row) {
      const double ratio = points.radius[row] / body.radius;
      const Vector3 position = ratio * direction_at(points.longitude[row], points.latitude[row]);
      stations.x[row] = position.x();
      stations.y[row] = position.y();
      stations.z[row] = position.z();
      stations.radius[row] = ratio;
      stations.weight[row] = sign * functional.unit / std::pow(ratio, functional.power);
      if (functional.heading != Heading::none) {
        stations.headings.col(row) =
            heading_at(functional.heading, points.longitude[row], points.latitude[row]);
      }
      if (functional.over_normal_gravity) {
        stations.weight[row] /= normal.gravity(ratio, position.z() / ratio);
      }
    }
  });
  return stations;
}

}  // namespace

Points Stations::positions() const {
  Points points(3, x.size());
  points << x.transpose(), y.transpose(), z.transpose();
  return points;
}

RowSet RowSet::subset(std::span<const Index> rows, const Vector& factors) const {
  RowSet chosen{functional, {}};
  for (const Stations& end : ends) {
    chosen.ends.push_back({end.x(rows), end.y(rows), end.z(rows), end.radius(rows),
                           end.weight(rows).cwiseProduct(factors)});
  }
  return chosen;
}

RowSet make_rows(const Compute& compute, const Coordinates& first, const Coordinates& second,
                 Quantity quantity, const Body& body) {
  RowSet rows{traits_of(quantity).functional(body), {}};
  rows.ends.push_back(make_stations(compute, first, rows.functional, body, 1));
  if (traits_of(quantity).is_difference) {
    rows.ends.push_back(make_stations(compute, second, rows.functional, body, -1));
  }
  return rows;
}

void check_positions(const CoordinatesView& first, const CoordinatesView& second,
                     Quantity quantity) {
  check_coordinates("", first, first.size());
  if (traits_of(quantity).is_difference) {
    if (second.size() == 0 && first.size() > 0) {
      reject("second is missing: a potential_difference needs the second position of each row");
    }
    check_coordinates("second ", second, first.size());
  } else if (second.size() > 0) {
    reject("second is given, but only a potential_difference has one, not ", name_of(quantity));
  }
}

}  // namespace geopursuit
