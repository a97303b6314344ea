// Nonlinear least squares for J = |y - T f|^2 + lambda |f|^2 in the atoms' centres and
// coefficients, by L-BFGS (Nocedal 1980) under a Gauss-Newton preconditioner.
//
// One slide: move all kernels and wavelets downhill together, make the coefficients optimal, and
// drop the atoms that are worth less than a new one would be.
#pragma once

#include <functional>

#include "problem/problem.hpp"
#include "search/atom_search.hpp"
#include "sliding/motion.hpp"
#include "sliding/normal_equations.hpp"
#include "sliding/objective.hpp"
#include "sliding/tuning.hpp"

namespace geopursuit {

// With very many rows, a slide on the way needs only a sketch of J.
enum class Effort { on_the_way, final };

class Refiner {
 public:
  // An atom must lower J by `worth` to stay, and dropping atoms must leave J below `ceiling`.
  Refiner(const Approximation& approximation, double worth, double ceiling, Effort effort);

  [[nodiscard]] bool is_sketch() const { return sliding_objective_.is_sketch(); }

  [[nodiscard]] ScoredExpansion relax(const Expansion& start) const;

  // No slide leads out of the local minima below, so each is a trial that is kept if it pays.

  // A wavelet with some deep atoms can mimic a kernel, and the reverse.
  void swap_families(ScoredExpansion& trial, const Repertoire& repertoire) const;
  // Deep kernels and wavelets can mimic low harmonics.
  void replace_deep_atoms(ScoredExpansion& trial, const Repertoire& repertoire,
                          Index most_atoms) const;
  // Two atoms that share one source are each needed until the other moves into its place. Tries the
  // `count` cheapest atoms, and returns whether one went.
  bool merge(ScoredExpansion& trial, Index count,
             const std::function<double(const Field&)>& worth_of) const;

 private:
  [[nodiscard]] double budget(const ScoredExpansion& trial) const {
    return tuning::dropping_budget * (ceiling_ - trial.objective);
  }
  [[nodiscard]] ScoredExpansion move(const Expansion& start) const;
  [[nodiscard]] Matrix whitening(const Motion& motion) const;
  // Returns whether it dropped atoms.
  bool refit(ScoredExpansion& trial, double worth) const;
  void keep_better(ScoredExpansion& trial, ScoredExpansion other) const;

  const Problem& problem_;
  double regularization_;
  double worth_;
  double ceiling_;
  WhitenedOperator sample_;
  SlidingObjective sliding_objective_;
};

}  // namespace geopursuit
