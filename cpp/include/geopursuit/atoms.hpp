/// The trial functions. Each has unit L2 norm on the unit sphere. Angles are in degrees.
#pragma once

#include <compare>
#include <variant>

namespace geopursuit {

/// A real spherical harmonic, without the Condon-Shortley phase.
struct Harmonic {
  int degree = 0;  ///< 0 to 1800.
  int order = 0;   ///< -degree to degree. A negative order is the sine.

  auto operator<=>(const Harmonic&) const = default;
};

/// A band-limited function that is concentrated in a spherical cap.
struct Slepian {
  double longitude = 0;  ///< Of the cap's centre.
  double latitude = 90;
  double cap_radius = 45;  ///< 0.001 to 179.999.
  double spin = 0;         ///< Anticlockwise turn about the centre.
  int index = 0;           ///< 0 is the best concentrated of the (band_limit + 1)^2 functions.
  int band_limit = 5;      ///< 0 to 60.

  auto operator<=>(const Slepian&) const = default;
};

/// An Abel-Poisson kernel: a bump whose degree n has the weight scale^n.
struct Kernel {
  double longitude = 0;
  double latitude = 0;
  double scale = 0.5;  ///< 0 to 1 - 1e-9. The bump is about 1 - scale radians wide.

  auto operator<=>(const Kernel&) const = default;
};

/// An Abel-Poisson wavelet: a bump of zero mean whose degree n has the weight scale^n - scale^2n.
struct Wavelet {
  double longitude = 0;
  double latitude = 0;
  double scale = 0.5;  ///< 0.001 to 1 - 1e-9.

  auto operator<=>(const Wavelet&) const = default;
};

using Atom = std::variant<Harmonic, Slepian, Kernel, Wavelet>;

/// In the order of Atom's alternatives.
enum class Family { harmonic, slepian, kernel, wavelet };

inline Family family_of(const Atom& atom) { return static_cast<Family>(atom.index()); }

}  // namespace geopursuit
