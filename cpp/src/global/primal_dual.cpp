#include "global/primal_dual.hpp"

#include <atomic>

#include "collocation/estimator.hpp"
#include "global/block_conjugate_gradients.hpp"
#include "global/polar_gaps.hpp"
#include "global/tuning.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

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
  const PolarGaps gaps(transform.forward(), prior, task.ratios);

  std::vector<FieldSolution> all(task.simulations + 1);
  Matrix values(start.size(), std::ssize(all));
  compute.for_each(values.cols(), [&](Index index) {
    FieldSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    own.residual = index > 0 ? own.noise : task.data - transform.apply(start);
    own.adjoint_residual = index > 0 ? prior.draw_from_precision(random) : prior.precision(start);
    values.col(index) = transform.adjoint(own.residual) - own.adjoint_residual;
  });
  const BlockSolution changes = block_conjugate_gradients(
      compute,
      [&](const Spectrum& field) -> Spectrum {
        return transform.adjoint(transform.apply(field)) + prior.precision(field);
      },
      [&](const Spectrum& right_side) {
        Spectrum field = preconditioner.apply(right_side);
        gaps.add_to(field, right_side);
        return field;
      },
      std::move(values), task.tolerance, most_iterations);
  compute.for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    const Spectrum change = changes.columns.col(index);
    own.field = index > 0 ? Spectrum(-change) : start + change;
    own.residual -= transform.apply(change);
    own.adjoint_residual += prior.precision(change);
    own.adjoint_residual +=
        shares.cwiseProduct(transform.adjoint(own.residual) - own.adjoint_residual);
  });
  return {std::move(all), changes.converged};
}

Solutions solve_dual(const SolverTask& task, const LowRank& factor) {
  const WhitenedTransform& transform = task.transform;
  const Estimator::Equations equations{
      .weigh = [&](const Vector& rows) { return task.prior.covariance(transform.adjoint(rows)); },
      .image = [&](const Spectrum& field) { return transform.apply(field); },
      .noise = [](const Vector& rows) { return rows; },
      .precondition = [&](const Vector& rows) { return factor.precondition(rows); }};
  std::vector<FieldSolution> all(task.simulations + 1);
  std::atomic<bool> converged = true;
  transform.forward().compute().for_each(std::ssize(all), [&](Index index) {
    FieldSolution& own = all[index];
    std::mt19937 random = generator_for(task, index);
    const Spectrum truth = task.prior.draw(random);
    if (index > 0) own.noise = draw_noise(task.counts, random);
    Estimator estimator(equations, index > 0 ? own.noise + transform.apply(truth) : task.data);
    const auto is_solved = [&] { return estimator.residual().squaredNorm() <= task.tolerance; };
    int iterations = 0;
    do {
      estimator.step();
    } while (!is_solved() && ++iterations < tuning::most_global_iterations);
    if (!is_solved()) converged = false;
    own.field = index > 0 ? truth - estimator.weights() : estimator.weights();
    own.adjoint_residual = transform.adjoint(estimator.alpha());
    own.residual = estimator.unfitted();
  });
  return {std::move(all), converged};
}

}  // namespace geopursuit
