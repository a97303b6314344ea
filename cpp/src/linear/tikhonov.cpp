#include "linear/tikhonov.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "atoms/atom.hpp"
#include "atoms/presets.hpp"
#include "linear/tuning.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

// Stands in for 0 where lambda is doubled. The largest weight of a row is 1.
constexpr double vanishing_regularization = 1e-30;

}  // namespace

TikhonovSolver::TikhonovSolver(const Problem& problem, Accuracy accuracy, double spare_bytes,
                               std::optional<int> degree)
    : problem_(problem),
      accuracy_(accuracy),
      fixed_degree_(degree),
      affordable_rank_(LowRank::affordable_rank(problem.forward().stored_rows(), spare_bytes)) {}

double TikhonovSolver::filter(int degree, double regularization) const {
  const double gain = problem_.sensitivity().local_gain(degree);
  return gain / (gain + regularization * problem_.penalty().weight(degree) + tiny);
}

int last_resolved_degree(const Problem& problem, int limit) {
  return static_cast<int>(
      std::min<double>(limit, tuning::lowest_automatic_degree +
                                  tuning::degrees_per_spacing / problem.sensitivity().spacing()));
}

int TikhonovSolver::degree_for(double regularization) const {
  if (fixed_degree_) return *fixed_degree_;
  int degree = last_resolved_degree(problem_, tuning::highest_automatic_degree);
  while (degree > tuning::lowest_automatic_degree &&
         filter(degree, regularization) < tuning::negligible_filter)
    --degree;
  return degree;
}

Vector TikhonovSolver::variances() const {
  Vector variances(degree_for(0) + 1);
  for (int degree = 0; degree < variances.size(); ++degree)
    variances[degree] = 1 / problem_.penalty().weight(degree);
  return variances;
}

bool TikhonovSolver::is_truncated(double regularization) const {
  return !fixed_degree_ &&
         filter(tuning::highest_automatic_degree, regularization) > tuning::truncating_filter &&
         degree_for(regularization) == tuning::highest_automatic_degree;
}

double TikhonovSolver::expected_freedom(double regularization) const {
  double freedom = 0;
  for (int degree = degree_for(regularization); degree >= 0; --degree) {
    freedom += (2 * degree + 1) * filter(degree, regularization);
  }
  return freedom * problem_.sensitivity().coverage();
}

void TikhonovSolver::prepare(double regularization) {
  if (regularization == prepared_for_) return;
  const int degree = degree_for(regularization);
  if (!transform_ || transform_->degree() != degree) {
    transform_.reset();
    transform_ = std::make_unique<WhitenedTransform>(problem_.forward(), degree, accuracy_);
  }
  // The data cannot determine more parameters than there are data. Treating the rest as the
  // penalty's gathers their eigenvalues in one cluster.
  double saturated = std::max(regularization, vanishing_regularization);
  while (expected_freedom(saturated) > static_cast<double>(problem_.forward().stored_rows()))
    saturated *= 2;
  inverse_diagonal_ = scaled_by_degree(Spectrum::Ones(spectrum_size(degree)), [&](int n) {
    return 1 / (problem_.sensitivity().gain(n) + saturated * problem_.penalty().weight(n));
  });
  if (has_gaps_ && !prepare_low_rank(regularization)) prepare_block(regularization);
  prepared_for_ = regularization;
}

bool TikhonovSolver::prepare_low_rank(double regularization) {
  const bool promising = affordable_rank_ == problem_.forward().stored_rows() ||
                         expected_freedom(regularization) <
                             tuning::freedom_per_rank * static_cast<double>(affordable_rank_);
  if (!low_rank_ && promising) low_rank_.emplace(problem_.forward(), variances(), affordable_rank_);
  if (low_rank_ && low_rank_->prepare(regularization)) return true;
  low_rank_.reset();
  affordable_rank_ = 0;
  return false;
}

void TikhonovSolver::prepare_block(double regularization) {
  const int degree = std::min(
      {tuning::highest_block_degree, transform_->degree(),
       static_cast<int>(tuning::block_degrees_per_spacing / problem_.sensitivity().spacing())});
  if (block_gram_.rows() < spectrum_size(degree)) {
    block_gram_ = problem_.forward()
                      .sample(tuning::block_rows)
                      .gram(fields_of(problem_.compute(), harmonics_up_to(degree)));
  }
  Matrix normal = block_gram_.topLeftCorner(spectrum_size(degree), spectrum_size(degree));
  normal.diagonal() *= 1 + tuning::block_ridge;
  normal.diagonal() += regularization * problem_.penalty().weights(degree);
  block_root_ = ridged_inverse_root(problem_.compute(), std::move(normal));
}

Spectrum TikhonovSolver::precondition(const Spectrum& gradient) const {
  Spectrum direction = inverse_diagonal_.cwiseProduct(gradient);
  direction.head(block_root_.rows()) =
      apply_inverse(problem_.compute(), block_root_, gradient.head(block_root_.rows()));
  return direction;
}

void TikhonovSolver::solve(const Vector& data, double regularization, double tolerance,
                           int most_iterations, Solution& solution) {
  prepare(regularization);
  const bool may_switch =
      !has_gaps_ && regularization > 0 && most_iterations > tuning::plain_iterations;
  if (low_rank_) {
    solve_dual(data, tolerance, most_iterations, solution);
  } else {
    solve_primal(data, tolerance, may_switch ? tuning::plain_iterations : most_iterations,
                 solution);
  }
  if (solution.converged() || !may_switch) return;
  has_gaps_ = true;
  prepared_for_ = -1;
  solve(data, regularization, tolerance, most_iterations - tuning::plain_iterations, solution);
}

Vector TikhonovSolver::measure(const Vector& data, Solution& solution) const {
  const Spectrum spectrum = resized(solution.spectrum, transform_->degree());
  Vector residual = spectrum.isZero(0) ? data : data - transform_->apply(spectrum);
  const double misfit = residual.squaredNorm();
  const Spectrum penalty = problem_.penalty().weights(transform_->degree());
  solution = {spectrum, misfit, misfit + prepared_for_ * spectrum.cwiseAbs2().dot(penalty)};
  return residual;
}

// For the change from the solution so far.
void TikhonovSolver::solve_primal(const Vector& data, double tolerance, int most_iterations,
                                  Solution& solution) {
  const Spectrum penalty = prepared_for_ * problem_.penalty().weights(transform_->degree());
  const Vector residual = measure(data, solution);
  const Spectrum start = solution.spectrum;
  const LinearSystem system{
      [&](const Spectrum& change) -> LinearSystem::Product {
        Vector image = transform_->apply(change);
        return {transform_->adjoint(image) + penalty.cwiseProduct(change), std::move(image)};
      },
      [&](const Matrix& gradient) -> Matrix { return precondition(gradient); }};
  Iterate state{Vector(transform_->adjoint(residual) - penalty.cwiseProduct(start))};
  std::array<double, tuning::remembered_drops> drops{};
  const double rounding = tuning::smallest_drop * data.squaredNorm();
  // Beyond it, the steps of a singular system would follow rounding into its null space.
  const double exhausted = tuning::smallest_gradient * state.residual.norm();
  const auto is_solved = [&] {
    solution.spectrum = start + state.solution.col(0);
    solution.misfit = (residual - state.by_product.col(0)).squaredNorm();
    solution.objective = solution.misfit + solution.spectrum.cwiseAbs2().dot(penalty);
    drops[state.iterations % drops.size()] = state.gain;
    const double enough = tolerance * solution.objective + rounding;
    return state.residual.norm() <= exhausted || state.gain < tuning::single_drop_share * enough ||
           std::reduce(drops.begin(), drops.end()) <= enough;
  };
  solution.termination =
      conjugate_gradients(problem_.compute(), system, state, most_iterations, is_solved);
}

// The minimiser is H^-1 T' w, where (K + lambda) w = y. J is above its minimum by no more than the
// squared residual of that equation, but need not fall in every iteration.
void TikhonovSolver::solve_dual(const Vector& data, double tolerance, int most_iterations,
                                Solution& solution) {
  const double lambda = prepared_for_;
  const Spectrum penalty = problem_.penalty().weights(transform_->degree());
  measure(data, solution);
  const LinearSystem system{
      [&](const Vector& weights) -> LinearSystem::Product {
        Spectrum field = transform_->adjoint(weights).cwiseQuotient(penalty);
        return {transform_->apply(field) + lambda * weights, std::move(field)};
      },
      [&](const Matrix& residual) { return low_rank_->precondition(residual); }};
  Iterate state{data};
  const auto is_solved = [&] {
    const Spectrum spectrum = state.by_product;
    const double misfit = (state.residual + lambda * state.solution).squaredNorm();
    const double objective = misfit + lambda * spectrum.cwiseAbs2().dot(penalty);
    const bool converged = state.residual.squaredNorm() <=
                           tolerance * objective + tuning::smallest_drop * data.squaredNorm();
    if (converged || objective < solution.objective) solution = {spectrum, misfit, objective};
    return converged;
  };
  solution.termination =
      conjugate_gradients(problem_.compute(), system, state, most_iterations, is_solved);
}

}  // namespace geopursuit
