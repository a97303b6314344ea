// Solid harmonics R_nm(x) = |x|^n Y_nm(x / |x|), which are polynomials in x, y and z:
//
//   R_mm = sectoral_factor(m) * (Re or Im) (x + i y)^m
//   R_nm = a_nm z R_n-1,m - (a_nm / a_n-1,m) |x|^2 R_n-2,m,    a_nm^2 = (4 n^2 - 1) / (n^2 - m^2)
//
// The form needs no angles, so the poles and the centre are ordinary points.
#pragma once

#include <array>
#include <cmath>

#include "sphere/spectrum.hpp"
#include "support/linear_algebra.hpp"

namespace geopursuit {

// Above this, (x + i y)^m underflows where the harmonic is not yet negligible.
inline constexpr int highest_unscaled_degree = 1800;

// Legendre's polynomial of the next degree, from those of this one and the one before (Bonnet).
inline double next_legendre(int degree, double cosine, double current, double previous) {
  return ((2 * degree + 1) * cosine * current - degree * previous) / (degree + 1);
}

double sectoral_factor(int order);
// Its ratio to that of the order before.
double sectoral_step(int order);

inline double recurrence_factor(int degree, int order) {
  return std::sqrt((4 * square(degree) - 1) / (square(degree) - square(order)));
}

// Every R_nm at a point.
Spectrum solid_harmonics(const Vector3& point, int degree);

// The gradient of one R_nm, from the values of all of one degree less.
Vector3 solid_gradient(const Spectrum& values, int degree, int order);

// The spectra of the derivatives in x, y and z of sum f_nm R_nm.
std::array<Spectrum, 3> differentiate(const Spectrum& spectrum);

// The same of sum f_nm Y_nm / |x|^(n + 1). They have one degree more.
std::array<Spectrum, 3> differentiate_outside(const Spectrum& spectrum);

struct Quadrature {
  Vector nodes;
  Vector weights;
};

// On [-1, 1].
Quadrature gauss_legendre(int count);

}  // namespace geopursuit
