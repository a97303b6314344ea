#include "sphere/gauss_grid.hpp"

#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"

namespace geopursuit {

GaussGrid::GaussGrid(const Compute& compute, int degree) : degree_(degree) {
  const Quadrature rule = gauss_legendre(degree + 1);
  const Index around = Index{2} * (degree + 1);
  const double step = 2 * pi / static_cast<double>(around);
  directions_.resize(3, around * (degree + 1));
  areas_.resize(directions_.cols());
  for (Index node = 0; node < size(); ++node) {
    const double height = rule.nodes[node / around];
    const double width = std::sqrt(1 - square(height));
    const double angle = step * static_cast<double>(node % around);
    directions_.col(node) << width * std::cos(angle), width * std::sin(angle), height;
    areas_[node] = step * rule.weights[node / around];
  }
  transform_ = std::make_unique<RingTransform>(compute, directions_, degree);
}

}  // namespace geopursuit
