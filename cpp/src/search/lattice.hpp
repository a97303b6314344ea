// A grid search for the largest gain A(d)^2 / (|T d|^2 + lambda |d|^2), with non-maximum
// suppression. Kernels and wavelets lie on shells of Reuter grids, and one synthesis ranks them
// all. The shells and their spacing follow from what the data and lambda resolve.
#pragma once

#include <memory>
#include <vector>

#include "greedy/approximation.hpp"
#include "problem/problem.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {

class Lattice {
 public:
  Lattice(const Problem& problem, std::vector<Family> families, double regularization);

  // The band limit that the top shell needs.
  [[nodiscard]] int degree() const { return degree_; }

  // For each family, up to `count` of the best atoms that lie well apart, with estimated gains.
  [[nodiscard]] std::vector<Candidate> peaks(const Spectrum& numerators, double regularization,
                                             Index count) const;

 private:
  struct Shell {
    Family family;
    double scale;
    double width;
    Points directions;
    Vector image_norms;
    double penalty;
    Index first_source;  // A wavelet's inner sources follow its outer ones.
  };

  Compute compute_;
  std::vector<Family> families_;
  std::vector<Shell> shells_;
  int degree_ = 0;
  std::unique_ptr<RingTransform> sources_;
};

}  // namespace geopursuit
