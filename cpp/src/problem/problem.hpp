// What every method minimises: J(f) = misfit + lambda penalty. A solver asks these two, and knows
// the kind of neither.
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "problem/misfit.hpp"
#include "problem/penalty.hpp"
#include "problem/sensitivity.hpp"

namespace geopursuit {

// What the solvers' values must be multiplied by to be the caller's.
struct Units {
  double coefficient = 1;
  double objective = 1;
  double regularization = 1;

  [[nodiscard]] double datum() const { return std::sqrt(objective); }
};

// Copies share their rows.
class Problem {
 public:
  Problem(Misfit misfit, std::shared_ptr<const Penalty> penalty, Units units = {},
          Campaign campaign = Campaign::satellite)
      : misfit_(std::make_shared<Misfit>(std::move(misfit))),
        penalty_(std::move(penalty)),
        sensitivity_(misfit_->forward(), *penalty_, campaign),
        units_(units) {}

  // The same satellite data in another form.
  [[nodiscard]] Problem with(Misfit misfit) const { return {std::move(misfit), penalty_, units_}; }

  [[nodiscard]] const Misfit& misfit() const { return *misfit_; }
  [[nodiscard]] const Penalty& penalty() const { return *penalty_; }
  [[nodiscard]] const Sensitivity& sensitivity() const { return sensitivity_; }
  [[nodiscard]] const Units& units() const { return units_; }

  [[nodiscard]] const WhitenedOperator& forward() const { return misfit_->forward(); }
  [[nodiscard]] const Compute& compute() const { return forward().compute(); }

 private:
  std::shared_ptr<const Misfit> misfit_;
  std::shared_ptr<const Penalty> penalty_;
  Sensitivity sensitivity_;
  Units units_;
};

}  // namespace geopursuit
