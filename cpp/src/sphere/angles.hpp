// Trigonometry on four numbers at once, to within a few roundings. The standard library's would
// take most of the time that it takes to set a transform up.
#pragma once

#include <array>

#include "sphere/geometry.hpp"
#include "support/fourier.hpp"

namespace geopursuit {

// The series' coefficients stand from the lowest power on.
template <std::size_t Terms>
GEOPURSUIT_VECTORIZED Quad power_series(const std::array<double, Terms>& series, const Quad& x) {
  static_assert(Terms % 2 == 0);
  const Quad squared = x * x;
  Quad even = Quad{} + series[Terms - 2];
  Quad odd = Quad{} + series[Terms - 1];
  for (std::size_t term = Terms - 2; term > 0; term -= 2) {
    even = even * squared + series[term - 2];
    odd = odd * squared + series[term - 1];
  }
  return even + x * odd;
}

GEOPURSUIT_VECTORIZED Quad square_root(const Quad& x) {
  double roots[4];
  store_quad(roots, x);
#pragma omp simd
  for (double& root : roots) root = std::sqrt(root);
  return quad_at(roots);
}

// atan2(y, x).
GEOPURSUIT_VECTORIZED Quad angle_of(const Quad& y, const Quad& x) {
  // Taylor's series, for tangents up to that of pi / 8.
  static constexpr auto series = [] {
    std::array<double, 20> terms{};
    for (int term = 0; term < 20; ++term)
      terms[term] = (term % 2 == 0 ? 1.0 : -1.0) / (2 * term + 1);
    return terms;
  }();
  const Quad across = x < 0 ? -x : x;
  const Quad up = y < 0 ? -y : y;
  const Quad small = up < across ? up : across;
  const Quad large = up < across ? across : up;
  const auto is_turned = small > (std::numbers::sqrt2 - 1) * large;
  const Quad divisor = is_turned ? small + large : large;
  const Quad tangent = (is_turned ? small - large : small) / (divisor > 0 ? divisor : Quad{} + 1);
  Quad angle = tangent * power_series(series, tangent * tangent);
  angle = is_turned ? angle + pi / 4 : angle;
  angle = up > across ? pi / 2 - angle : angle;
  angle = x < 0 ? pi - angle : angle;
  return y < 0 ? -angle : angle;
}

// Up to this, phasor_of reduces an angle exactly.
inline constexpr double largest_phasor_angle = 1e12;

// The cosine and the sine of an angle in degrees.
GEOPURSUIT_VECTORIZED ComplexOf<Quad> phasor_of(const Quad& angle) {
  // Taylor's series of the cosine and of sin(x) / x, for angles up to pi / 4.
  static constexpr auto series = [] {
    std::array<std::array<double, 10>, 2> terms{};
    double term = 1;
    for (int power = 0; power < 20; ++power) {
      terms[power % 2][power / 2] = term;
      term /= power % 2 == 0 ? power + 1 : -power - 1;
    }
    return terms;
  }();
  constexpr double rounder = 0x1.8p52;  // Adding it leaves no bit for a fraction.
  const Quad quarters = (angle * (1.0 / 90) + rounder) - rounder;
  const Quad rest = (angle - 90 * quarters) * (pi / 180);
  const Quad cosine = power_series(series[0], rest * rest);
  const Quad sine = rest * power_series(series[1], rest * rest);
  const Quad quadrant = quarters - 4 * ((quarters * 0.25 + rounder) - rounder);  // From -2 to 2.
  const Quad size = quadrant < 0 ? -quadrant : quadrant;
  const Quad turn_cosine = 1 - size;
  const Quad turn_sine = quadrant * (2 - size);
  return ComplexOf<Quad>{cosine, sine} * ComplexOf<Quad>{turn_cosine, turn_sine};
}

}  // namespace geopursuit
