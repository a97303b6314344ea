// The normal equations G c = b for the coefficients of fixed atoms, with backward elimination:
// without atom j, J rises by c_j^2 / (G^-1)_jj.
//
// With many rows the matrix comes from a sample of them. It only preconditions, so the solution is
// still that of all rows.
#pragma once

#include "atoms/expansion.hpp"
#include "sliding/objective.hpp"

namespace geopursuit {

// An expansion with its J.
struct ScoredExpansion {
  Expansion expansion;
  double objective;
};

class NormalEquations {
 public:
  NormalEquations(const WhitenedOperator& sample, const Penalty& penalty,
                  const Expansion& expansion, double regularization);

  // Makes the coefficients optimal, to within `tolerance` in J.
  void solve(const SlidingObjective& sliding_objective, double tolerance,
             ScoredExpansion& trial) const;

  // How much J would rise without each atom, the others' coefficients being optimal.
  [[nodiscard]] Vector removal_costs(const Expansion& expansion) const;

  // Removes atoms, cheapest first, while each costs less than `worth` and all less than `budget`.
  // Returns whether it removed any; the equations then are those of the rest.
  bool prune(Expansion& expansion, double worth, double budget);

  // The expansion without one atom, the others making up for it.
  [[nodiscard]] Expansion without(const Expansion& expansion, Index place) const;

 private:
  [[nodiscard]] Vector inverse_column(Index place) const;

  const Compute& compute_;
  Matrix gram_;
  Matrix root_;  // root' root is the inverse of the Gram matrix.
};

}  // namespace geopursuit
