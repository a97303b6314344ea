#include "forward/quantity.hpp"

#include <array>

#include "sphere/geometry.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

constexpr double milligal = 1e-5;
constexpr double eotvos = 1e-9;
constexpr double gravitational_constant = 6.6743e-11;
constexpr double water_density = 1000;

// The load Love numbers k_n of PREM, from degree 0 (Han and Wahr 1995).
constexpr auto love_numbers = std::to_array<double>({
#include "forward/love_numbers.inc"
});

}  // namespace

Functional functional_of(Quantity quantity, const Body& body) {
  const double radius = body.radius;
  switch (quantity) {
    case Quantity::potential:
    case Quantity::potential_difference:
      return {};
    case Quantity::gravity_disturbance:
      return {.constant = 0, .linear = 1, .power = 1, .unit = 1 / (radius * milligal)};
    case Quantity::gravity_anomaly:
      return {.constant = -2, .linear = 1, .power = 1, .unit = 1 / (radius * milligal)};
    case Quantity::radial_gradient:
      return {.constant = 0,
              .linear = 1,
              .quadratic = 1,
              .power = 2,
              .unit = 1 / (square(radius) * eotvos)};
    case Quantity::geoid_height:  // Bruns' formula, with the gravity GM / r^2.
      return {.power = -2, .unit = square(radius) / body.gm};
    case Quantity::water_height:
      return {.unit = 1 / (4 * pi * gravitational_constant * water_density * radius)};
  }
  reject("quantity is ", static_cast<int>(quantity), ", which names none");
}

double loading_factor(int degree) {
  constexpr int last = love_numbers.size() - 1;
  // n k_n tends to a constant.
  const double love = degree <= last ? love_numbers[degree] : love_numbers[last] * last / degree;
  return (2 * degree + 1) / (1 + love);
}

std::string_view unit_of(Quantity quantity) {
  constexpr std::array units{"m^2/s^2", "m^2/s^2", "mGal", "mGal", "Eotvos", "m", "m"};
  return units.at(static_cast<std::size_t>(quantity));
}

bool can_be_fitted(Quantity quantity) {
  return quantity != Quantity::geoid_height && quantity != Quantity::water_height;
}

bool is_anomalous(Quantity quantity) {
  return !can_be_fitted(quantity) || quantity == Quantity::gravity_disturbance ||
         quantity == Quantity::gravity_anomaly;
}

}  // namespace geopursuit
