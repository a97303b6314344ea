// The atoms of water: a sharp and a broad mass at each mascon, and an even layer over each region.
//
// They lie on the ellipsoid, so a coefficient of degree n has the factor (r / a)^n at the
// geocentric latitude (Ditmar 2018). In files of version 1 they lie on the sphere, with no layers,
// and broad ones are spread by their exact kernel.
#pragma once

#include <array>

#include "sphere/ring_transform.hpp"
#include "water/spreading.hpp"

namespace geopursuit {

// Weights and variances are one vector, shape after shape.
class Masses {
 public:
  enum Shape : Index { sharp, broad, layer };
  static constexpr std::array shapes{sharp, broad, layer};
  enum class Surface { sphere, ellipsoid };

  // The mascons must outlast it.
  Masses(const Compute& compute, const Mascons& mascons, Surface surface);
  static Index size_for(const Mascons& mascons, Surface surface);

  [[nodiscard]] const Mascons& mascons() const { return mascons_; }
  [[nodiscard]] Surface surface() const { return surface_; }
  [[nodiscard]] int degree() const { return mascons_.degree(); }
  [[nodiscard]] int map_degree() const;
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] auto of(Shape shape) const {
    const Index first = shape * mascons_.count();
    return Eigen::seqN(first, shape == layer ? size_ - first : mascons_.count());
  }
  // A number for each shape and region.
  [[nodiscard]] Index group_of(Index mass) const;
  // Of the mascons on the surface, over its semimajor axis squared.
  [[nodiscard]] Vector areas() const;

  // Sums over each mascon's neighbours in its region, as far as masses of a shape vary alike.
  [[nodiscard]] const SparseRows& smoother(Shape shape) const { return smoothers_[shape]; }
  // The same as a mean over their area.
  [[nodiscard]] Vector averaged(Shape shape, const Vector& values) const;

  // The mascons' weights that these of the masses add up to.
  [[nodiscard]] Vector on_mascons(const Vector& weights) const;
  // B and diag(v) B', for spectra of the data's degree or of the map's.
  [[nodiscard]] Spectrum image(const Vector& weights) const {
    return image(weights, for_data_, degree());
  }
  [[nodiscard]] Spectrum map(const Vector& weights) const {
    return image(weights, for_maps_, map_degree());
  }
  [[nodiscard]] Vector weigh(const Spectrum& spectrum, const Vector& variances) const;

  // The variance of a coefficient of this degree, for sharp and broad masses of the given variances
  // everywhere.
  [[nodiscard]] double power(int degree, const Eigen::Vector2d& variances) const;

 private:
  [[nodiscard]] double profile(Shape shape, int degree) const;
  [[nodiscard]] Spectrum image(const Vector& weights, const RingTransform& transform,
                               int degree) const;

  const Mascons& mascons_;
  Surface surface_;
  Index size_;
  Spreading spreading_;
  std::array<SparseRows, 2> smoothers_;
  Vector node_scales_;  // Areas on the surface over those of the directions.
  RingTransform for_data_;
  RingTransform for_maps_;
};

// The places of geodetic directions on the Earth's ellipsoid, over its semimajor axis.
Points on_ellipsoid(const Points& directions);

}  // namespace geopursuit
