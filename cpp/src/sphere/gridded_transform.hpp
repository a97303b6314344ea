// Spherical harmonic synthesis by a non-uniform FFT, with Chebyshev interpolation in the radius.
// It serves many scattered points, at a cost per point that does not depend on the degree.
//
// 1. |x|^n is expanded in Chebyshev polynomials of |x|. Each term is a layer on the sphere.
// 2. A layer is synthesised on an equiangular grid, twice as fine as its degree needs.
// 3. Each point takes a windowed sum of the nodes around it, as in a non-uniform FFT.
#pragma once

#include <functional>
#include <memory>

#include "sphere/fine_grid.hpp"
#include "sphere/grid_sites.hpp"
#include "sphere/transform.hpp"
#include "sphere/window.hpp"

namespace geopursuit {

class GriddedTransform final : public Transform {
 public:
  GriddedTransform(const Compute& compute, const Points& points, int degree, Accuracy accuracy);

  [[nodiscard]] Vector synthesize(const Spectrum& spectrum) const override;
  [[nodiscard]] Spectrum adjoint(const Vector& values) const override;
  [[nodiscard]] double cost() const override;

  // Infinite where the layers would be too many or too large.
  static double cost_for(const Points& points, int degree, Accuracy accuracy);

 private:
  void for_each_layer(const std::function<void(Index)>& task) const;
  [[nodiscard]] Spectrum weighted(const Spectrum& spectrum, Index layer) const;

  template <int Width>
  void interpolate(const double* layers, Index first, Index end, double* values) const;
  template <int Width>
  void spread(const double* values, Index first, Index end, double* layers) const;

  Compute compute_;
  int degree_;
  std::shared_ptr<const Window> window_;
  NormRange norms_;
  Matrix radial_;  // The Chebyshev coefficients: a row for each degree, a column for each layer.
  Index layer_count_;
  GridSites sites_;
  FineGrid grid_;
};

}  // namespace geopursuit
