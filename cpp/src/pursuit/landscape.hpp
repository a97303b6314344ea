// J and its slopes for expansions near the current one.
//
// Sources reach the data by closed forms, at a cost of sources times rows, or where that is cheaper
// through their spectrum, at a cost of sources plus rows. Only the change from the current
// expansion passes through a transform, so its small error hardly matters.
#pragma once

#include <memory>

#include "forward/sensitivity.hpp"
#include "forward/spectral_operator.hpp"
#include "search/approximation.hpp"

namespace geopursuit {

class Landscape {
 public:
  // J falls by twice the numerator A(d) for each unit of d that is added.
  struct Slopes {
    double objective;
    Vector atoms;              // A of each atom.
    Eigen::Matrix4Xd sources;  // A(K(x)) and its gradient, for each source of each atom.
  };

  Landscape(const Approximation& approximation, const Sensitivity& sensitivity);

  [[nodiscard]] Slopes at(const Expansion& expansion) const;

 private:
  struct Parts;

  [[nodiscard]] Vector image(const Parts& parts) const;

  const Operator& forward_;
  double regularization_;
  bool sources_by_spectrum_ = false;
  std::unique_ptr<SpectralOperator> transform_;
  Vector data_;
};

}  // namespace geopursuit
