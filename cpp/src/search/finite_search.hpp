// The greedy step of RFMP and ROFMP (Schneider and Michel 2022), argmax A(d)^2 / B(d), over a
// finite dictionary. Safe screening finds it without a data-by-dictionary matrix.
//
// Transforms give A and B of every atom up to the error of cutting its spectrum off. That error has
// a bound, hence so has each gain. Atoms are then evaluated exactly, by falling bound, until no
// bound exceeds the best gain. So the choice is that of exhaustive evaluation.
#pragma once

#include <vector>

#include "search/atom_search.hpp"
#include "search/spectral_view.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {

class FiniteSearch final : public AtomSearch {
 public:
  FiniteSearch(const Problem& problem, Dictionary atoms, bool iterative = false);

  Candidate propose(const Approximation& approximation, int step) override;

  // Indexed by family.
  std::vector<Candidate> best_of_each_family(const Approximation& approximation);

 private:
  void prepare_screening(const Problem& problem);
  // The values on every atom of a functional that is given on the harmonics.
  [[nodiscard]] Vector evaluate(const Spectrum& functional) const {
    return functional_of(fields_, sources_->synthesize(functional), functional);
  }
  void follow_basis(const Approximation& approximation);
  Vector upper_bounds(const Approximation& approximation);
  template <class Allowed>
  Candidate best_allowed(const Approximation& approximation, const Vector& bounds,
                         const Allowed& allowed) const;

  Dictionary atoms_;
  std::vector<Field> fields_;
  bool iterative_;

  // All of this is absent for a dictionary so small that exhaustive evaluation is quicker.
  std::unique_ptr<SpectralView> view_;
  std::unique_ptr<RingTransform> sources_;
  struct Norms {
    Eigen::ArrayXd image;
    Eigen::ArrayXd penalty;
  };
  Norms whole_;
  Norms projected_;
  Norms tails_;  // Of the part above the view's degree.
  double largest_tail_share_ = 0;
  Index cycle_ = -1;
  Index members_seen_ = 0;
};

}  // namespace geopursuit
