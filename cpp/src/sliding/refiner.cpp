#include "sliding/refiner.hpp"

#include <algorithm>

#include "atoms/atom.hpp"
#include "atoms/presets.hpp"
#include "sliding/lbfgs.hpp"
#include "support/dense.hpp"
#include "support/places.hpp"

namespace geopursuit {

Refiner::Refiner(const Approximation& approximation, double worth, double ceiling, Effort effort)
    : problem_(approximation.problem()),
      regularization_(approximation.regularization()),
      worth_(worth),
      ceiling_(ceiling),
      sample_(approximation.forward().sample(
          std::max(tuning::fewest_sample_rows,
                   tuning::sample_rows_per_atom * approximation.expansion().size()))),
      sliding_objective_(
          approximation, tuning::deep_degree,
          effort == Effort::on_the_way && tuning::sketching_ratio * sample_.stored_rows() <
                                              approximation.forward().stored_rows()
              ? &sample_
              : nullptr) {}

ScoredExpansion Refiner::move(const Expansion& start) const {
  Vector energies = sample_.squared_norms(start.fields);
  for (Index place = 0; place < start.size(); ++place) {
    energies[place] += regularization_ * problem_.penalty().squared_norm(start.fields[place]);
  }
  const Motion motion(start, energies, problem_.sensitivity(), regularization_);
  const Differentiable objective = [&](const Vector& variables, Vector& gradient) {
    return motion.evaluate(sliding_objective_, variables, gradient);
  };
  const bool small = start.size() <= tuning::small_model;
  const Optimum descent =
      descend(objective, whitening(motion), motion.size(), tuning::most_slide_iterations,
              (small ? tuning::small_model_tolerance : tuning::large_model_tolerance) * worth_);
  return {motion.result(descent.point), descent.value};
}

// Overlapping atoms make J a long narrow valley. Where it is affordable, the damped Gauss-Newton
// matrix straightens it.
Matrix Refiner::whitening(const Motion& motion) const {
  if (motion.size() > tuning::most_whitened_variables) return {};
  const std::vector<Field> tangents = motion.tangents();
  Matrix hessian = sample_
                       .sample(tuning::fewest_whitening_rows +
                               tuning::whitening_rows_per_variable * motion.size())
                       .gram(tangents);
  problem_.penalty().add_gram(hessian, tangents, regularization_);
  hessian.diagonal().array() += tuning::whitening_damping;
  return ridged_inverse_root(sample_.compute(), std::move(hessian));
}

bool Refiner::refit(ScoredExpansion& trial, double worth) const {
  NormalEquations equations(sample_, problem_.penalty(), trial.expansion, regularization_);
  const double tolerance = tuning::refitting_tolerance * std::min(worth_, trial.objective);
  equations.solve(sliding_objective_, tolerance, trial);
  const bool pruned = equations.prune(trial.expansion, worth, budget(trial));
  if (pruned) equations.solve(sliding_objective_, tolerance, trial);
  return pruned;
}

ScoredExpansion Refiner::relax(const Expansion& start) const {
  ScoredExpansion trial = move(start);
  while (refit(trial, worth_) && trial.expansion.size() <= tuning::small_model) {
    trial = move(trial.expansion);
  }
  return trial;
}

void Refiner::keep_better(ScoredExpansion& trial, ScoredExpansion other) const {
  const auto saved = static_cast<double>(trial.expansion.size() - other.expansion.size());
  if (other.objective - trial.objective < std::min(saved * worth_, budget(trial))) {
    trial = std::move(other);
  }
}

void Refiner::swap_families(ScoredExpansion& trial, const Repertoire& repertoire) const {
  for (Index place = 0; place < trial.expansion.size(); ++place) {
    std::optional<Zonal> zonal = Zonal::of(trial.expansion.atoms[place]);
    if (!zonal) continue;
    zonal->family = zonal->family == Family::kernel ? Family::wavelet : Family::kernel;
    zonal->scale = std::max(zonal->scale, smallest_learnt_scale);
    if (!repertoire.has(zonal->family)) continue;
    ScoredExpansion swapped = trial;
    swapped.expansion.atoms[place] = zonal->atom();
    swapped.expansion.fields[place] = field_of(zonal->atom());
    refit(swapped, 0);
    keep_better(trial, relax(swapped.expansion));
  }
}

void Refiner::replace_deep_atoms(ScoredExpansion& trial, const Repertoire& repertoire,
                                 Index most_atoms) const {
  std::vector<Index> kept;
  for (Index place = 0; place < trial.expansion.size(); ++place) {
    const std::optional<Zonal> zonal = Zonal::of(trial.expansion.atoms[place]);
    if (!zonal || zonal->scale > tuning::deep_scale) kept.push_back(place);
  }
  if (std::ssize(kept) == trial.expansion.size()) return;
  ScoredExpansion replaced{trial.expansion.subset(kept), trial.objective};
  const int degree = std::min(tuning::deep_degree, repertoire.highest_harmonic);
  for (const Atom& atom : harmonics_up_to(degree)) {
    replaced.expansion.place_of(atom, field_of(atom));
  }
  refit(replaced, 0);
  replaced = relax(replaced.expansion);
  swap_families(replaced, repertoire);
  if (replaced.expansion.size() <= most_atoms) keep_better(trial, std::move(replaced));
}

bool Refiner::merge(ScoredExpansion& trial, Index count,
                    const std::function<double(const Field&)>& worth_of) const {
  const NormalEquations equations(sample_, problem_.penalty(), trial.expansion, regularization_);
  const Vector costs = equations.removal_costs(trial.expansion);
  std::vector<Index> places = order_of(costs);
  places.resize(std::min(count, costs.size() - 1));
  for (const Index place : places) {
    const double worth = worth_of(trial.expansion.fields[place]);
    const ScoredExpansion smaller = move(equations.without(trial.expansion, place));
    if (smaller.objective - trial.objective < std::min(worth, budget(trial))) {
      trial = relax(smaller.expansion);
      return true;
    }
  }
  return false;
}

}  // namespace geopursuit
