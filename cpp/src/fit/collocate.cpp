#include "fit/collocate.hpp"

#include <algorithm>

#include "collocation/levelling.hpp"
#include "collocation/tuning.hpp"
#include "fit/memory.hpp"
#include "fit/reporter.hpp"
#include "model/sources.hpp"
#include "prior/uncertainty.hpp"
#include "problem/joined_orbit.hpp"
#include "problem/lines.hpp"
#include "problem/survey.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

void store_estimate(const Collocation& collocation, Model& model) {
  model.atoms.clear();
  model.coefficients.clear();
  for (const Source& source : collocation.sources()) add_kernel(model, source);
  model.uncertainty = std::make_shared<Uncertainty>(Uncertainty{collocation.uncertainty()});
  const auto& [sets, leader] = collocation.levels();
  model.level.reset();
  if (!sets.empty() && sets.front() == leader) {
    model.level = {collocation.sets()[leader].stations.quantity.enumerator(),
                   collocation.nuisance_parameters()[0]};
  }
}

// Of the stations that were not set aside, each weighted by its noise.
double weighted_squares(const Vector& values, const Learnt& learnt) {
  const auto squares = values.array().square() / learnt.noise_variances.array();
  return (learnt.gross.errors.array() == 0).select(squares, 0).sum();
}

// Of a set's correlated noise, over its rows.
double correlated_variance(const Collocation& collocation, Index set, bool with_line_effects) {
  const Network& network = collocation.network();
  double variance = 0;
  for (const CorrelatedNoise& part : collocation.learnt().correlated_noise) {
    if (part.set != set || (!with_line_effects && part.is_line_effect())) continue;
    for (const Index row : network.along_lines(set))
      variance += part.variance * square(part.amplitude(network, row));
  }
  return variance / static_cast<double>(network.sets()[set].size());
}

void describe_stations(ObservationSets sets, const Collocation& collocation, FitResult& result) {
  const Learnt& learnt = collocation.learnt();
  result.noise.clear();
  double weighted_noise = 0;  // What weighted_squares would give of the noise alone.
  for (Index index = 0; index < std::ssize(sets); ++index) {
    ObservationSet& set = sets[index];
    const auto rows = collocation.network().rows_of(index);
    const double correlated = correlated_variance(collocation, index, true);
    const double variance = learnt.noise_variances(rows).mean() + correlated;
    weighted_noise += (1 + correlated / learnt.noise_variances(rows).array()).sum();
    result.noise.push_back(set.noise_blocks.empty() ? std::sqrt(variance) : set.measured_noise);
    set.note_gross_errors(learnt.gross.errors(rows));
    if (const Index count = (learnt.gross.errors(rows).array() != 0).count();
        count > 0 && !set.noise_blocks.empty()) {
      result.warnings.push_back(message("the other sets contradict set ", index, " in ", count,
                                        " places, where it weighs less"));
    }
  }
  list_outliers(sets, result);
  const double weighted_data = weighted_squares(values_of(collocation.sets()), learnt);
  result.estimated_noise_level =
      std::sqrt(weighted_noise / std::max(weighted_data, weighted_noise));
}

Estimate estimate_of(const Offset& offset) { return {offset.value, offset.deviation}; }

void describe_levels(const Collocation& collocation, FitResult& result) {
  const std::vector<Offset> offsets = collocation.offsets();
  const std::vector<LevelledLines> levelled = level_lines(collocation);
  for (Index index = 0; index < std::ssize(result.noise); ++index) {
    const ObservationSet& set = collocation.sets()[index];
    result.offsets.push_back(index == collocation.levels().leader ? Estimate{}
                                                                  : estimate_of(offsets[index]));
    const auto& [lines, crossings] = levelled[index];
    if (lines.empty()) continue;
    Levelling& levelling = result.levelling.emplace_back(
        Levelling{.set = static_cast<std::size_t>(index),
                  .stride = static_cast<std::size_t>(set.line_stride),
                  .correlated_noise = std::sqrt(correlated_variance(collocation, index, false)),
                  .crossings = static_cast<std::size_t>(crossings.count),
                  .misfit_before = crossings.before,
                  .misfit_after = crossings.after});
    for (Index line = 0; line < std::ssize(lines); ++line) {
      levelling.lines.push_back({set.line_labels.empty() ? line : set.line_labels[line],
                                 static_cast<std::size_t>(set.first_rows_of_lines[line]),
                                 estimate_of(lines[line].offset), estimate_of(lines[line].drift)});
    }
  }
}

Termination solve_survey(Collocation& collocation, Reporter& reporter, FitResult& result) {
  const double squared_data = weighted_squares(values_of(collocation.sets()), collocation.learnt());
  reporter.advance(0, tuning::progress_of_preconditioner);
  return collocation.solve([&](double share) {
    reporter.advance(tuning::progress_of_preconditioner, 1, share);
    const double misfit = weighted_squares(collocation.unfitted(), collocation.learnt());
    result.data_error = std::sqrt(misfit / std::max(squared_data, tiny));
    if (reporter.report(Stage::solver, collocation.atoms().variances.size(),
                        misfit + collocation.penalty(),
                        [&] { store_estimate(collocation, result.model); }))
      throw StoppedByCallback();
  });
}

void prepare_sets(const Compute& compute, ObservationSets& sets, const std::vector<Place>& places,
                  bool sphere_is_ground, FitResult& result) {
  const Body body{result.model.reference_radius, result.model.gm};
  for (Index set = 0; set < std::ssize(sets); ++set) {
    const bool is_track = places[set] == Place::space && sets[set].stations.line.empty();
    (is_track ? join_orbit : set_up_lines)(compute, sets[set], set, body, result.warnings);
    if (places[set] == Place::air && !sphere_is_ground &&
        std::ranges::count(places, Place::ground) == 0) {
      result.warnings.push_back(
          message("set ", set,
                  " is taken to be airborne, with the ground at the ellipsoid. Some stations on "
                  "the ground, as a set of their own, say better"));
    }
  }
  set_up_survey(compute, sets, places, body, sphere_is_ground);
}

}  // namespace

void collocate(const Compute& compute, ObservationSets sets, const std::vector<Place>& places,
               const FitOptions& options, double spare_bytes, FitResult& result) {
  Model& model = result.model;
  const Body body{model.reference_radius, model.gm};
  // There is no lambda. The public field says that the prior has its full weight.
  result.regularization = 1;
  prepare_sets(compute, sets, places, options.reference_radius && !options.initial, result);
  Reporter reporter(options.run, result);
  const Collocation::Hooks hooks{.after_update =
                                     [&] {
                                       reporter.approach(tuning::progress_of_prior);
                                       if (reporter.report(Stage::prior, 0, 0, {}))
                                         throw StoppedByCallback();
                                     },
                                 .reserve =
                                     [&](Index atoms) {
                                       require_memory_for_prior(atoms, spare_bytes);
                                       reporter.advance(0, tuning::progress_of_atoms);
                                     }};
  std::optional<Collocation> collocation;
  const std::vector<std::string> earlier_warnings = result.warnings;
  const auto solve = [&](const std::optional<Harmonics>& trusted) {
    collocation.emplace(compute, sets, body, LongWaves(body, trusted), hooks);
    describe_stations(sets, *collocation, result);
    return solve_survey(*collocation, reporter, result);
  };
  try {
    // A reference does not hold what a slab has taken off.
    Termination termination = solve(model.slab_density > 0 ? std::nullopt : model.reference);
    if (collocation->contradicts_reference()) {
      result.warnings = earlier_warnings;
      result.warnings.emplace_back(
          "the data hold long waves that the reference should have taken off, as Bouguer anomalies "
          "do. So the fit does not trust the reference, and the geoid's error bars are wide");
      termination = solve(std::nullopt);
    }
    report_termination(termination, tuning::most_solver_iterations,
                       "If sigma is given, check that it is not far too small", result);
    describe_levels(*collocation, result);
  } catch (const StoppedByCallback&) {
    result.stop_reason = StopReason::callback;
  } catch (const Interrupted&) {
    result.stop_reason = StopReason::interrupted;
  }
  if (collocation && collocation->has_estimate()) store_estimate(*collocation, model);
}

}  // namespace geopursuit
