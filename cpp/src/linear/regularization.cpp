#include "linear/regularization.hpp"

#include <algorithm>

#include "linear/tuning.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

const Minimum& best_of(const RegularizationPath& path) {
  return std::ranges::min_element(path.known(), {},
                                  [](const auto& entry) { return entry.second.score(); })
      ->second;
}

// Of the parabola through the best score and its neighbours, over log lambda.
double vertex(const RegularizationPath& path) {
  const auto best = path.known().find(best_of(path).regularization);
  const auto slope_to = [&](const auto& neighbour) {
    const double distance = std::log(neighbour->first / best->first);
    return std::pair(distance / 2, (neighbour->second.score() - best->second.score()) / distance);
  };
  const auto [left, falling] = slope_to(std::prev(best));
  const auto [right, rising] = slope_to(std::next(best));
  return best->first * std::exp(std::lerp(left, right, falling / (falling - rising - tiny)));
}

double downward_allowance(const Sensitivity& sensitivity, double freedom) {
  const auto degree = static_cast<int>(std::sqrt(freedom / sensitivity.coverage()));
  const double damping = std::sqrt(
      sensitivity.gain(degree) / (sensitivity.gain(degree / tuning::damping_degree_ratio) + tiny));
  return 1 +
         std::clamp(tuning::allowance_per_damping * (1 - damping), 0.0, tuning::largest_allowance);
}

double largest_regularization(const Problem& problem) {
  double largest = tiny;
  for (int degree = 0; degree <= tuning::top_rung_degree; ++degree) {
    largest = std::max(largest,
                       problem.sensitivity().local_gain(degree) / problem.penalty().weight(degree));
  }
  return tuning::top_rung_damping * largest;
}

// The score may stay level before it falls, if the signal is all in high degrees. So the descent
// goes on well past the best value so far.
void try_ladder(RegularizationPath& path, double regularization, double coverage,
                double data_norm) {
  int failures = 0;
  for (int rung = 0; rung < tuning::most_rungs; ++rung, regularization /= tuning::rung_ratio) {
    const Minimum& minimum = path.at(regularization);
    const Minimum& best = best_of(path);
    const bool past_best =
        &minimum != &best &&
        (minimum.score() > tuning::clearly_higher_score * best.score() ||
         minimum.freedom > tuning::clearly_more_freedom * best.freedom) &&
        minimum.freedom > std::min(tuning::explored_freedom * coverage,
                                   tuning::explored_share * minimum.observations);
    // Where conjugate gradients give up, the rungs below would cost more and mean less.
    if (!minimum.converged) ++failures;
    const bool exhausted = failures == tuning::most_failed_rungs ||
                           minimum.freedom > (&minimum == &best ? tuning::most_freedom_of_best
                                                                : tuning::most_freedom) *
                                                 minimum.observations ||
                           minimum.misfit < square(tuning::smallest_data_error) * data_norm ||
                           minimum.truncated;
    if (past_best || exhausted) return;
  }
}

}  // namespace

double choose_regularization(const Problem& problem, RegularizationPath& path,
                             std::vector<std::string>& warnings) {
  const Sensitivity& sensitivity = problem.sensitivity();
  const Misfit& misfit = problem.misfit();
  const double largest = largest_regularization(problem);
  if (misfit.squared_data() == 0) return largest;
  try_ladder(path, largest, sensitivity.coverage(), misfit.squared_data());
  const double smallest = path.known().begin()->first;
  const double best = best_of(path).regularization;
  if (path.known().begin()->second.truncated && best != smallest &&
      best_of(path).score() > tuning::little_explained * misfit.squared_data()) {
    warnings.push_back(message(
        "the minimiser explains little of the data, but it ends at degree ",
        tuning::highest_automatic_degree,
        " and they are dense enough to hold more. Check the result, or give regularization"));
    if (best == largest) return largest;
  }
  if (best == largest ||
      best_of(path).score() >
          (1 - tuning::chance_score_gain / misfit.observations()) * misfit.squared_data()) {
    warnings.emplace_back(
        "the automatic regularization is at the upper end of its range: the data look like noise");
    return largest;
  }
  if (best == smallest) {
    warnings.push_back(message(
        "the automatic regularization is at the lower end of its range: the data seem to be free "
        "of noise, to have correlated noise, or to hold more detail than their spacing or degree ",
        tuning::highest_automatic_degree, " resolves. Check the result, or give regularization"));
    return best;
  }
  const double step = std::sqrt(tuning::rung_ratio);
  path.at(best / step);
  path.at(best * step);
  return downward_allowance(sensitivity, best_of(path).freedom) * vertex(path);
}

}  // namespace geopursuit
