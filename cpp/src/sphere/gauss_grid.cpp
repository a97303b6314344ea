#include "sphere/gauss_grid.hpp"

#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"
#include "sphere/ring_transform.hpp"
#include "support/fourier.hpp"

namespace geopursuit {

GaussGrid::GaussGrid(const Compute& compute, int degree) : degree_(degree) {
  const Quadrature rule = gauss_legendre(degree + 1);
  const auto circle = Fourier::of(compute, Fourier::fast_length(2 * degree + 1));
  const Index around = circle->length();
  directions_.resize(3, around * (degree + 1));
  areas_.resize(directions_.cols());
  for (Index ring = 0; ring <= degree; ++ring) {
    const double height = rule.nodes[ring];
    const double width = std::sqrt((1 - height) * (1 + height));
    for (Index east = 0; east < around; ++east) {
      const std::complex<double> across = width * circle->root(east);
      directions_.col(ring * around + east) = Vector3(across.real(), across.imag(), height);
    }
    areas_.segment(ring * around, around)
        .setConstant(2 * pi / static_cast<double>(around) * rule.weights[ring]);
  }
  transform_ = std::make_unique<RingTransform>(compute, directions_, degree);
}

}  // namespace geopursuit
