#include "forward/rows.hpp"

#include <algorithm>
#include <random>

#include "sphere/geometry.hpp"
#include "support/errors.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

template <class Rule>
void require_each(std::string_view name, const std::vector<double>& values, const Rule& holds,
                  std::string_view rule) {
  const auto bad = std::ranges::find_if_not(values, holds);
  if (bad != values.end()) {
    reject(name, " is ", *bad, " in row ", bad - values.begin(), ", but must be ", rule);
  }
}

void require_length(std::string_view name, const std::vector<double>& values, std::size_t length) {
  if (values.size() != length) {
    reject(name, " has ", values.size(), " entries but longitude has ", length,
           ": they must have equal lengths");
  }
}

bool is_finite(double value) { return std::isfinite(value); }
bool is_positive(double value) { return std::isfinite(value) && value > 0; }
bool is_latitude(double value) { return std::abs(value) <= 90; }

void check_coordinates(const std::string& prefix, const Coordinates& points, std::size_t length) {
  require_length(prefix + "longitude", points.longitude, length);
  require_length(prefix + "latitude", points.latitude, length);
  require_length(prefix + "radius", points.radius, length);
  require_each(prefix + "longitude", points.longitude, is_finite, "finite");
  require_each(prefix + "latitude", points.latitude, is_latitude, "from -90 to 90 degrees");
  require_each(prefix + "radius", points.radius, is_positive,
               "finite and positive: it is the distance from the centre in metres, not a height");
}

Stations make_stations(const Compute& compute, const Coordinates& points,
                       const Functional& functional, double radius, double sign) {
  const auto count = static_cast<Index>(points.size());
  Stations stations{Vector(count), Vector(count), Vector(count), Vector(count), Vector(count)};
  compute.for_each_range(count, 4096, [&](Index first, Index size) {
    for (Index row = first; row < first + size; ++row) {
      const double ratio = points.radius[row] / radius;
      const Vector3 position = ratio * direction_at(points.longitude[row], points.latitude[row]);
      stations.x[row] = position.x();
      stations.y[row] = position.y();
      stations.z[row] = position.z();
      stations.radius[row] = ratio;
      stations.weight[row] = sign * functional.unit / std::pow(ratio, functional.power);
    }
  });
  return stations;
}

}  // namespace

RowSet make_rows(const Compute& compute, const Coordinates& first, const Coordinates& second,
                 Quantity quantity, const Body& body) {
  RowSet rows{functional_of(quantity, body), {}};
  rows.ends.push_back(make_stations(compute, first, rows.functional, body.radius, 1));
  if (quantity == Quantity::potential_difference) {
    rows.ends.push_back(make_stations(compute, second, rows.functional, body.radius, -1));
  }
  return rows;
}

// One draw from each of `count` strata of equal squared weight. A fixed stride could fall in step
// with a grid's rows or an orbit's period.
RowSet thinned(const RowSet& rows, Index count) {
  const Vector& weights = rows.ends.front().weight;
  const double stratum = weights.squaredNorm() / static_cast<double>(count);
  if (rows.size() <= count || stratum == 0) return rows;
  std::mt19937 random(1);
  const auto draw_in = [&](double index) {
    return (index + std::ldexp(static_cast<double>(random()), -32)) * stratum;
  };
  std::vector<Index> chosen;
  std::vector<double> factors;
  double drawn = 0;
  double next = draw_in(drawn);
  double passed = 0;
  for (Index row = 0; row < rows.size(); ++row) {
    passed += square(weights[row]);
    const double before = drawn;
    while (next < passed) next = draw_in(++drawn);
    if (drawn == before) continue;
    chosen.push_back(row);
    factors.push_back(std::sqrt((drawn - before) * stratum) / std::abs(weights[row]));
  }
  RowSet sample{rows.functional, {}};
  for (const Stations& end : rows.ends) {
    sample.ends.push_back(
        {end.x(chosen), end.y(chosen), end.z(chosen), end.radius(chosen),
         end.weight(chosen).cwiseProduct(Vector::Map(factors.data(), std::ssize(factors)))});
  }
  return sample;
}

void check_positions(const Coordinates& first, const Coordinates& second, Quantity quantity) {
  check_coordinates("", first, first.size());
  if (quantity == Quantity::potential_difference) {
    if (second.size() == 0 && first.size() > 0) {
      reject("second is missing: a potential_difference needs the second position of each row");
    }
    check_coordinates("second ", second, first.size());
  } else if (second.size() > 0) {
    reject("second is given, but only a potential_difference has one, not ", name_of(quantity));
  }
}

void check_observations(const Observations& observations) {
  if (observations.values.empty()) reject("values is empty: there are no data to fit");
  if (!can_be_fitted(observations.quantity)) {
    reject("quantity is '", name_of(observations.quantity), "', which can only be predicted");
  }
  const std::size_t length = observations.coordinates.size();
  check_positions(observations.coordinates, observations.second, observations.quantity);
  require_length("values", observations.values, length);
  require_each("values", observations.values, is_finite, "finite");
  if (observations.sigma.empty()) return;
  require_length("sigma", observations.sigma, length);
  require_each("sigma", observations.sigma, is_positive, "finite and positive");
}

void require_above(const Coordinates& first, const Coordinates& second, double lowest,
                   std::string_view reason) {
  const auto is_above = [&](double radius) { return radius > lowest; };
  const std::string rule = message(
      reason,
      ". A radius is in metres from the centre: a height given as a radius is the usual cause");
  require_each("radius", first.radius, is_above, rule);
  require_each("second radius", second.radius, is_above, rule);
}

}  // namespace geopursuit
