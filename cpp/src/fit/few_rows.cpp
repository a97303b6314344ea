#include "fit/few_rows.hpp"

#include "atoms/expansion.hpp"
#include "problem/condensation.hpp"

namespace geopursuit {

Problem in_few_rows(const Problem& problem, Index fewest_rows) {
  if (problem.forward().stored_rows() < fewest_rows) return problem;
  std::optional<Misfit> fewer = condensed(problem.misfit());
  return fewer ? problem.with(std::move(*fewer)) : problem;
}

Vector residual_of(const Model& model, const Problem& problem) {
  Expansion expansion = Expansion::of(problem.compute(), model.atoms, model.coefficients);
  expansion.coefficients /= problem.units().coefficient;
  return problem.misfit().data() - problem.forward().apply(expansion.sum());
}

}  // namespace geopursuit
