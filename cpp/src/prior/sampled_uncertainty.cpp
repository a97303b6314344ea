#include "prior/sampled_uncertainty.hpp"

#include <array>

#include "forward/spectral_operator.hpp"
#include "prior/file_constants.hpp"
#include "sphere/geometry.hpp"
#include "sphere/grids.hpp"
#include "sphere/legendre.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

// The variance that the quantity takes from unit coefficients of each degree at the radius 1.
Vector degree_gains(Observable quantity, const Functional& functional, Index count) {
  const auto spectral_factor = quantity->spectral_factor;
  Vector gains(count);
  for (int degree = 0; degree < count; ++degree) {
    gains[degree] = (2 * degree + 1) / (4 * pi) * functional.gain(degree) *
                    (spectral_factor != nullptr ? square(spectral_factor(degree)) : 1);
  }
  return gains;
}

// Of two ends, by the addition theorem. Below the sphere, what is omitted counts as on it.
double omitted_covariance(const Vector& terms, const Stations& one, const Stations& other,
                          Index row) {
  const double radii = one.radius[row] * other.radius[row];
  const double ratio = std::min(1 / radii, 1.0);
  const double cosine = one.position(row).dot(other.position(row)) / radii;
  double total = 0;
  double power = 1 / radii;
  double legendre = 1;
  double previous = 0;
  for (int degree = 0; degree < terms.size() && power > file_constants::negligible_damping;
       ++degree) {
    total += terms[degree] * power * legendre;
    power *= ratio;
    if (&one == &other) continue;
    previous = std::exchange(legendre, next_legendre(degree, cosine, legendre, previous));
  }
  return total;
}

// Half of the errors' variance on the ground lies below it.
int typical_degree(const SampledUncertainty& uncertainty, const Vector& gains) {
  Vector powers = Vector::Zero(gains.size());
  for (const Spectrum& error : uncertainty.errors) {
    for (int degree = degree_of(error); degree >= 0; --degree) {
      powers[degree] += gains[degree] * orders_of(error, degree).cwiseAbs2().mean();
    }
  }
  int degree = 0;
  for (double left = powers.sum() / 2; degree + 1 < powers.size() && left > powers[degree];)
    left -= powers[degree++];
  return std::max(degree, file_constants::least_typical_degree);
}

// High up, the errors of low degrees are left, and these cancel only at the very place of the data.
// So the step shrinks with the height.
Coordinates stepped(Coordinates points, const Eigen::Vector2d& direction, int degree,
                    double sphere) {
  for (std::size_t row = 0; row < points.size(); ++row) {
    const double step = degrees(file_constants::averaging_step / degree) *
                        std::pow(std::min(sphere / points.radius[row], 1.0), degree);
    double& latitude = points.latitude[row];
    points.longitude[row] +=
        direction.x() * step / std::max(std::cos(radians(latitude)), radians(step) + tiny);
    latitude += direction.y() * step;
    if (std::abs(latitude) <= 90) continue;
    latitude = std::copysign(180, latitude) - latitude;
    points.longitude[row] += 180;
  }
  return points;
}

// The second ends, turned as the first ones were.
Coordinates carried_along(Coordinates second, const Coordinates& from, const Coordinates& to) {
  for (std::size_t row = 0; row < second.size(); ++row) {
    const auto direction = [&](const Coordinates& points) {
      return direction_at(points.longitude[row], points.latitude[row]);
    };
    // Two reflections make the shortest turn.
    const Vector3 middle = (direction(from) + direction(to)).normalized();
    Vector3 point = direction(second);
    for (const Vector3& normal : {direction(from), middle}) point -= 2 * point.dot(normal) * normal;
    second.longitude[row] = longitude_of(point);
    second.latitude[row] = latitude_of(point);
  }
  return second;
}

}  // namespace

Vector omitted_variances(const Compute& compute, const Vector& omitted, const RowSet& rows,
                         Observable quantity) {
  const Vector terms =
      omitted.cwiseProduct(degree_gains(quantity, rows.functional, omitted.size()));
  const Stations& first = rows.ends.front();
  const Stations& second = rows.ends.back();
  Vector variances(rows.size());
  compute.for_each_range(rows.size(), block_capacity, [&](Index start, Index count) {
    double own = 0;
    for (Index row = start; row < start + count; ++row) {
      if (row == start || first.radius[row] != first.radius[row - 1]) {
        own = omitted_covariance(terms, first, first, row);
      }
      double total = own * square(first.weight[row]);
      if (rows.ends.size() == 2) {
        total += second.weight[row] *
                 (second.weight[row] * omitted_covariance(terms, second, second, row) +
                  2 * first.weight[row] * omitted_covariance(terms, first, second, row));
      }
      variances[row] = std::max(total, 0.0);
    }
  });
  return variances;
}

Spectrum rounded_error(Spectrum error) {
  for (double& value : error) {
    if (std::abs(value) < tiny) continue;
    // Both operands are exact for all but extreme sizes, so the result is the nearest to a decimal.
    const double decimals = file_constants::error_digits - std::ceil(std::log10(std::abs(value)));
    const double power = std::pow(10.0, std::abs(decimals));
    value = decimals > 0 ? std::round(value * power) / power : std::round(value / power) * power;
  }
  return error;
}

void check_uncertainty(const SampledUncertainty& uncertainty) {
  const auto check_spectrum = [](const char* name, const Spectrum& spectrum) {
    require_between(name, degree_of(spectrum), 0, highest_transform_degree);
    if (spectrum.size() != spectrum_size(degree_of(spectrum))) reject(name, " is not whole");
  };
  for (const Spectrum& error : uncertainty.errors)
    check_spectrum("the last degree of an error", error);
  check_spectrum("the last degree of the map", uncertainty.log_map);
  require_between<Index>("the number of omitted degrees", uncertainty.omitted.size(), 0,
                         highest_transform_degree + 1);
  for (const double variance : uncertainty.omitted)
    require_at_least("an omitted variance", variance, 0.0);
}

Spectrum coefficient_variances(const Compute& compute, const SampledUncertainty& uncertainty,
                               int max_degree) {
  const int map_degree = degree_of(uncertainty.log_map);
  const double mean_of_map = make_transform(compute, ReuterGrid(2 * map_degree + 2).directions(),
                                            map_degree, Accuracy::fast)
                                 ->synthesize(uncertainty.log_map)
                                 .array()
                                 .exp()
                                 .mean();
  Spectrum variances = Spectrum::Zero(spectrum_size(max_degree));
  for (const Spectrum& error : uncertainty.errors)
    variances += resized(error, max_degree).cwiseAbs2();
  for (int degree = 0; degree <= max_degree; ++degree) {
    const Vector own = orders_of(variances, degree);
    const double omitted = degree < uncertainty.omitted.size() ? uncertainty.omitted[degree] : 0;
    orders_of(variances, degree) = (own + own.reverse()).array() / 2 + mean_of_map * omitted;
  }
  return variances;
}

Vector standard_deviation(const Compute& compute, const SampledUncertainty& uncertainty,
                          const Coordinates& first, const Coordinates& second, Quantity quantity) {
  const Body& body = uncertainty.body;
  const RowSet rows = make_rows(compute, first, second, quantity, body);
  Vector variances = omitted_variances(compute, uncertainty.omitted, rows, quantity);
  variances.array() *= make_transform(compute, rows.ends.front().positions().colwise().normalized(),
                                      degree_of(uncertainty.log_map), Accuracy::fast)
                           ->synthesize(uncertainty.log_map)
                           .array()
                           .exp();
  int degree = 0;
  for (const Spectrum& error : uncertainty.errors) degree = std::max(degree, degree_of(error));
  const int typical =
      typical_degree(uncertainty, degree_gains(quantity, rows.functional, degree + 1));
  const auto spectral_factor = traits_of(quantity).spectral_factor;
  // A few samples would speckle a map, so each is also taken at the corners of a small square.
  const std::array<Eigen::Vector2d, 4> corners{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  for (const Eigen::Vector2d& corner : corners) {
    const Coordinates moved = stepped(first, corner, typical, body.radius);
    const Operator forward(
        compute, {make_rows(compute, moved, carried_along(second, first, moved), quantity, body)});
    const SpectralOperator transform(forward, degree, Accuracy::fast);
    for (const Spectrum& error : uncertainty.errors) {
      const Vector values = transform.apply(
          spectral_factor != nullptr ? scaled_by_degree(error, spectral_factor) : error);
      variances += values.cwiseAbs2() / corners.size();
    }
  }
  return variances.cwiseSqrt();
}

}  // namespace geopursuit
