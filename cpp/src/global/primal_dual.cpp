#include "global/primal_dual.hpp"

#include "estimation/dual_system.hpp"
#include "global/order_preconditioner.hpp"
#include "global/tuning.hpp"
#include "support/errors.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

class HarmonicPrior final : public Prior {
 public:
  HarmonicPrior(const SolverTask& task, bool has_map) : task_(task), has_map_(has_map) {}

  [[nodiscard]] Vector weigh(const Vector& rows) const override {
    const Spectrum adjoint = task_.transform.adjoint(rows);
    return has_map_ ? task_.prior.covariance(adjoint) : task_.prior.stationary_covariance(adjoint);
  }
  [[nodiscard]] Vector image(const Vector& field) const override {
    return task_.transform.apply(field);
  }

 private:
  const SolverTask& task_;
  bool has_map_;
};

std::mt19937 generator_for(const SolverTask& task, Index solution) {
  std::seed_seq seed{task.seed, static_cast<unsigned>(solution)};
  return std::mt19937(seed);
}

// At the solution, T' r = C^-1 f. An error d in f moves the first by T' T d and the second by
// C^-1 d, and the two are in the ratio q of signal to noise. So their mean with the weights
// 1 / (1 + q) and q / (1 + q) is nearly free of it.
Spectrum data_shares(const SolverTask& task) {
  const double excess =
      quantile_of(task.prior.map(), tuning::high_map_quantile) / task.prior.mean_level();
  return scaled_by_degree(Spectrum::Ones(task.prior.deviations().size()),
                          [&](int degree) { return 1 / (1 + excess * task.ratios[degree]); });
}

}  // namespace

Vector draw_noise(const Vector& counts, std::mt19937& random) {
  return random_signs(counts.size(), random).cwiseProduct(counts.cwiseSqrt());
}

// A simulation solves for the error itself. That needs few digits, however precise the data are.
Solutions solve_primal(const SolverTask& task, const Spectrum& start, GaussGrids& grids,
                       std::vector<Spectrum> noise_adjoints, int most_iterations) {
  const WhitenedTransform& transform = task.transform;
  const PriorOperator& prior = task.prior;
  const Compute& compute = transform.forward().compute();
  const Spectrum shares = data_shares(task);
  std::mt19937 own_random(1);
  for (Spectrum& right_side : noise_adjoints) right_side += prior.draw_from_precision(own_random);
  const BandPreconditioner preconditioner(compute, grids, noise_adjoints);
  const double iteration_cost = 2 * static_cast<double>(task.simulations + 1) * transform.cost();
  const OrderPreconditioner orders(transform.forward(), prior, task.ratios,
                                   tuning::track_block_iterations * iteration_cost);

  std::vector<FieldSolution> all(task.simulations + 1);
  Iterate changes{Matrix(start.size(), std::ssize(all))};
  compute.for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    own.residual =
        transform.forward().eliminated(index > 0 ? own.noise : task.data - transform.apply(start));
    own.adjoint_residual = index > 0 ? prior.draw_from_precision(random) : prior.precision(start);
    changes.residual.col(index) = transform.adjoint(own.residual) - own.adjoint_residual;
  });
  const LinearSystem system{
      [&](const Spectrum& field) -> LinearSystem::Product {
        return {transform.adjoint(transform.apply(field)) + prior.precision(field)};
      },
      by_columns(compute, [&](const Spectrum& right_side) {
        Spectrum field = preconditioner.apply(right_side);
        orders.add_to(field, right_side);
        return field;
      })};
  Convergence convergence;
  const Termination termination =
      conjugate_gradients(compute, system, changes, most_iterations, [&] {
        task.progress(convergence.share(changes.gain, task.primal_tolerance));
        return changes.gain <= task.primal_tolerance;
      });
  if (changes.iterations == 0) reject(failure_of(termination, 0));
  compute.for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    const Spectrum change = changes.solution.col(index);
    own.field = index > 0 ? Spectrum(-change) : start + change;
    own.residual -= transform.apply(change);
    own.adjoint_residual += prior.precision(change);
    own.adjoint_residual +=
        shares.cwiseProduct(transform.adjoint(own.residual) - own.adjoint_residual);
  });
  return {std::move(all), termination};
}

Solutions solve_dual(const SolverTask& task, const BlockMap& precondition) {
  const WhitenedTransform& transform = task.transform;
  const Compute& compute = transform.forward().compute();
  std::vector<FieldSolution> all(task.simulations + 1);
  Iterate state{Matrix(task.data.size(), std::ssize(all))};
  compute.for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    own.field = task.prior.draw(random);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    state.residual.col(index) = transform.forward().eliminated(
        index > 0 ? own.noise + transform.apply(own.field) : task.data);
  });
  const auto is_fitted = [&] {
    return state.residual.colwise().squaredNorm().maxCoeff() <= task.dual_tolerance;
  };
  const HarmonicPrior prior(task, true);
  const DualSystem system(prior, std::identity(), precondition);
  const double settled_gain = tuning::settled_gain_share * task.dual_tolerance;
  Convergence convergence;
  Termination termination = system.solve(compute, state, tuning::most_global_iterations, [&] {
    task.progress(convergence.share(state.gain, settled_gain));
    return is_fitted() || (!task.prior.is_stationary() && state.gain <= settled_gain);
  });
  // What is left lies where the data decide alone. Any prior fits that alike, and the stationary
  // one suits the preconditioner.
  if (termination == Termination::converged && !is_fitted()) {
    const HarmonicPrior stationary(task, false);
    termination = DualSystem(stationary, std::identity(), precondition)
                      .solve(compute, state, tuning::most_global_iterations, is_fitted);
  }
  if (state.iterations == 0) reject(failure_of(termination, 0));
  compute.for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    const Spectrum estimate = state.by_product.col(index);
    own.field = index > 0 ? own.field - estimate : estimate;
    own.adjoint_residual = transform.adjoint(state.solution.col(index));
    own.residual = system.unfitted(state, index);
  });
  return {std::move(all), termination};
}

}  // namespace geopursuit
