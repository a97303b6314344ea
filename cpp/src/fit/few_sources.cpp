#include "fit/few_sources.hpp"

#include <algorithm>

#include "fit/minimise.hpp"
#include "fit/pursuit.hpp"
#include "fit/stopping.hpp"
#include "fit/tuning.hpp"
#include "greedy/noise_gain.hpp"

namespace geopursuit {
namespace {

// A short greedy pursuit soon runs out of sources: its gains fall to those of noise, or much faster
// than in any dense field.
bool may_have_few_sources(const Problem& problem, double spare_bytes) {
  // In a region, the same steps reach higher degrees, as far as the data's height lets them.
  const Sensitivity& sensitivity = problem.sensitivity();
  const double reached =
      std::min(tuning::screening_degree / std::sqrt(sensitivity.coverage()),
               tuning::screening_damping / std::log(sensitivity.lowest_radius()));
  const auto degree = static_cast<int>(
      std::clamp<double>(reached, tuning::screening_degree, tuning::highest_screening_degree));
  const double regularization = tuning::screening_penalty_share * sensitivity.local_gain(degree) /
                                problem.penalty().weight(degree);
  const FitOptions options{.method = Method::lrofmp,
                           .regularization = regularization,
                           .noise_level = 0,
                           .max_iterations = tuning::screening_steps,
                           .families = {Family::harmonic, Family::kernel, Family::wavelet},
                           .max_degree = tuning::screening_degree};
  FitResult result;
  Pursuit(options, problem, {regularization, spare_bytes, nullptr, 0}, result).run();
  if (result.stop_reason == StopReason::interrupted) throw Interrupted{};
  if (result.stop_reason != StopReason::max_iterations) return true;
  const auto objective = [&](int step) {
    return result.history[step - 1].objective / problem.units().objective;
  };
  const int window = tuning::screening_steps / 5;
  const double gain =
      (objective(tuning::screening_steps - window) - objective(tuning::screening_steps)) / window;
  const Misfit& misfit = problem.misfit();
  const double noise =
      noise_gain(misfit.observations(), square(result.data_error) * misfit.squared_data());
  const bool is_noise = gain < tuning::screening_noise_factor * noise &&
                        gain < tuning::screening_fall * (misfit.squared_data() - objective(1));
  return is_noise || tuning::screening_steps * gain < tuning::screening_fall * objective(3);
}

// Beside the minimiser's degrees of freedom.
bool are_few(double parameters, const FitResult& result) {
  const auto best = std::ranges::min(result.regularization_curve, {}, &RegularizationTrial::score);
  return parameters <= tuning::sparse_parameter_share * best.degrees_of_freedom +
                           tuning::parameters_of_other_atom;
}

}  // namespace

bool fit_few_sources(const FitOptions& options, const Problem& problem, double spare_bytes,
                     FitResult& result) {
  if (!may_have_few_sources(problem, spare_bytes)) return false;
  FitResult trial = result;
  std::vector<Step> steps;
  // On the way, a model has up to twice the atoms that it ends with.
  const auto has_too_many = [&](const Step& step) {
    steps.push_back(step);
    return step.atom_count > tuning::fewest_trial_atoms &&
           !are_few(step.atom_count * tuning::parameters_of_other_atom / 2, trial);
  };
  FitOptions sliding{.method = Method::sliding,
                     .max_iterations = tuning::most_sparse_steps,
                     .run = {.callback = has_too_many}};
  minimise(sliding, problem, spare_bytes, trial);
  if (trial.stop_reason == StopReason::interrupted) throw Interrupted{};
  if (trial.stop_reason == StopReason::callback ||
      trial.stop_reason == StopReason::max_iterations || trial.model.atoms.empty() ||
      !are_few(parameters_of(trial.model.atoms), trial)) {
    return false;
  }
  // The caller hears of the steps now that they count. Only a stop needs them taken again.
  const auto last = options.run.callback
                        ? std::ranges::find_if(steps, std::cref(options.run.callback))
                        : steps.end();
  if (last == steps.end()) {
    result = std::move(trial);
  } else {
    sliding.run.callback = [&](const Step& step) { return step.iteration == last->iteration; };
    minimise(sliding, problem, spare_bytes, result);
  }
  result.method = Method::sliding;
  return true;
}

}  // namespace geopursuit
