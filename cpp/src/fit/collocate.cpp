#include "fit/collocate.hpp"

#include <algorithm>

#include "collocation/collocation.hpp"
#include "collocation/tuning.hpp"
#include "fit/memory.hpp"
#include "fit/reporter.hpp"
#include "model/sources.hpp"
#include "prior/uncertainty.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

void store_estimate(const Collocation& collocation, Model& model) {
  model.atoms.clear();
  model.coefficients.clear();
  for (const Source& source : collocation.sources()) add_kernel(model, source);
  model.uncertainty = std::make_shared<Uncertainty>(Uncertainty{*collocation.uncertainty()});
}

// Of the stations that were not set aside, each weighted by its noise.
double weighted_squares(const Vector& values, const Learnt& learnt) {
  const auto squares = values.array().square() / learnt.noise_variances.array();
  return (learnt.gross.errors.array() == 0).select(squares, 0).sum();
}

void describe_stations(const Survey& survey, const Collocation& collocation, FitResult& result) {
  const Learnt& learnt = collocation.learnt();
  for (std::size_t set = 0; set < survey.sets.size(); ++set) {
    const auto rows = collocation.network().rows_of(static_cast<Index>(set));
    result.noise.push_back(std::sqrt(learnt.noise_variances(rows).mean()));
    for (std::size_t row = 0; row < survey.places[set].size(); ++row) {
      const Index place = survey.places[set][row];
      const double error = place < 0 ? 0 : learnt.gross.errors[place];
      if (error != 0) result.outliers.push_back({set, row, error});
    }
  }
  const double squares = weighted_squares(survey.values, learnt);
  const auto count = static_cast<double>(survey.values.size());
  result.estimated_noise_level = std::sqrt(count / std::max(squares, count));
}

StopReason iterate(const Survey& survey, Collocation& collocation, Reporter& reporter,
                   FitResult& result) {
  const double squared_data = weighted_squares(survey.values, collocation.learnt());
  for (int iteration = 0; iteration < tuning::most_solver_iterations; ++iteration) {
    collocation.step();
    const double misfit =
        weighted_squares(collocation.estimator().unfitted(), collocation.learnt());
    result.data_error = std::sqrt(misfit / std::max(squared_data, tiny));
    const Step step{.iteration = ++result.model.iterations,
                    .atom_count = static_cast<int>(collocation.source_count()),
                    .data_error = result.data_error,
                    .objective = misfit + collocation.estimator().penalty(),
                    .regularization = result.regularization};
    if (reporter.report(step, [&] { store_estimate(collocation, result.model); })) {
      return StopReason::callback;
    }
    if (collocation.has_converged()) return StopReason::converged;
  }
  result.warnings.push_back(message(
      "collocation's equations were not solved to the noise in ", tuning::most_solver_iterations,
      " iterations. If sigma is given, check that it is not far too small"));
  return StopReason::max_iterations;
}

}  // namespace

void collocate(const Compute& compute, std::span<const Observations> data,
               const FitOptions& options, double spare_bytes, FitResult& result) {
  Model& model = result.model;
  const bool sphere_is_ground = options.reference_radius && !options.initial;
  // The prior is the penalty, at full weight.
  result.regularization = 1;
  const Survey survey = set_up_survey(compute, data, model, sphere_is_ground, result.warnings);
  Reporter reporter(options.run, result);
  const Collocation::Hooks hooks{
      .after_update =
          [&] {
            const Step step{.iteration = ++model.iterations, .data_error = 1, .regularization = 1};
            if (reporter.report(step, {})) throw StoppedByCallback();
          },
      .reserve = [&](Index atoms) { require_memory_for_prior(atoms, spare_bytes); }};
  std::optional<Collocation> collocation;
  try {
    collocation.emplace(compute, survey, Body{model.reference_radius, model.gm}, hooks);
    describe_stations(survey, *collocation, result);
    result.stop_reason = iterate(survey, *collocation, reporter, result);
  } catch (const StoppedByCallback&) {
    result.stop_reason = StopReason::callback;
  } catch (const Interrupted&) {
    result.stop_reason = StopReason::interrupted;
  }
  if (collocation && collocation->estimator().weights().size() > 0) {
    store_estimate(*collocation, model);
  }
}

}  // namespace geopursuit
