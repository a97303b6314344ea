#include "geopursuit/fit.hpp"

#include <algorithm>
#include <set>

#include "collocation/pursuit_guide.hpp"
#include "fit/arcs.hpp"
#include "fit/collocate.hpp"
#include "fit/collocate_globally.hpp"
#include "fit/few_rows.hpp"
#include "fit/few_sources.hpp"
#include "fit/memory.hpp"
#include "fit/minimise.hpp"
#include "fit/names.hpp"
#include "fit/options.hpp"
#include "fit/pursuit.hpp"
#include "fit/tuning.hpp"
#include "problem/arcs.hpp"
#include "problem/checks.hpp"
#include "problem/reference.hpp"
#include "problem/setup.hpp"
#include "problem/survey.hpp"
#include "problem/terrain.hpp"
#include "problem/tuning.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace geopursuit {
namespace {

void pursue_survey(std::span<const Observations> data, ObservationSets sets,
                   const FitOptions& options, const Problem& problem, double spare_bytes,
                   FitResult& result) {
  const auto is_gradient = [](const RowSet& set) { return set.functional.order() == 2; };
  if (std::ranges::any_of(problem.forward().plain().sets(), is_gradient)) {
    result.warnings.emplace_back(
        "the pursuits' penalty does not hold gradients on the ground in check, so the model may "
        "mean nothing between the stations. Use the method 'collocation'");
  }
  double noise_variance = 0;
  if (!options.regularization || options.noise_level != 0.0) {
    const Body body{result.model.reference_radius, result.model.gm};
    set_up_survey(problem.compute(), sets, place_sets(data, body), body, false);
    const PursuitGuide guide(problem.compute(), sets, body);
    noise_variance = guide.noise_variance() / problem.units().objective;
    result.estimated_noise_level =
        problem.misfit().data_error(noise_variance * problem.misfit().observations());
    if (!options.regularization) {
      result.regularization = guide.cross_validate(problem.penalty());
      if (options.schedule == Schedule::decreasing) result.regularization *= tuning::planned_steps;
    }
  }
  const double regularization = result.regularization / problem.units().regularization;
  Pursuit(options, problem, {regularization, spare_bytes, nullptr, noise_variance}, result).run();
}

void start_afresh(const FitOptions& options, FitResult& result) {
  if (!options.initial) return;
  result.warnings.emplace_back(
      "collocation takes only the sphere and the reference from the initial model, and fits these "
      "data afresh");
  Model& model = result.model;
  model = {.reference_radius = model.reference_radius,
           .gm = model.gm,
           .reference = std::move(model.reference),
           .slab_density = model.slab_density,
           .crs = std::move(model.crs)};
}

// Tikhonov, the finite dictionaries and the paper's search promise the J of the rows as they are.
bool may_condense(const FitOptions& options) {
  return options.method == Method::collocation ||
         (learns_atoms(options.method) && options.search == Search::scan);
}

// Collocation takes the sets over.
void fit_from_orbit(std::span<const Observations> data, ObservationSets& sets,
                    const FitOptions& options, const Problem& problem, bool is_automatic,
                    double spare_bytes, FitResult& result) {
  const Problem few_rows =
      may_condense(options) ? in_few_rows(problem, tuning::many_rows) : problem;
  if (options.method != Method::collocation) {
    minimise(options, few_rows, spare_bytes, result);
  } else if (problem.misfit().squared_data() == 0) {
    result.method = Method::sliding;  // There is no prior to learn.
    minimise({.method = result.method, .run = options.run}, problem, spare_bytes, result);
  } else if (!is_automatic || weighting_fault(data) || !problem.forward().nuisance().empty() ||
             !fit_few_sources(options, few_rows, spare_bytes, result)) {
    require_memory_for_rows(few_rows.forward().stored_rows(), spare_bytes);
    collocate_globally(std::move(sets), options, problem, few_rows, is_automatic, spare_bytes,
                       result);
    return;
  }
  if (few_rows.misfit().cells().empty() || result.stop_reason == StopReason::interrupted) return;
  result.data_error = problem.misfit().data_error(residual_of(result.model, problem).squaredNorm());
  if (!result.history.empty()) result.history.back().data_error = result.data_error;
}

// The other methods get their rows less the offsets, drifts and gross errors that collocation
// finds.
void level_arcs(const Compute& compute, ObservationSets& sets, const Body& body, double spare_bytes,
                FitResult& result) {
  if (std::ranges::all_of(sets, &Nuisance::empty, &ObservationSet::nuisance)) return;
  const Problem problem = set_up_problem(compute, sets, body);
  if (problem.misfit().squared_data() == 0) return;
  FitResult first{.model = {.reference_radius = body.radius, .gm = body.gm}};
  collocate_globally(sets, {}, problem, problem, false, spare_bytes, first);
  if (first.stop_reason == StopReason::max_iterations)
    result.warnings.emplace_back(
        "the first fit, for the arcs' offsets and drifts, did not converge");
  result.levelling = std::move(first.levelling);
  for (const Levelling& levelling : result.levelling) take_off_arcs(sets[levelling.set], levelling);
  if (first.outliers.empty()) return;
  result.outliers = std::move(first.outliers);
  result.warnings.push_back(message("the first fit, for the arcs, has left out ",
                                    result.outliers.size(), " rows as gross errors"));
  for (std::size_t index = 0; index < sets.size(); ++index) {
    Vector errors = Vector::Zero(sets[index].size());
    for (const auto& [set, row, error] : result.outliers) {
      if (set == index) errors[sets[index].places[row]] = error;
    }
    sets[index].leave_out(errors);
  }
}

void solve(const Compute& compute, std::span<const Observations> data, const FitOptions& options,
           Campaign campaign, bool is_automatic, double spare_bytes, FitResult& result) {
  // An initial model's atoms were fitted to its reference as it stands.
  if (auto& reference = result.model.reference; reference && !options.initial) {
    reference = adapted_reference(compute, data, *reference, result.warnings);
  }
  const bool collocates = options.method == Method::collocation;
  if (collocates) start_afresh(options, result);
  const Body body{result.model.reference_radius, result.model.gm};
  ObservationSets sets = observation_sets(compute, data, result.model, result.warnings);
  if (collocates && campaign == Campaign::survey) {
    collocate(compute, std::move(sets), place_sets(data, body), options, spare_bytes, result);
    return;
  }
  if (campaign == Campaign::satellite) {
    for (Index set = 0; set < std::ssize(sets); ++set) set_up_arcs(sets[set], set);
    if (!collocates) level_arcs(compute, sets, body, spare_bytes, result);
  }
  const Problem problem = set_up_problem(compute, sets, body, campaign);
  if (pursues_survey(options, problem)) {
    pursue_survey(data, sets, options, problem, spare_bytes, result);
  } else if (campaign == Campaign::survey) {
    minimise(options, problem, spare_bytes, result);
  } else {
    fit_from_orbit(data, sets, options, problem, is_automatic, spare_bytes, result);
  }
  if (result.method == Method::collocation) return;
  if (const auto level = result.estimated_noise_level) {
    const Misfit& misfit = problem.misfit();
    const double variance =
        square(*level) * misfit.squared_data() * problem.units().objective / misfit.observations();
    for (const ObservationSet& set : sets) result.noise.push_back(noise_of_set(set, variance));
  }
}

void check_observables(std::span<const Observations> data, Method method, Campaign campaign,
                       std::vector<std::string>& warnings) {
  if (method == Method::collocation && campaign == Campaign::survey) return;
  for (const Observations& set : data) {
    if (!is_radial(set)) {
      reject("the method '", name_of(method), "' cannot fit a ", name_of(set.quantity),
             ". Use 'collocation', without a setting of the pursuits");
    }
  }
  const auto has_lines = [](const Observations& set) { return !set.line.empty(); };
  if (campaign == Campaign::survey && std::ranges::any_of(data, has_lines))
    warnings.emplace_back("line is given, but on a survey only collocation uses it");
}

// The sets of gravity must agree on it, and so must a model that they add to.
void record_slab(std::span<const Observations> data, FitResult& result) {
  std::set<double> densities;
  if (!result.model.atoms.empty() && result.model.slab_density > 0)
    densities.insert(result.model.slab_density);
  for (const Observations& set : data) {
    if (is_gravity(set.quantity)) densities.insert(set.slab_density);
  }
  if (densities.empty()) return;
  result.model.slab_density = *densities.rbegin();
  if (densities.size() == 1) return;
  result.warnings.push_back(
      message("slabs from ", *densities.begin(), " to ", *densities.rbegin(),
              " kg/m^3 were taken off the sets, so they are not of one field"));
}

// Chooses the method and the sphere, and checks the data against both.
Campaign settle(std::span<const Observations> data, FitOptions& options, FitResult& result) {
  Model& model = result.model;
  const Body body{model.reference_radius, model.gm};
  const bool is_on_ground = is_survey(data, body);
  if (options.method == Method::automatic) {
    result.deciding_setting = pursuit_setting(options);
    options.method = result.deciding_setting ? Method::sliding : Method::collocation;
  }
  const Campaign campaign = is_on_ground ? Campaign::survey : Campaign::satellite;
  check_observables(data, options.method, campaign, result.warnings);
  if (is_on_ground && options.method == Method::collocation && options.max_degree) {
    reject(
        "max_degree is given, but collocation on a survey has kernels and no harmonics. Cut the "
        "model's harmonics afterwards");
  }
  if (is_on_ground && options.method == Method::collocation && !options.reference_radius) {
    require_above_ground(data, body);
    if (!options.initial) model.reference_radius = sphere_over_ground(data, body);
  } else if (is_on_ground && learns_atoms(options.method) && !options.reference_radius &&
             !options.initial) {
    require_above_ground(data, body);
    model.reference_radius = sphere_under_ground(data, body);
  } else {
    require_above_sphere(data, body.radius);
  }
  if (const auto fault = weighting_fault(data); fault && options.method != Method::collocation)
    reject(*fault);
  return campaign;
}

}  // namespace

FitResult fit(std::span<const Observations> data, const FitOptions& options) {
  check_options(options);
  FitOptions settled = options;
  // Until a solver has looked at the data, the error is that of no model.
  FitResult result{.regularization = settled.regularization.value_or(0), .data_error = 1};
  result.model = starting_model(settled, result.warnings);
  check_data(data);
  const Campaign campaign = settle(data, settled, result);
  result.method = settled.method;
  record_slab(data, result);
  for (const Observations& set : data) {
    if (result.model.crs.empty()) result.model.crs = set.crs;
  }
  const double spare_bytes = require_memory(data, settled, campaign);
  if (!settled.run.checkpoint.empty()) require_writable(settled.run.checkpoint);
  try {
    Compute::in_parallel_region(settled.run.threads, settled.run.interrupted,
                                [&](const Compute& compute) {
                                  solve(compute, data, settled, campaign,
                                        options.method == Method::automatic, spare_bytes, result);
                                });
  } catch (const Interrupted&) {
    result.stop_reason = StopReason::interrupted;
  }
  // Files do not keep them.
  if (result.model.reference) result.model.reference->sigma = {};
  const bool is_stopped =
      result.stop_reason == StopReason::interrupted || result.stop_reason == StopReason::callback;
  if (settled.run.progress && !is_stopped) settled.run.progress(1);
  // A stop before the first atom must not wipe out an earlier checkpoint.
  const bool too_early = result.model.atoms.empty() && is_stopped;
  if (!settled.run.checkpoint.empty() && !too_early) {
    save_model(result.model, settled.run.checkpoint);
  }
  return result;
}

}  // namespace geopursuit
