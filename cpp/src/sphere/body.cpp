#include "sphere/body.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/linear_algebra.hpp"

namespace geopursuit {
namespace {

// The constants of the package boule, under its names; a test compares them. A triaxial body is the
// sphere of its mean radius.
constexpr auto ellipsoids = std::to_array<Ellipsoid>({
    {"earth", "WGS84", 6378137, 1 / 298.257223563, 3.986004418e14, 7.292115e-5},
    {"moon", "Moon2015", 1737151, 0, 4.90280007e12, 2.6617073e-6},
    {"mars", "Mars2009", 3395428, 0.005227617843759314, 4.2828372e13, 7.0882181e-5},
    {"venus", "Venus2015", 6051878, 0, 3.24858592e14, -2.9924e-7},
    {"mercury", "Mercury2024", 2439472.7, 0, 22031815411154.895, 1.2400141739494342e-6},
    {"vesta", "Vesta2017", 278556, 0.17459684946653456, 1.7288e10, 3.267e-4},
    {"io", "Io2024", 1821549, 0, 5.95991e12, 4.125530833185668e-5},
    {"europa", "Europa2024", 1560666, 0, 3.20272e12, 2.0627660016976607e-5},
    {"ganymede", "Ganymede2024", 2632913, 0, 9887804180701.826, 1.0162973632136227e-5},
    {"callisto", "Callisto2024", 2410300, 0, 7.179292e12, 4.357108150919352e-6},
    {"titan", "Titan2024", 2574733, 0, 8.9781383e12, 4.56067789167356e-6},
    {"enceladus", "Enceladus2024", 251959, 0, 7.210443e9, 5.3073338876632056e-5},
    {"pluto", "Pluto2024", 1188300, 0, 8.696e11, 1.1385591834674098e-5},
});

// Models of one body differ by less in GM, and may choose their sphere freely within its relief.
// Two bodies differ by more.
constexpr double same_gm = 0.005;
constexpr double same_size = 0.15;
// Callisto and Mercury differ by 1.2 %.
constexpr double same_radius = 0.006;

bool is_near(double value, double other, double share) {
  return std::abs(value / other - 1) < share;
}

// Heiskanen and Moritz 1967, equations 2-58 and 2-90. The series of q0 avoids its cancellation.
double dynamic_form_factor(const Ellipsoid& ellipsoid, double squared_eccentricity) {
  const double second = squared_eccentricity / (1 - squared_eccentricity);
  const double semiminor_axis = ellipsoid.semimajor_axis * (1 - ellipsoid.flattening);
  const double spin =
      square(ellipsoid.angular_velocity * ellipsoid.semimajor_axis) * semiminor_axis / ellipsoid.gm;
  double q0_over_eccentricity = 0;
  for (int k = 60; k >= 1; --k) {
    q0_over_eccentricity -= 2 * k * std::pow(-second, k) / ((2 * k + 1) * (2 * k + 3));
  }
  return squared_eccentricity / 3 * (1 - 2 * spin / (15 * q0_over_eccentricity));
}

}  // namespace

std::span<const Ellipsoid> known_ellipsoids() { return ellipsoids; }

const Ellipsoid* ellipsoid_of_radius(double radius) {
  for (const Ellipsoid& each : ellipsoids) {
    if (is_near(radius, each.semimajor_axis, same_radius)) return &each;
  }
  return nullptr;
}

const char* radius_hint(double radius, double sphere) {
  constexpr double within_relief = 0.99;
  if (radius > within_relief * sphere) {
    return ". The ground lies below the sphere towards the poles: fit by 'collocation' without a "
           "'reference_radius', or give one under the lowest point";
  }
  // Low orbits are a few per cent of a radius high. A value above this share is more likely the
  // radius of a smaller body.
  constexpr double highest_height = 0.2;
  if (radius < highest_height * sphere) {
    return ". A radius is in metres from the centre: a height given as a radius is the usual cause";
  }
  return ". For data of another body, give the option 'body' or 'reference_radius'";
}

double Ellipsoid::radius_at(double sine_of_latitude) const {
  return semimajor_axis /
         std::sqrt(1 + (1 / square(1 - flattening) - 1) * square(sine_of_latitude));
}

Ellipsoid Body::ellipsoid() const {
  for (const Ellipsoid& each : ellipsoids) {
    if (is_near(gm, each.gm, same_gm) && is_near(radius, each.semimajor_axis, same_size)) {
      return each;
    }
  }
  return {"", "", radius, 0, gm, 0};
}

bool Body::is_earth() const { return ellipsoid().body == ellipsoids.front().body; }

// Heiskanen and Moritz 1967, equation 2-92.
NormalField::NormalField(const Body& body) : body_(body) {
  const Ellipsoid ellipsoid = body.ellipsoid();
  angular_velocity_ = ellipsoid.angular_velocity;
  zonals_[0] = ellipsoid.gm / body.gm;
  if (ellipsoid.flattening == 0) return;
  const double squared_eccentricity = ellipsoid.flattening * (2 - ellipsoid.flattening);
  const double j2 = dynamic_form_factor(ellipsoid, squared_eccentricity);
  for (int degree = 2; degree <= normal_degree; degree += 2) {
    const int k = degree / 2;
    const double zonal = 3 * std::pow(-squared_eccentricity, k) / ((degree + 1) * (degree + 3)) *
                         (1 - k + 5 * k * j2 / squared_eccentricity);
    zonals_[degree] = zonals_[0] * zonal / std::sqrt(2 * degree + 1) *
                      std::pow(ellipsoid.semimajor_axis / body.radius, degree);
  }
}

double NormalField::gravity(double radius, double sine_of_latitude) const {
  const double sine = sine_of_latitude;
  // The potential's derivatives in the radius and in the sine, by Legendre's recurrences.
  double downward = 0;
  double by_sine = 0;
  double legendre = 1;
  double previous = 0;
  double slope = 0;
  double power = body_.gm / square(body_.radius * radius);
  for (int degree = 0; degree <= normal_degree; ++degree) {
    if (zonals_[degree] != 0) {
      const double term = power * zonals_[degree] * std::sqrt(2 * degree + 1);
      downward += term * (degree + 1) * legendre;
      by_sine += term * slope;
    }
    slope = sine * slope + (degree + 1) * legendre;
    previous = std::exchange(
        legendre, ((2 * degree + 1) * sine * legendre - degree * previous) / (degree + 1));
    power /= radius;
  }
  const double spin = square(angular_velocity_) * body_.radius * radius;
  const double squared_cosine = std::max(0.0, 1 - square(sine));
  return std::sqrt(square(downward - spin * squared_cosine) +
                   squared_cosine * square(by_sine - spin * sine));
}

}  // namespace geopursuit
