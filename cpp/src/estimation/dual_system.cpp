#include "estimation/dual_system.hpp"

#include <utility>

namespace geopursuit {

// Eliminated under the preconditioner M, a residual r has X' M r = 0. So has every direction.
DualSystem::DualSystem(const Prior& prior, LinearMap noise, BlockMap precondition, Matrix nuisance)
    : prior_(prior),
      noise_(std::move(noise)),
      precondition_(std::move(precondition)),
      elimination_(Nuisance::of(std::move(nuisance)),
                   [this](const Vector& rows) -> Vector { return precondition_(rows); }) {}

Termination DualSystem::solve(const Compute& compute, Iterate& state, int most_iterations,
                              const std::function<bool()>& is_solved) const {
  const BlockMap remainders =
      by_columns(compute, [&](const Vector& values) { return elimination_.remainder(values); });
  if (!elimination_.empty()) state.residual = remainders(state.residual);
  const auto multiply = [&](const Vector& alpha) -> LinearSystem::Product {
    Vector field = prior_.weigh(alpha);
    Vector image = prior_.image(field) + noise_(alpha);
    const Matrix beta = elimination_.parameters(image);
    append(field, Vector::Map(beta.data(), beta.size()));
    return {elimination_.remainder(std::move(image)), std::move(field)};
  };
  const auto precondition = [&](const Matrix& residuals) {
    return elimination_.empty() ? precondition_(residuals) : precondition_(remainders(residuals));
  };
  return conjugate_gradients(compute, {multiply, precondition}, state, most_iterations, is_solved);
}

Vector DualSystem::unfitted(const Iterate& state, Index column) const {
  return noise_(state.solution.col(column)) + Vector(state.residual.col(column));
}

Vector DualSystem::parameters(const Iterate& state, const Vector& values) const {
  const Matrix beta = elimination_.parameters(values);
  return Vector::Map(beta.data(), beta.size()) - state.by_product.col(0).tail(beta.size());
}

}  // namespace geopursuit
