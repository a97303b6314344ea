// Least-squares collocation of a survey (Moritz 1978), which statistics calls kriging or Gaussian
// process regression (Rasmussen and Williams 2006):
//
//   f = C A' (A C A' + N)^-1 y,    for y = A f + e,  f ~ N(0, C),  e ~ N(0, N).
//
// C and N are estimated from the same data, so it is empirical Bayes. This class takes off the
// mean, estimates both, places the atoms that carry C, and sets up the equations for their weights.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "atoms/field.hpp"
#include "collocation/estimator.hpp"
#include "collocation/placement.hpp"
#include "collocation/variance_components.hpp"
#include "collocation/vecchia.hpp"
#include "forward/fast_sum.hpp"
#include "problem/survey.hpp"

namespace geopursuit {

class Collocation {
 public:
  struct Hooks {
    std::function<void()> after_update;        // Of the prior.
    std::function<void(Index atoms)> reserve;  // Before the atoms take their memory.
  };

  Collocation(const Compute& compute, const Survey& survey, const Body& body, const Hooks& hooks);
  Collocation(const Collocation&) = delete;
  Collocation& operator=(const Collocation&) = delete;
  ~Collocation() = default;

  void step() { estimator_->step(); }
  [[nodiscard]] bool has_converged() const;

  // After a step. The mean's sources come first, and then the layers' from the deepest up.
  [[nodiscard]] std::vector<Source> sources() const;
  [[nodiscard]] Index source_count() const {
    return std::ssize(mean_.sources) + atoms_.variances.size();
  }
  [[nodiscard]] const Estimator& estimator() const { return *estimator_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Learnt& learnt() const { return learnt_; }
  [[nodiscard]] const PriorAtoms& atoms() const { return atoms_; }
  [[nodiscard]] const std::shared_ptr<SurveyUncertainty>& uncertainty() const {
    return uncertainty_;
  }

 private:
  void add_unresolved_layers(const Compute& compute, const Sites& sites);

  Network network_;
  Field mean_;
  Learnt learnt_;
  std::shared_ptr<SurveyUncertainty> uncertainty_;
  Vector squared_tolerances_;
  PriorAtoms atoms_;
  std::optional<VecchiaPreconditioner> preconditioner_;
  std::optional<FastSum> sum_;
  std::optional<Estimator> estimator_;
};

}  // namespace geopursuit
