#include "fit/pursuit.hpp"

#include <algorithm>

#include "fit/few_rows.hpp"
#include "fit/memory.hpp"
#include "fit/options.hpp"
#include "fit/tuning.hpp"
#include "search/direct_search.hpp"
#include "search/finite_search.hpp"
#include "search/scan_search.hpp"
#include "search/survey_search.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

bool is_zonal(Family family) { return family == Family::kernel || family == Family::wavelet; }

Repertoire repertoire_of(const FitOptions& options, const Problem& problem) {
  std::vector<Family> families = options.families;
  // To a survey, a harmonic or a Slepian function is only one more deep kernel.
  if (pursues_survey(options, problem)) std::erase_if(families, std::not_fn(is_zonal));
  return {.families = families,
          .highest_harmonic = options.max_degree.value_or(default_max_degree),
          .slepian_band_limit = options.slepian_band_limit,
          .starting = options.dictionary ? &*options.dictionary : nullptr};
}

std::unique_ptr<AtomSearch> make_search(const FitOptions& options, const Problem& problem,
                                        double regularization) {
  if (has_finite_dictionary(options.method)) {
    return std::make_unique<FiniteSearch>(problem, *options.dictionary, options.iterative);
  }
  if (options.search == Search::direct) {
    const OptimizerBudget budget{.evaluations = options.direct.evaluations,
                                 .tolerance = options.direct.tolerance,
                                 .seconds = options.direct.seconds};
    return std::make_unique<DirectSearch>(problem, repertoire_of(options, problem), budget);
  }
  if (pursues_survey(options, problem)) {
    return std::make_unique<SurveySearch>(problem, repertoire_of(options, problem));
  }
  using enum ScanSearch::Purpose;
  return std::make_unique<ScanSearch>(problem, repertoire_of(options, problem), regularization,
                                      options.method == Method::sliding ? sliding : greedy);
}

}  // namespace

bool pursues_survey(const FitOptions& options, const Problem& problem) {
  return learns_atoms(options.method) && problem.sensitivity().is_fine_survey() &&
         std::ranges::any_of(options.families, is_zonal);
}

Pursuit::Pursuit(const FitOptions& options, const Problem& problem, const PursuitPlan& plan,
                 FitResult& result)
    : options_(options),
      problem_(problem),
      regularization_(plan.regularization),
      result_(result),
      first_iteration_(result.model.iterations + 1),
      most_sliding_atoms_(most_sliding_atoms(options, plan.spare_bytes)),
      approximation_(problem, regularization_at(first_iteration_),
                     is_orthogonal(options.method)
                         ? std::min(options.restart, options.max_iterations + 1)
                         : 1),
      search_(make_search(options, problem,
                          regularization_at(first_iteration_ + std::min(options.max_iterations,
                                                                        tuning::planned_steps)))),
      stopping_(options, plan.path, plan.noise_variance),
      reporter_(options.run, result) {
  const Model& start = result.model;
  if (options.method == Method::sliding) {
    sliding_.emplace(repertoire_of(options, problem), std::ssize(start.atoms));
  }
  if (!start.atoms.empty() && !approximation_.replace_if_below(expansion_of(start, problem),
                                                               tuning::largest_initial_objective)) {
    reject("initial is out of all proportion to the data: its misfit overflows");
  }
  objectives_.push_back(approximation_.objective());
}

void Pursuit::run() {
  try {
    result_.stop_reason = iterate();
  } catch (const Interrupted&) {
    result_.stop_reason = StopReason::interrupted;
  }
  store_model();
  if (const auto warning = stopping_.warning()) result_.warnings.push_back(*warning);
  if (result_.stop_reason == StopReason::memory_limit) {
    result_.warnings.push_back(
        message("sliding stopped at ", most_sliding_atoms_,
                " atoms, since more would not fit in memory. 'lrfmp' can go on from this model, "
                "and memory_limit overrides what counts as available"));
  }
}

StopReason Pursuit::iterate() {
  while (true) {
    std::optional<StopReason> reason = stopping_.reason(approximation_, objectives_);
    if (!reason && sliding_ && approximation_.expansion().size() >= most_sliding_atoms_) {
      reason = StopReason::memory_limit;
    }
    std::optional<Candidate> candidate;
    if (!reason) {
      candidate = next_atom();
      if (!candidate) reason = StopReason::no_improvement;
      if (candidate && stopping_.is_noise(*candidate, approximation_)) {
        reason = StopReason::no_signal;
      }
    }
    if (reason) {
      if (finish_sliding(*reason)) continue;
      const bool unreached = *reason == StopReason::no_improvement && options_.noise_level > 0.0;
      return unreached ? StopReason::noise_level_unreachable : *reason;
    }
    const double before = approximation_.objective();
    approximation_.take(candidate->atom);
    if (sliding_) {
      sliding_->after_step(approximation_, candidate->gain, before);
      if (may_relax() && stopping_.outdoes_minimum(approximation_)) relax_regularization();
    }
    if (report(candidate->atom)) return StopReason::callback;
  }
}

std::optional<Candidate> Pursuit::next_atom() {
  approximation_.set_regularization(regularization_at(next_iteration()));
  while (true) {
    const Candidate candidate = search_->propose(approximation_, next_iteration());
    if (lowers_objective(candidate, approximation_)) return candidate;
    // An exhausted cycle is not yet an exhausted dictionary.
    if (approximation_.basis().size() == 0) return std::nullopt;
    approximation_.restart();
  }
}

// The last slides count as a part of the last step. Returns whether the stop must be asked for
// again.
bool Pursuit::finish_sliding(StopReason reason) {
  if (!sliding_ || result_.history.empty()) return false;
  Step& last = result_.history.back();
  const double ceiling = objectives_[objectives_.size() - 2];
  approximation_.set_regularization(regularization_at(last.iteration));
  // Sliding may raise the misfit again, or uncover signal. It cannot undo the other reasons.
  const bool fragile = reason == StopReason::noise_level || reason == StopReason::no_signal;
  bool again = sliding_->settle(approximation_, ceiling) && fragile;
  if (!again && reason != StopReason::max_iterations && reason != StopReason::memory_limit) {
    if (reason == StopReason::no_signal && may_relax()) relax_regularization();
    again = sliding_->simplify(approximation_, ceiling) && reason == StopReason::noise_level;
  }
  objectives_.back() = approximation_.objective();
  last = describe(last.iteration, last.atom);
  return again;
}

// The automatic lambda holds in check all the parameters of a dense solution, and would bias a
// model of few sources. It falls to where the penalty is one noise variance for each of theirs.
void Pursuit::relax_regularization() {
  const double variance = approximation_.misfit() / problem_.misfit().observations();
  const double wanted = tuning::relaxed_variances_per_atom *
                        static_cast<double>(approximation_.expansion().size()) * variance;
  const double penalty = approximation_.objective() - approximation_.misfit();
  if (penalty <= wanted) return;
  regularization_ *= wanted / penalty;
  approximation_.set_regularization(regularization_);
  result_.regularization = regularization_ * problem_.units().regularization;
}

Step Pursuit::describe(int iteration, const Atom& atom) const {
  return {.iteration = iteration,
          .atom = atom,
          .atom_count = static_cast<int>(approximation_.expansion().size()),
          .data_error = problem_.misfit().data_error(approximation_.misfit()),
          .objective = approximation_.objective() * problem_.units().objective,
          .regularization = approximation_.regularization() * problem_.units().regularization};
}

// Returns whether the callback asks to stop.
bool Pursuit::report(const Atom& atom) {
  const Step step = describe(next_iteration(), atom);
  objectives_.push_back(approximation_.objective());
  const double goal = options_.noise_level.value_or(result_.estimated_noise_level.value_or(0));
  reporter_.advance(
      0, 1,
      std::max(static_cast<double>(objectives_.size() - 1) / options_.max_iterations,
               std::pow(std::min(goal / (step.data_error + tiny), 1.0), tuning::steps_by_error)));
  return reporter_.report(step, [this] { store_model(); });
}

void Pursuit::store_model() {
  const Expansion& expansion = approximation_.expansion();
  const Vector coefficients = expansion.coefficients * problem_.units().coefficient;
  result_.model.atoms = expansion.atoms;
  result_.model.coefficients.assign(coefficients.begin(), coefficients.end());
  result_.model.iterations = next_iteration() - 1;
  result_.data_error = problem_.misfit().data_error(approximation_.misfit());
}

}  // namespace geopursuit
