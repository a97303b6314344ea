#include "sliding/policy.hpp"

#include <algorithm>

#include "greedy/noise_gain.hpp"
#include "sliding/tuning.hpp"

namespace geopursuit {

void SlidingPolicy::after_step(Approximation& approximation, double gain, double ceiling) {
  ++steps_;
  ++most_atoms_;
  gain_ = gain;
  settled_ = simplified_ = false;
  const Index size = approximation.expansion().size();
  if (size <= tuning::small_model || steps_ * tuning::atoms_per_waiting_step >= size) {
    slide(approximation, ceiling, Effort::on_the_way);
  }
}

bool SlidingPolicy::settle(Approximation& approximation, double ceiling) {
  if (settled_) return false;
  slide(approximation, ceiling, Effort::final);
  return true;
}

void SlidingPolicy::slide(Approximation& approximation, double ceiling, Effort effort) {
  const Refiner refiner(approximation, worth(), ceiling, effort);
  ScoredExpansion trial = refiner.relax(approximation.expansion());
  const Index size = trial.expansion.size();
  if (approximation.expansion().size() <= tuning::small_model) {
    refiner.merge(trial, tuning::merges_on_the_way, [&](const Field& /*atom*/) { return worth(); });
    if (size >= next_swap_size_) {
      refiner.swap_families(trial, repertoire_);
      next_swap_size_ = size + size / tuning::atoms_per_swap + 1;
    }
  }
  approximation.replace_if_below(std::move(trial.expansion), ceiling);
  steps_ = 0;
  settled_ = !refiner.is_sketch();
}

bool SlidingPolicy::simplify(Approximation& approximation, double ceiling) {
  if (std::exchange(simplified_, true) ||
      approximation.expansion().size() > tuning::largest_simplified) {
    return false;
  }
  const Refiner refiner(approximation, std::max(worth(), noise_gain(approximation)), ceiling,
                        Effort::final);
  const auto worth_of = [&](const Field& atom) {
    return std::max(worth(), noise_gain(approximation, atom));
  };
  ScoredExpansion trial = refiner.relax(approximation.expansion());
  for (int round = 0; round < tuning::simplification_rounds; ++round) {
    const Index size = trial.expansion.size();
    refiner.swap_families(trial, repertoire_);
    while (refiner.merge(trial, tuning::final_merges, worth_of)) {
    }
    if (repertoire_.has(Family::harmonic)) {
      refiner.replace_deep_atoms(trial, repertoire_, most_atoms_);
    }
    if (trial.expansion.size() == size) break;
  }
  approximation.replace_if_below(std::move(trial.expansion), ceiling);
  return true;
}

}  // namespace geopursuit
