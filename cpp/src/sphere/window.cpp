#include "sphere/window.hpp"

#include <array>

#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"
#include "support/decompositions.hpp"
#include "support/kept.hpp"

namespace geopursuit {

Window::Window(int width) : width_(width) {
  const int terms = width + 2;
  Matrix powers(terms, terms);
  Matrix samples(terms, width);
  for (int row = 0; row < terms; ++row) {
    const double argument = std::cos(pi * (row + 0.5) / terms);
    for (int power = 0; power < terms; ++power) powers(row, power) = std::pow(argument, power);
    for (int node = 0; node < width; ++node) {
      samples(row, node) = value((argument + width - 1) / 2 - node);
    }
  }
  polynomials_ = solve_square(powers, samples).transpose();

  const Quadrature rule = gauss_legendre(4 * width);
  distances_ = rule.nodes.tail(2 * width) * (width / 2.0);
  masses_ = rule.weights.tail(2 * width) * width;
  for (Index node = 0; node < masses_.size(); ++node) masses_[node] *= value(distances_[node]);
}

std::shared_ptr<const Window> Window::of(int width) {
  static std::array<std::atomic<const Window*>, 2> kept;
  return keep_once(kept[width == wide ? 1 : 0], width);
}

double Window::value(double distance) const {
  return std::exp(2.3 * width_ * (std::sqrt(1 - square(2 * distance / width_)) - 1));
}

double Window::response(double frequency) const {
  return masses_.dot((frequency * distances_).array().cos().matrix());
}

}  // namespace geopursuit
