#include "fit/few_rows.hpp"

#include "atoms/presets.hpp"
#include "problem/condensation.hpp"

namespace geopursuit {

Problem in_few_rows(const Problem& problem, Index fewest_rows) {
  if (problem.forward().stored_rows() < fewest_rows) return problem;
  std::optional<Misfit> fewer = condensed(problem.misfit());
  return fewer ? problem.with(std::move(*fewer)) : problem;
}

Expansion expansion_of(const Model& model, const Problem& problem) {
  Expansion expansion = Expansion::of(problem.compute(), model.atoms, model.coefficients);
  expansion.coefficients /= problem.units().coefficient;
  return expansion;
}

void store_spectrum(const Spectrum& field, const Problem& problem, Model& model) {
  const Vector coefficients = field * problem.units().coefficient;
  model.atoms = harmonics_up_to(degree_of(field));
  model.coefficients.assign(coefficients.begin(), coefficients.end());
}

Vector residual_of(const Spectrum& field, const Problem& problem) {
  return problem.misfit().data() -
         WhitenedTransform(problem.forward(), degree_of(field), Accuracy::fast).apply(field);
}

Vector residual_of(const Model& model, const Problem& problem) {
  return problem.misfit().data() - problem.forward().apply(expansion_of(model, problem).sum());
}

}  // namespace geopursuit
