#include "compression/compress.hpp"

#include <algorithm>

#include "compression/compressor.hpp"
#include "compression/tuning.hpp"
#include "model/normal_shares.hpp"
#include "model/prediction.hpp"
#include "model/sources.hpp"
#include "model/stokes.hpp"
#include "prior/uncertainty.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace geopursuit {
namespace {

struct Weighted {
  Support support;
  Vector weights;
};

Weighted largest_harmonics(const Spectrum& spectrum, double allowed) {
  Support support;
  double budget = square(allowed);
  for (const Index place : order_of(Vector(spectrum.cwiseAbs()))) {
    budget -= square(spectrum[place]);
    if (budget < 0) support.harmonics.push_back(place);
  }
  std::ranges::sort(support.harmonics);
  return {support, spectrum(support.harmonics)};
}

// `model`, whose atoms have this spectrum, with others. Its bars allow for the change.
Model with_atoms(const Compute& compute, Model model, const Spectrum& spectrum,
                 const Weighted& fewer) {
  const auto& [support, weights] = fewer;
  auto uncertainty =
      model.uncertainty ? std::make_shared<Uncertainty>(*model.uncertainty) : nullptr;
  if (auto* survey = std::get_if<SurveyUncertainty>(uncertainty ? &uncertainty->kind : nullptr)) {
    if (survey->uncompressed.sources.empty()) survey->uncompressed = field_of(compute, model);
  } else if (uncertainty) {
    std::get<SampledUncertainty>(uncertainty->kind)
        .errors.push_back(
            rounded_error(spectrum - support.spectrum(compute, weights, degree_of(spectrum))));
  }
  model.uncertainty = std::move(uncertainty);
  model.atoms.clear();
  model.coefficients.clear();
  for (const auto& position : support.kernels.colwise()) {
    add_kernel(model, {position, weights[std::ssize(model.atoms)]});
  }
  for (const Index position : support.harmonics) {
    model.coefficients.push_back(weights[std::ssize(model.atoms)]);
    model.atoms.emplace_back(Harmonic{degree_at(position), order_at(position)});
  }
  return model;
}

// Up to where next to nothing is left.
Spectrum trimmed(const Spectrum& spectrum, double tolerance) {
  double budget = square(tuning::neglected_compression_share * tolerance) * spectrum.squaredNorm();
  int degree = degree_of(spectrum);
  while (degree > 0 && (budget -= orders_of(spectrum, degree).squaredNorm()) >= 0) --degree;
  if (degree > tuning::highest_compressed_degree) {
    reject("at a tolerance of ", tolerance, " this field has detail beyond degree ",
           tuning::highest_compressed_degree,
           ", which is too fine to compress over the whole sphere. Give a larger tolerance, or cut "
           "it at a degree. A small model of a survey comes from a fit by the method 'sliding'");
  }
  return resized(spectrum, degree);
}

Weighted fewest_atoms(const Compute& compute, const Spectrum& spectrum, double tolerance,
                      Index most_atoms) {
  const double allowed = (1 - tuning::neglected_compression_share) * tolerance * spectrum.norm();
  Weighted harmonics = largest_harmonics(spectrum, allowed);
  most_atoms = std::min({most_atoms, harmonics.support.size() - 1, tuning::most_compressed_atoms});
  // A kernel does the work of about four harmonics at best, unless the field has few sources.
  if (harmonics.support.size() > 4 * tuning::most_compressed_atoms)
    most_atoms = std::min(most_atoms, tuning::most_compressed_atoms / 4);
  if (most_atoms < 1 || tolerance < tuning::least_sliding_tolerance) return harmonics;
  const Target target(compute, spectrum, {});
  Compressor compressor(target, allowed);
  if (!compressor.grow(most_atoms)) return harmonics;
  compressor.shrink();
  return {compressor.support(), compressor.weights()};
}

void check_tolerance(double tolerance) {
  check_at([&] { require_between("tolerance", tolerance, 0.0, 1.0); },
           "a tolerance is a fraction of the field");
}

// The root of the errors' variance at a radius, over the whole sphere. Differences hardly see the
// mean, and its error would excuse any other.
double error_at(const Model& estimate, double radius) {
  const auto& samples = std::get<SampledUncertainty>(estimate.uncertainty->kind);
  const auto damping = [&](int degree) { return degree > 0 ? std::pow(radius, -degree) : 0; };
  double variance = tiny;
  for (const Spectrum& error : samples.errors)
    variance += scaled_by_degree(error, damping).squaredNorm();
  for (int degree = 0; degree < samples.omitted.size(); ++degree)
    variance += (2 * degree + 1) * samples.omitted[degree] * square(damping(degree));
  return std::sqrt(variance);
}

}  // namespace

Model compress(const Compute& compute, const Model& model, double tolerance) {
  check_model(model);
  check_tolerance(tolerance);
  if (tolerance == 0) return model;
  const Field field = field_of(compute, model);
  // Twice as far as the sharpest source needs to fade, or well beyond what is refused.
  const double faded = 2 * std::log(tuning::neglected_compression_share * tolerance) /
                       std::log(field.largest_scale() + tiny);
  const int degree =
      std::max(field.term_degree(),
               static_cast<int>(std::min(faded, 1.5 * tuning::highest_compressed_degree)));
  const Spectrum spectrum = trimmed(spectrum_of(compute, field, degree), tolerance);
  const Weighted fewer = fewest_atoms(compute, spectrum, tolerance, std::ssize(model.atoms) - 1);
  return fewer.support.size() < std::ssize(model.atoms)
             ? with_atoms(compute, model, spectrum, fewer)
             : model;
}

Model compress(const Compute& compute, const Harmonics& harmonics, double tolerance) {
  check_harmonics(harmonics);
  check_tolerance(tolerance);
  Model model{.reference_radius = harmonics.radius, .gm = harmonics.gm};
  const Spectrum whole = spectrum_of(harmonics);
  const Spectrum rest = spectrum_of(without_normal_field(harmonics));
  const Spectrum normal = resized(whole, normal_degree) - resized(rest, normal_degree);
  if (!normal.isZero(0)) {
    model.reference = harmonics_of(normal, {harmonics.radius, harmonics.gm});
    model.reference->tide_system = harmonics.tide_system;
    model.reference->normal_shares = normal_shares_of(harmonics);
  }
  const Spectrum spectrum = trimmed(rest, tolerance);
  return with_atoms(compute, model, spectrum,
                    fewest_atoms(compute, spectrum, tolerance, spectrum.size()));
}

Model compress(const Model& model, double tolerance, int threads) {
  return with_threads(threads, {},
                      [&](const Compute& compute) { return compress(compute, model, tolerance); });
}

Model compress(const Harmonics& harmonics, double tolerance, int threads) {
  return with_threads(
      threads, {}, [&](const Compute& compute) { return compress(compute, harmonics, tolerance); });
}

std::optional<Model> compress_estimate(const Compute& compute, const Model& estimate,
                                       double data_radius, Index most_atoms) {
  // Its atoms are all harmonics, in the order of a spectrum.
  const Spectrum spectrum =
      Vector::Map(estimate.coefficients.data(), std::ssize(estimate.coefficients));
  const double allowed = tuning::ground_compression_share * error_at(estimate, 1);
  const double allowed_above = tuning::orbit_compression_share * error_at(estimate, data_radius);
  const Target target(compute, spectrum, {square(allowed / allowed_above), 1 / data_radius});
  if (square(allowed / tuning::least_sliding_tolerance) < target.squared_norm())
    return std::nullopt;
  Compressor compressor(target, allowed);
  if (!compressor.grow(most_atoms)) return std::nullopt;
  compressor.shrink();
  return with_atoms(compute, estimate, spectrum, {compressor.support(), compressor.weights()});
}

}  // namespace geopursuit
