// The planet or moon that a field belongs to, with its level ellipsoid and the normal gravitational
// potential GM / r (1 - sum J_2k (a / r)^2k P_2k).
#pragma once

#include <array>
#include <span>

namespace geopursuit {

// A rotating ellipsoid that is a level surface of its own gravity, or a sphere.
struct Ellipsoid {
  const char* body;  // Both names are empty for a body that is not known.
  const char* name;
  double semimajor_axis;
  double flattening;
  double gm;
  double angular_velocity;

  // In metres, at a geocentric latitude.
  [[nodiscard]] double radius_at(double sine_of_latitude) const;
};

std::span<const Ellipsoid> known_ellipsoids();

// The known body of about this radius, or null.
const Ellipsoid* ellipsoid_of_radius(double radius);

// For the end of a message: the likely cause of a radius below a sphere, or nothing.
const char* radius_hint(double radius, double sphere);

// The sphere that a field lives on.
struct Body {
  double radius;
  double gm;

  // That of the known body with this GM and about this size. For any other, the sphere itself.
  [[nodiscard]] Ellipsoid ellipsoid() const;
  [[nodiscard]] bool is_earth() const;
};

// The gravitation of a level ellipsoid is zonal and even. Above this degree, the Earth's is below
// rounding.
inline constexpr int normal_degree = 12;
using Zonals = std::array<double, normal_degree + 1>;

class NormalField {
 public:
  explicit NormalField(const Body& body);

  // The Stokes coefficients of order 0, for the body's own GM and radius.
  [[nodiscard]] const Zonals& zonals() const { return zonals_; }

  // In m/s^2, with the centrifugal part. The radius is in units of the body's.
  [[nodiscard]] double gravity(double radius, double sine_of_latitude) const;

 private:
  Body body_;
  double angular_velocity_;
  Zonals zonals_{};
};

}  // namespace geopursuit
