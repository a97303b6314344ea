#include "global/sides.hpp"

#include <atomic>

#include "collocation/estimator.hpp"
#include "global/block_solver.hpp"
#include "global/polar_gaps.hpp"
#include "global/tuning.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

std::mt19937 generator_for(const SideTask& task, Index solution) {
  std::seed_seq seed{task.seed, static_cast<unsigned>(solution)};
  return std::mt19937(seed);
}

// The data's pull and the prior's are equal at the solution. Short of it, the weaker is the truer.
Spectrum data_shares(const SideTask& task) {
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
SideSolutions solve_for_spectrum(const SideTask& task, const Spectrum& start, GaussGrids& grids,
                                 std::vector<Spectrum> noise_pulls, int most_iterations) {
  const WhitenedTransform& transform = task.transform;
  const PriorOperator& prior = task.prior;
  const Compute& compute = transform.forward().compute();
  const Spectrum shares = data_shares(task);
  std::mt19937 own_random(1);
  for (Spectrum& pull : noise_pulls) pull += prior.draw_pull(own_random);
  const BandPreconditioner preconditioner(compute, grids, noise_pulls);
  const PolarGaps gaps(transform.forward(), prior, task.ratios);

  std::vector<SideSolution> all(task.simulations + 1);
  Matrix values(start.size(), std::ssize(all));
  compute.for_each(values.cols(), [&](Index index) {
    SideSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    own.residual = index > 0 ? own.noise : task.data - transform.apply(start);
    own.pull = index > 0 ? prior.draw_pull(random) : prior.precision(start);
    values.col(index) = transform.adjoint(own.residual) - own.pull;
  });
  const BlockSolution changes = solve_together(
      compute,
      [&](const Spectrum& field) -> Spectrum {
        return transform.adjoint(transform.apply(field)) + prior.precision(field);
      },
      [&](const Spectrum& pull) {
        Spectrum field = preconditioner.apply(pull);
        gaps.add_to(field, pull);
        return field;
      },
      std::move(values), task.tolerance, most_iterations);
  compute.for_each(std::ssize(all), [&](Index index) {
    SideSolution& own = all[index];
    const Spectrum change = changes.columns.col(index);
    own.field = index > 0 ? Spectrum(-change) : start + change;
    own.residual -= transform.apply(change);
    own.pull += prior.precision(change);
    own.pull += shares.cwiseProduct(transform.adjoint(own.residual) - own.pull);
  });
  return {std::move(all), changes.converged};
}

SideSolutions solve_for_residual(const SideTask& task, const LowRank& factor) {
  const WhitenedTransform& transform = task.transform;
  const Estimator::Equations equations{
      .weigh = [&](const Vector& rows) { return task.prior.covariance(transform.adjoint(rows)); },
      .image = [&](const Spectrum& field) { return transform.apply(field); },
      .noise = [](const Vector& rows) { return rows; },
      .precondition = [&](const Vector& rows) { return factor.precondition(rows); }};
  std::vector<SideSolution> all(task.simulations + 1);
  std::atomic<bool> converged = true;
  transform.forward().compute().for_each(std::ssize(all), [&](Index index) {
    SideSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    const Spectrum truth = task.prior.draw(random);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    Estimator estimator(equations, index > 0 ? own.noise + transform.apply(truth) : task.data);
    const auto is_solved = [&] { return estimator.residual().squaredNorm() <= task.tolerance; };
    int iterations = 0;
    do {
      estimator.step();
    } while (!is_solved() && ++iterations < tuning::most_side_iterations);
    if (!is_solved()) converged = false;
    own.field = index > 0 ? truth - estimator.weights() : estimator.weights();
    own.pull = transform.adjoint(estimator.alpha());
    own.residual = estimator.unfitted();
  });
  return {std::move(all), converged};
}

}  // namespace geopursuit
