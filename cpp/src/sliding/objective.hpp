// The Tikhonov functional J = |y - T f|^2 + lambda |f|^2, and its gradient by the adjoint
// method, for expansions near the current one.
//
// Sources reach the data by closed forms, at a cost of sources times rows, or where that is cheaper
// through their spectrum, at a cost of sources plus rows. Only the change from the current
// expansion passes through a transform, so its small error hardly matters.
//
// A sketch goes further: the part of J that is linear in the change comes from all rows, once, and
// the quadratic part from a sample. Its cost then does not depend on the number of rows.
#pragma once

#include <memory>

#include "greedy/approximation.hpp"

namespace geopursuit {

class SlidingObjective {
 public:
  // J falls by twice the numerator A(d) for each unit of d that is added.
  struct Slopes {
    double objective;
    Vector atoms;              // A of each atom.
    Eigen::Matrix4Xd sources;  // A(K(x)) and its gradient, for each source of each atom.
  };

  // No expansion may have terms above `degree` and above those of the current one.
  // With a sample, J is sketched if the spectra are short enough.
  explicit SlidingObjective(const Approximation& approximation, int degree = 0,
                            const WhitenedOperator* sample = nullptr);

  [[nodiscard]] bool is_sketch() const { return linear_part_.size() > 0; }

  [[nodiscard]] Slopes at(const Expansion& expansion) const;

 private:
  struct Parts;

  void choose_transform(double sources, int term_degree, int full_degree);
  [[nodiscard]] Vector image(const Parts& parts) const;

  const WhitenedOperator* forward_;
  const Penalty& penalty_;
  double regularization_;
  bool sources_by_spectrum_ = false;
  std::unique_ptr<WhitenedTransform> transform_;
  int degree_ = 0;
  Vector data_;
  Spectrum linear_part_;
  double constant_part_ = 0;
};

}  // namespace geopursuit
