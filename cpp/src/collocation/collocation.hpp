// Least-squares collocation of a survey (Moritz 1978), which statistics calls universal kriging or
// Gaussian process regression (Rasmussen and Williams 2006):
//
//   f = C A' (A C A' + N)^-1 (y - X beta),    for y = A f + X beta + e,  f ~ N(0, C),  e ~ N(0, N).
//
// C and N are estimated from the same data, so it is empirical Bayes. This class estimates both,
// places the atoms that carry C, and solves for their weights and for the levels in beta.
#pragma once

#include <functional>
#include <optional>

#include "atoms/field.hpp"
#include "collocation/levels.hpp"
#include "collocation/placement.hpp"
#include "collocation/variance_components.hpp"
#include "collocation/vecchia.hpp"
#include "problem/long_waves.hpp"

namespace geopursuit {

class Collocation {
 public:
  struct Hooks {
    std::function<void()> after_update;        // Of the prior.
    std::function<void(Index atoms)> reserve;  // Before the atoms take their memory.
  };

  Collocation(const Compute& compute, ObservationSets sets, const Body& body,
              const LongWaves& long_waves, const Hooks& hooks);
  Collocation(const Collocation&) = delete;
  Collocation& operator=(const Collocation&) = delete;
  ~Collocation() = default;

  // `after_iteration` hears the share that is done.
  Termination solve(const std::function<void(double)>& after_iteration);
  [[nodiscard]] bool has_estimate() const { return state_.iterations > 0; }

  // These need an estimate. The sources come layer by layer, from the deepest up.
  [[nodiscard]] std::vector<Source> sources() const;
  [[nodiscard]] Vector alpha() const { return state_.solution; }
  [[nodiscard]] Vector unfitted() const { return system_->unfitted(state_); }
  // The sum of the weights' squares over their variances.
  [[nodiscard]] double penalty() const { return alpha().dot(values_ - unfitted()); }
  [[nodiscard]] Vector nuisance_parameters() const;
  // For each set, its level. One of the leading set's quantity has its offset from that set's.
  [[nodiscard]] std::vector<Offset> offsets() const;
  // Whether the data ask for long waves that the reference rules out.
  [[nodiscard]] bool contradicts_reference() const;

  // Of the data's covariance, with these in place of its correlated noise.
  [[nodiscard]] VecchiaPreconditioner approximate_inverse(std::vector<CorrelatedNoise> noise) const;

  [[nodiscard]] const Compute& compute() const { return compute_; }
  // Any pseudo-observations are the last.
  [[nodiscard]] const ObservationSets& sets() const { return sets_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Learnt& learnt() const { return learnt_; }
  [[nodiscard]] const PriorAtoms& atoms() const { return atoms_; }
  [[nodiscard]] const SurveyUncertainty& uncertainty() const { return uncertainty_; }

 private:
  void add_set(ObservationSet set);
  void add_unresolved_layers();
  void drop_insignificant_levels();
  [[nodiscard]] double summation_slack() const;
  [[nodiscard]] Vector noise_times(const Vector& rows) const;

  Compute compute_;
  ObservationSets sets_;
  Levels levels_;
  Network network_;
  Layout layout_;
  Learnt learnt_;
  std::optional<Sites> sites_;
  std::optional<VarianceMap> map_;
  SurveyUncertainty uncertainty_;
  PriorAtoms atoms_;
  std::optional<VecchiaPreconditioner> preconditioner_;
  std::vector<Offset> trial_offsets_;  // Of all sets, by the preconditioner.
  Vector values_;                      // Less a first estimate of X beta.
  std::optional<KernelPrior> prior_;
  std::optional<DualSystem> system_;
  Iterate state_;
};

}  // namespace geopursuit
