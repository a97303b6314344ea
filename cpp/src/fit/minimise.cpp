#include "fit/minimise.hpp"

#include "fit/few_rows.hpp"
#include "fit/pursuit.hpp"
#include "fit/tuning.hpp"
#include "linear/regularization.hpp"
#include "model/prediction.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

void describe_noise(const Minimum& minimum, const Problem& problem, FitResult& result) {
  result.estimated_noise_level =
      problem.misfit().data_error(minimum.noise_variance() * minimum.observations);
}

void describe_path(const RegularizationPath& path, const Problem& problem, double regularization,
                   FitResult& result) {
  describe_noise(path.known().at(regularization), problem, result);
  for (const auto& [lambda, trial] : path.known()) {
    result.regularization_curve.push_back(
        {.regularization = lambda * problem.units().regularization,
         .score = square(problem.misfit().data_error(trial.score())),
         .degrees_of_freedom = trial.freedom,
         .data_error = problem.misfit().data_error(trial.misfit)});
  }
}

// In the problem's own units.
double find_regularization(const FitOptions& options, const Problem& problem,
                           RegularizationPath& path, FitResult& result) {
  if (options.regularization) return *options.regularization / problem.units().regularization;
  double chosen = choose_regularization(problem, path, result.warnings);
  const double freedom = path.at(chosen).freedom;
  describe_path(path, problem, chosen, result);
  // lambda / N passes the chosen value at about the step where a pursuit has fitted the signal.
  if (options.schedule == Schedule::decreasing) chosen *= 1 + freedom / 2;
  result.regularization = chosen * problem.units().regularization;
  return chosen;
}

void solve_tikhonov(const FitOptions& options, const Problem& problem, double regularization,
                    double spare_bytes, FitResult& result) {
  const Compute& compute = problem.compute();
  TikhonovSolver solver(problem, Accuracy::exact, spare_bytes, options.max_degree);
  TikhonovSolver::Solution solution;
  const Model& start = result.model;
  if (!start.atoms.empty()) {
    const Field field = field_of(compute, start);
    solution.spectrum = spectrum_of(compute, field, solver.degree_for(regularization)) /
                        problem.units().coefficient;
  }
  try {
    solver.solve(problem.misfit().data(), regularization, tuning::tikhonov_tolerance,
                 options.max_iterations, solution);
    report_termination(solution.termination, options.max_iterations,
                       "A larger max_iterations or regularization may help", result);
  } catch (const Interrupted&) {
    if (solution.objective == 0) throw;
    result.stop_reason = StopReason::interrupted;
  }
  result.data_error = problem.misfit().data_error(solution.misfit);
  if (solution.converged() && options.noise_level > 0.0) {
    result.stop_reason = result.data_error <= options.noise_level
                             ? StopReason::noise_level
                             : StopReason::noise_level_unreachable;
  }
  if (solver.is_truncated(regularization) && result.stop_reason != StopReason::noise_level) {
    if (solution.converged()) result.stop_reason = StopReason::max_degree;
    result.warnings.push_back(message("'tikhonov' is cut at degree ",
                                      solver.degree_for(regularization),
                                      ", though the data and lambda would let more through. Give a "
                                      "higher max_degree, or use another method"));
  }
  if (solution.spectrum.isZero(0)) solution.spectrum.resize(0);
  store_spectrum(solution.spectrum, problem, result.model);
}

}  // namespace

void minimise(const FitOptions& options, const Problem& problem, double spare_bytes,
              FitResult& result) {
  std::optional<RegularizationPath> path(std::in_place, problem, spare_bytes);
  const double regularization = find_regularization(options, problem, *path, result);
  if (options.method == Method::tikhonov) {
    path.reset();  // The exact solver may need its memory.
    solve_tikhonov(options, problem, regularization, spare_bytes, result);
    return;
  }
  Pursuit(options, problem, {regularization, spare_bytes, &*path}, result).run();
  if (!result.estimated_noise_level && !path->known().empty() &&
      path->known().begin()->second.is_reliable()) {
    describe_noise(path->known().begin()->second, problem, result);
  }
}

}  // namespace geopursuit
