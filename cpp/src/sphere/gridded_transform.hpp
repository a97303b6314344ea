// The transform for many scattered points, at a cost per point that does not depend on the degree.
//
// 1. |x|^n is expanded in Chebyshev polynomials of log |x|. Each term is a layer on the sphere.
// 2. A layer is synthesised on the coarsest equiangular grid that determines it.
// 3. Continued across the poles, it is a trigonometric polynomial on a torus. Two matrix products
//    resample it twice as finely and divide out the window's response.
// 4. Each point takes a windowed sum of the nodes around it, as in a non-uniform FFT.
#pragma once

#include <vector>

#include "sphere/ring_transform.hpp"
#include "sphere/window.hpp"

namespace geopursuit {

class GriddedTransform final : public Transform {
 public:
  GriddedTransform(const Compute& compute, const Points& points, int degree, Accuracy accuracy);

  [[nodiscard]] Vector synthesize(const Spectrum& spectrum) const override;
  [[nodiscard]] Spectrum adjoint(const Vector& values) const override;
  [[nodiscard]] double cost() const override { return cost_; }

  // Infinite where the layers would be too many or too large.
  static double cost_for(const Points& points, int degree, Accuracy accuracy);

 private:
  struct Site {
    double south;  // In fine cells from the first node that any point needs.
    double east;
    double level;  // The Chebyshev argument.
    Index origin;
  };

  void place_sites(const Points& points);
  void sort_sites();
  void for_each_layer(const std::function<void(Index)>& task) const;
  [[nodiscard]] Matrix resampling(Index first_node, Index nodes) const;
  [[nodiscard]] Index coarse_node(Index east, Index south) const;
  [[nodiscard]] Spectrum weighted(const Spectrum& spectrum, Index layer) const;

  template <int Width>
  void interpolate(const std::vector<Matrix>& layers, Index first, Index end, Vector& values) const;
  template <int Width>
  void spread(const Vector& values, Index first, Index end, std::vector<Matrix>& layers) const;

  Compute compute_;
  int degree_;
  double cost_;
  Index period_;  // Coarse nodes around a great circle.
  Window window_;
  RingTransform coarse_;
  Matrix radial_;  // The Chebyshev coefficients: a row for each degree, a column for each layer.
  Matrix southward_;
  Matrix eastward_;
  std::vector<Site> sites_;
  std::vector<Index> band_starts_;  // Sites are sorted into bands of latitude, one window high.
};

}  // namespace geopursuit
