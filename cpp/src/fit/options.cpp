#include "fit/options.hpp"

#include <array>
#include <utility>

#include "atoms/atom.hpp"
#include "fit/names.hpp"
#include "model/normal_shares.hpp"
#include "model/prediction.hpp"
#include "model/stokes.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

void check_numbers(const FitOptions& options) {
  if (options.regularization) require_at_least("regularization", *options.regularization, 0.0);
  if (options.noise_level) {
    check_at([&] { require_between("noise_level", *options.noise_level, 0.0, 1.0); },
             "a noise level is a fraction of the data");
  }
  require_between("max_iterations", options.max_iterations, 0, 1'000'000'000);
  require_at_least("restart", options.restart, 1);
  if (options.max_degree) require_between("max_degree", *options.max_degree, 0, 720);
  require_between("slepian_band_limit", options.slepian_band_limit, 0, 20);
  require_between("direct_evaluations", options.direct.evaluations, 1, 1'000'000);
  require_positive("direct_seconds", options.direct.seconds);
  require_at_least("direct_tolerance", options.direct.tolerance, 0.0);
  if (options.reference_radius) require_positive("reference_radius", *options.reference_radius);
  if (options.body_radius) require_positive("body_radius", *options.body_radius);
  if (options.gm) require_positive("gm", *options.gm);
  require_at_least("checkpoint_seconds", options.run.checkpoint_seconds, 0.0);
  if (options.run.memory_limit) require_positive("memory_limit", *options.run.memory_limit);
}

void check_atoms_on_offer(const FitOptions& options) {
  const char* method = name_of(options.method);
  const bool finite = has_finite_dictionary(options.method);
  if (finite && !options.dictionary) {
    reject("dictionary is missing: method '", method,
           "' chooses from a finite dictionary, while 'l", method, "' learns one");
  }
  if (options.iterative && !finite) {
    reject("iterative is for the finite dictionary of 'rfmp' or 'rofmp', not for '", method, "'");
  }
  if (options.families.empty()) reject("families is empty, but must name at least one");
  if (!options.dictionary) return;
  if (options.method == Method::tikhonov) reject("dictionary is given, but 'tikhonov' uses none");
  if (options.dictionary->empty()) reject("dictionary is empty, but must hold at least one atom");
  check_at([&] { check_atoms(*options.dictionary); }, "dictionary");
}

void check_initial(const FitOptions& options, const Model& initial) {
  check_at([&] { check_model(initial); }, "initial");
  if (options.reference_radius.value_or(initial.reference_radius) != initial.reference_radius) {
    reject("reference_radius is ", options.reference_radius.value_or(0),
           ", but the initial model's is ", initial.reference_radius);
  }
  const auto same = [](const Harmonics& left, const Harmonics& right) {
    // The model may keep only the disturbing part of the reference that it was given.
    return (left.cilm == right.cilm || left.cilm == without_normal_field(right).cilm) &&
           left.gm == right.gm && left.radius == right.radius;
  };
  if (options.reference && !(initial.reference && same(*initial.reference, *options.reference))) {
    reject("reference differs from that of the initial model, whose atoms fit other residuals");
  }
}

// Whatever is given of the body decides the rest.
Body body_of(const FitOptions& options, std::vector<std::string>& warnings) {
  Body body{earth_radius, earth_gm};
  if (const auto& reference = options.reference) {
    body.gm = reference->gm;
    if (!Body{reference->radius, reference->gm}.is_earth()) body.radius = reference->radius;
  }
  body.radius = options.body_radius.value_or(body.radius);
  body = {options.reference_radius.value_or(body.radius), options.gm.value_or(body.gm)};
  if (options.gm || options.reference) return body;
  const Ellipsoid* likely = ellipsoid_of_radius(body.radius);
  if (likely != nullptr && !Body{body.radius, likely->gm}.is_earth()) {
    body.gm = likely->gm;
    warnings.push_back(message(
        "by its reference_radius the body is taken to be '", likely->body, "', with a GM of ",
        body.gm, " m^3/s^2. Give the option 'gm' or 'body' to confirm or change that"));
  }
  return body;
}

}  // namespace

std::optional<std::string> pursuit_setting(const FitOptions& options) {
  const FitOptions usual;
  const std::array settings{
      std::pair("regularization", options.regularization.has_value()),
      std::pair("schedule", options.schedule != usual.schedule),
      std::pair("noise_level", options.noise_level.has_value()),
      std::pair("max_iterations", options.max_iterations != usual.max_iterations),
      std::pair("restart", options.restart != usual.restart),
      std::pair("families", options.families != usual.families),
      // Collocation takes it too, but only where that method is chosen by name.
      std::pair("max_degree", options.max_degree && options.method != Method::collocation),
      std::pair("slepian_band_limit", options.slepian_band_limit != usual.slepian_band_limit),
      std::pair("search", options.search != usual.search),
      std::pair("direct_evaluations", options.direct.evaluations != usual.direct.evaluations),
      std::pair("direct_seconds", options.direct.seconds != usual.direct.seconds),
      std::pair("direct_tolerance", options.direct.tolerance != usual.direct.tolerance),
      std::pair("dictionary", options.dictionary.has_value()),
      std::pair("iterative", options.iterative),
      // A checkpoint of collocation only brings its sphere and its reference.
      std::pair("initial", options.initial && !options.initial->uncertainty)};
  for (const auto& [name, is_given] : settings) {
    if (is_given) return name;
  }
  return std::nullopt;
}

void check_options(const FitOptions& options) {
  check_numbers(options);
  if (const auto name = pursuit_setting(options); name && options.method == Method::collocation) {
    reject(*name, " is given, but that is a setting of the pursuits. 'collocation' learns its own");
  }
  if (options.max_degree && options.method == Method::collocation)
    require_at_least("collocation's max_degree", *options.max_degree, 2);
  check_atoms_on_offer(options);
  if (options.method == Method::tikhonov && options.schedule != Schedule::constant) {
    reject("schedule is 'decreasing', but 'tikhonov' takes no steps");
  }
  if (options.reference) check_at([&] { check_harmonics(*options.reference); }, "reference");
  if (const auto& reference = options.reference; reference && !reference->sigma.empty()) {
    if (reference->sigma.size() != reference->cilm.size())
      reject("the reference's sigma differs in length from its cilm");
    for (const double sigma : reference->sigma)
      require_at_least("a sigma of the reference", sigma, 0.0);
  }
  if (options.initial) check_initial(options, *options.initial);
}

Model starting_model(const FitOptions& options, std::vector<std::string>& warnings) {
  Model model = options.initial.value_or(Model{.reference = options.reference});
  if (!options.initial) {
    const Body body = body_of(options, warnings);
    model.reference_radius = body.radius;
    model.gm = body.gm;
  }
  model.gm = options.gm.value_or(model.gm);
  model.uncertainty.reset();
  return model;
}

}  // namespace geopursuit
