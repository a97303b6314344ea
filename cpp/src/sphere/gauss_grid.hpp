// Gauss-Legendre quadrature on the sphere, sum area_i f(x_i), with L + 1 rings of at least 2 L + 1
// points: the coarsest on which products of two fields of degree L are integrated exactly.
#pragma once

#include "sphere/transform.hpp"

namespace geopursuit {

class GaussGrid {
 public:
  GaussGrid(const Compute& compute, int degree);

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] Index size() const { return areas_.size(); }
  [[nodiscard]] double cost() const { return transform_->cost(); }
  [[nodiscard]] const Points& directions() const { return directions_; }
  // They sum to 4 pi.
  [[nodiscard]] const Vector& areas() const { return areas_; }

  [[nodiscard]] Vector synthesize(const Spectrum& spectrum) const {
    return transform_->synthesize(spectrum);
  }
  // Of values times areas, it is their spectrum.
  [[nodiscard]] Spectrum adjoint(const Vector& values) const { return transform_->adjoint(values); }

 private:
  int degree_;
  Points directions_;
  Vector areas_;
  std::unique_ptr<const Transform> transform_;
};

}  // namespace geopursuit
