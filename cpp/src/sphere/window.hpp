// The "exponential of a semicircle" of Barnett, Magland and af Klinteberg (2019), which
// interpolates from a twofold oversampled grid with an error of about 10^(1 - width).
#pragma once

#include <memory>

#include "support/compute.hpp"

namespace geopursuit {

class Window {
 public:
  static constexpr int narrow = 8;
  static constexpr int wide = 16;

  // The width is in grid cells, and one of those two.
  explicit Window(int width);
  // One that is made once in a process.
  static std::shared_ptr<const Window> of(int width);

  [[nodiscard]] int width() const { return width_; }

  // The Fourier transform, at a frequency in radians per cell.
  [[nodiscard]] double response(double frequency) const;

  // The weights of `Width` nodes, for a point that lies `fraction` past node Width / 2 - 1.
  template <int Width>
  GEOPURSUIT_VECTORIZED void weights(double fraction, double* result) const {
    const double argument = 2 * fraction - 1;
    const double squared = argument * argument;
    const double* polynomials = polynomials_.data();
    // The second half of the nodes mirrors the first, and differs in the sign of the odd powers.
    for (Index node = 0; node < Width / 2; node += 4) {
      const auto at = [&](Index power) GEOPURSUIT_VECTORIZED_LAMBDA {
        return quad_at(polynomials + power * Width + node);
      };
      Quad even = at(Width);
      Quad odd = at(Width + 1);
      for (Index power = Width - 2; power >= 0; power -= 2) {
        even = even * squared + at(power);
        odd = odd * squared + at(power + 1);
      }
      const Quad mirrored = even - argument * odd;
      store_quad(result + node, even + argument * odd);
      store_quad(result + Width - 4 - node,
                 Quad{mirrored[3], mirrored[2], mirrored[1], mirrored[0]});
    }
  }

 private:
  [[nodiscard]] double value(double distance) const;

  int width_;
  Matrix polynomials_;  // A row for each node and a column for each power.
  Vector distances_;    // A quadrature of half the window.
  Vector masses_;
};

}  // namespace geopursuit
