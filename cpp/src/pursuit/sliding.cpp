#include "pursuit/sliding.hpp"

#include <algorithm>
#include <numeric>

#include "atoms/sobolev.hpp"
#include "pursuit/lbfgs.hpp"
#include "pursuit/motion.hpp"
#include "pursuit/normal_equations.hpp"

namespace geopursuit {
namespace {

constexpr Index small_model = 24;  // Up to this size every step slides, and to convergence.
constexpr Index growth_between_slides = 5;  // As a divisor of the size.
constexpr Index fewest_sample_rows = 16384;
constexpr Index merge_trials = 2;

// One slide.
class Slide {
 public:
  Slide(const Approximation& approximation, const Sensitivity& sensitivity, double gain,
        double ceiling)
      : sensitivity_(sensitivity),
        regularization_(approximation.regularization()),
        gain_(gain),
        ceiling_(ceiling),
        landscape_(approximation, sensitivity),
        sample_(approximation.forward().thinned(
            std::max(fewest_sample_rows, 8 * approximation.expansion().size()))) {}

  Expansion run(const Expansion& start) const {
    Trial trial = move(start);
    while (true) {
      NormalEquations equations(sample_, trial.expansion, regularization_);
      const double tolerance = 1e-6 * std::min(gain_, trial.objective);
      equations.solve(landscape_, tolerance, trial);
      const bool pruned = equations.prune(trial.expansion, worth(), budget(trial));
      if (pruned) equations.solve(landscape_, tolerance, trial);
      if (trial.expansion.size() > small_model) return trial.expansion;
      if (pruned) {
        trial = move(trial.expansion);
      } else if (!merge(equations, trial)) {
        return trial.expansion;
      }
    }
  }

 private:
  // Dropping only what is worth much less than the last step guarantees progress (Zhang 2011).
  [[nodiscard]] double worth() const { return 0.5 * gain_; }
  [[nodiscard]] double budget(const Trial& trial) const {
    return 0.6 * (ceiling_ - trial.objective);
  }

  [[nodiscard]] Trial move(const Expansion& start) const {
    Vector energies = sample_.squared_norms(start.fields);
    for (Index place = 0; place < start.size(); ++place) {
      energies[place] +=
          regularization_ * sobolev_squared_norm(sample_.compute(), start.fields[place]);
    }
    const Motion motion(start, energies, sensitivity_, regularization_);
    const Differentiable objective = [&](const Vector& variables, Vector& gradient) {
      return motion.evaluate(landscape_, variables, gradient);
    };
    const bool small = start.size() <= small_model;
    const Descent descent =
        descend(objective, motion.size(), small ? 150 : 60, (small ? 1e-3 : 0.05) * gain_);
    return {motion.result(descent.point), descent.value};
  }

  // Two atoms that share one source are each needed until the other moves into its place.
  bool merge(const NormalEquations& equations, Trial& trial) const {
    const Vector costs = equations.removal_costs(trial.expansion);
    std::vector<Index> places(costs.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, {}, [&](Index place) { return costs[place]; });
    places.resize(std::min(merge_trials, costs.size() - 1));
    for (const Index place : places) {
      Trial smaller = move(equations.without(trial.expansion, place));
      if (smaller.objective - trial.objective < std::min(worth(), budget(trial))) {
        trial = std::move(smaller);
        return true;
      }
    }
    return false;
  }

  const Sensitivity& sensitivity_;
  double regularization_;
  double gain_;
  double ceiling_;
  Landscape landscape_;
  Operator sample_;
};

}  // namespace

bool Slider::is_due(const Approximation& approximation) const {
  const Index size = approximation.expansion().size();
  return size <= small_model || steps_ * growth_between_slides >= size;
}

void Slider::slide(Approximation& approximation, double ceiling) {
  Expansion slid =
      Slide(approximation, sensitivity_, gain_, ceiling).run(approximation.expansion());
  approximation.replace_if_below(std::move(slid), ceiling);
  steps_ = 0;
}

}  // namespace geopursuit
