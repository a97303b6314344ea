#include "global/global_collocation.hpp"

#include <algorithm>
#include <random>

#include "global/order_preconditioner.hpp"
#include "global/roughness_map.hpp"
#include "global/tuning.hpp"
#include "linear/tikhonov.hpp"
#include "linear/tuning.hpp"
#include "sphere/geometry.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

bool is_seen(const Sensitivity& sensitivity, int degree) {
  return sensitivity.gain(degree) > tuning::least_peak_gain * sensitivity.gain(2);
}

// The lowest degree at which the data stand out from noise half as far as at any. It is high if a
// reference field has been taken off.
int peak_degree(const Problem& problem, int last) {
  const Sensitivity& sensitivity = problem.sensitivity();
  while (last > 1 && !is_seen(sensitivity, last)) --last;
  const Vector powers = degree_means(WhitenedTransform(problem.forward(), last, Accuracy::fast)
                                         .adjoint(problem.misfit().data())
                                         .cwiseAbs2());
  const double white = problem.misfit().squared_data() / problem.misfit().observations();
  Vector excess = Vector::Zero(last + 1);
  for (int degree = 0; degree <= last; ++degree) {
    if (!is_seen(sensitivity, degree)) continue;
    // Scattered points alias any signal into white noise.
    const double chance =
        white * (1 + tuning::peak_significance * std::sqrt(2.0 / (2 * degree + 1)));
    excess[degree] = std::max(powers[degree] / sensitivity.gain(degree) - chance, 0.0);
  }
  const double half = excess.maxCoeff() / 2;
  return static_cast<int>(std::ranges::find_if(excess, [&](double own) { return own >= half; }) -
                          excess.begin());
}

// With the data, they fill an even number of threads.
Index simulations_for(double freedom) {
  return 1 + 2 * static_cast<Index>(std::min(tuning::simulated_freedom / (2 * freedom + 1),
                                             tuning::most_simulation_pairs));
}

RowSquares row_squares(const Solutions& solutions, const Vector& data) {
  const Vector zeros = Vector::Zero(solutions.real().residual.size());
  RowSquares statistics{solutions.real().residual.cwiseAbs2(), zeros, zeros,
                        data - solutions.real().residual};
  const auto count = static_cast<double>(solutions.simulated().size());
  for (const FieldSolution& simulated : solutions.simulated()) {
    statistics.simulated += simulated.residual.cwiseAbs2() / count;
    statistics.leverage += (simulated.residual - simulated.noise).cwiseAbs2() / count;
  }
  return statistics;
}

}  // namespace

bool has_wide_gaps(const Problem& problem) {
  const Eigen::Array2d widths =
      polar_gap_widths(problem.forward().plain()).min(tuning::widest_polar_gap);
  return widths.cos().mean() - problem.sensitivity().coverage() > tuning::least_gap_share;
}

GlobalCollocation::GlobalCollocation(Problem problem, const Setting& setting)
    : problem_(std::move(problem)),
      setting_(setting),
      peak_(peak_degree(*problem_, highest_degree())),
      noise_(problem_->misfit(), NoiseVariances::Rows::as_given),
      spectrum_(peak_),
      degree_(std::min(
          std::max(tuning::first_global_degree, static_cast<int>(tuning::peak_margin * peak_)),
          highest_degree())),
      grids_(problem_->compute()),
      wants_factor_(problem_->forward().stored_rows() <= tuning::most_rows_factored_at_once),
      regular_grid_(RegularGrid::of(problem_->forward(),
                                    std::min(setting.spare_bytes, tuning::most_factor_bytes))) {
  // At first, the prior would explain all of the data.
  const Vector shape = spectrum_.variances();
  double energy = tiny;
  for (int degree = 0; degree <= degree_; ++degree)
    energy += (2 * degree + 1) * problem_->sensitivity().gain(degree) * shape[degree];
  spectrum_.scale(problem_->misfit().squared_data() / energy);
  adopt_spectrum();
}

int GlobalCollocation::highest_degree() const {
  return last_resolved_degree(*problem_,
                              setting_.max_degree.value_or(tuning::highest_global_degree));
}

void GlobalCollocation::adopt_spectrum() {
  prior_.variances = spectrum_.variances();
  if (!is_seen(problem_->sensitivity(), 1)) prior_.variances[1] *= tuning::least_peak_gain;
}

Vector GlobalCollocation::signal_ratios() const {
  return operator_->mean_level() / setting_.coverage *
         prior_.variances.head(gains_.size()).cwiseProduct(gains_);
}

void GlobalCollocation::whiten(Misfit misfit) {
  if (&misfit.forward().plain() != &problem_->forward().plain()) {
    transform_.reset();
    factor_.reset();
  }
  factored_ratios_.resize(0);
  can_have_factor_ = true;
  regular_grid_.reset();
  problem_.emplace(problem_->with(std::move(misfit)));
  noise_ = NoiseVariances(problem_->misfit(), NoiseVariances::Rows::whitened);
}

void GlobalCollocation::prepare() {
  const WhitenedOperator forward = problem_->forward().scaled(noise_.weights());
  transform_ = transform_ && transform_->degree() == degree_
                   ? transform_->under(forward)
                   : WhitenedTransform(forward, degree_, Accuracy::fast);
  operator_.emplace(prior_, grids_.of(degree_));
  field_ = resized(field_, degree_);
  noise_adjoints_.resize(tuning::preconditioner_samples);
  forward.compute().for_each(std::ssize(noise_adjoints_), [&](Index index) {
    std::mt19937 random(index + 2);
    noise_adjoints_[index] = transform_->adjoint(draw_noise(problem_->misfit().counts(), random));
  });
  gains_.setZero(degree_ + 1);
  for (const Spectrum& adjoint : noise_adjoints_)
    gains_ += degree_means(adjoint.cwiseAbs2()) / noise_adjoints_.size();
}

Vector GlobalCollocation::stationary_variances() const {
  return operator_->mean_level() * prior_.variances.head(degree_ + 1);
}

// A factor serves until the ratio of signal to noise has drifted far in a degree that matters. If
// only the noise is the cause, its columns still do.
bool GlobalCollocation::prepare_factor() {
  const Vector ratios = signal_ratios();
  const auto are_near = [&](Vector others) {
    others.conservativeResizeLike(Vector::Zero(ratios.size()));
    return (ratios.array().log1p() - others.array().log1p()).abs().maxCoeff() <
           tuning::stale_factor_drift;
  };
  if (factor_ && factored_ratios_.size() > 0 && are_near(factored_ratios_)) return true;
  const Index rows = problem_->forward().stored_rows();
  const Index rank = LowRank::affordable_rank(rows, setting_.spare_bytes);
  can_have_factor_ = rank == rows || freedom_ < static_cast<double>(rank);
  factored_variances_.conservativeResizeLike(Vector::Zero(ratios.size()));
  factored_ratios_ = factored_variances_.cwiseProduct(gains_) / setting_.coverage;
  if (factor_ && are_near(factored_ratios_)) {
    factor_->adopt_noise(transform_->forward());
  } else if (can_have_factor_) {
    factored_variances_ = stationary_variances();
    factored_ratios_ = ratios;
    factor_.emplace(transform_->forward(), factored_variances_, rank);
  }
  factored_weights_ = noise_.weights();
  can_have_factor_ = can_have_factor_ && factor_->prepare(1);
  if (!can_have_factor_) factor_.reset();
  return can_have_factor_;
}

std::optional<Solutions> GlobalCollocation::solve_with_factor(const SolverTask& task) {
  if (regular_grid_) {
    const BlockCirculant factor(*regular_grid_, transform_->forward(), stationary_variances());
    return solve_dual(task, [&](const Matrix& rows) { return factor.precondition(rows); });
  }
  if (!can_have_factor_ || !prepare_factor()) return {};
  // Other weights turn the space of the signal, which for precise data would spoil the factor.
  const Vector changes = factored_weights_.cwiseQuotient(noise_.weights());
  return solve_dual(task, [&](const Matrix& rows) -> Matrix {
    return changes.asDiagonal() * factor_->precondition(changes.asDiagonal() * rows);
  });
}

double GlobalCollocation::tolerance() const {
  return tuning::tolerance_per_freedom * (freedom_ + 1);
}

// The primal equations may take as long as the dual system would with its factor.
int GlobalCollocation::trial_iterations(Index columns) const {
  const double factor = LowRank::cost(problem_->forward().stored_rows(),
                                      rounds_ > 1 ? freedom_ : square(degree_), degree_);
  const double iteration =
      2 * static_cast<double>(columns) * (transform_->cost() + 2 * operator_->grid().cost());
  return static_cast<int>(
      std::min(tuning::usual_dual_iterations + factor / iteration, tuning::most_trial_iterations));
}

Solutions GlobalCollocation::solve(Index simulations, double primal_tolerance,
                                   const std::function<void(double)>& progress) {
  prepare();
  if (setting_.has_wide_gaps) primal_tolerance *= tuning::gap_tolerance_share;
  const Misfit& misfit = problem_->misfit();
  SolverTask task{*transform_,     *operator_,       misfit.data().cwiseProduct(noise_.weights()),
                  misfit.counts(), signal_ratios(),  simulations,
                  ++rounds_,       primal_tolerance, tolerance(),
                  progress};
  const Index rows = task.data.size();
  if (rows > tuning::most_rows_per_rank * LowRank::affordable_rank(rows, setting_.spare_bytes))
    can_have_factor_ = false;
  std::optional<Solutions> solutions;
  while (!solutions) {
    // On whitened tracks the normal equations are often the faster even beside gaps.
    if (wants_factor_ || (setting_.has_wide_gaps && !misfit.forward().noise().is_along_track()))
      solutions = solve_with_factor(task);
    if (solutions) break;
    const bool may_change = can_have_factor_ || regular_grid_;
    solutions = solve_primal(
        task, field_, grids_, noise_adjoints_,
        may_change ? trial_iterations(simulations + 1) : tuning::most_global_iterations);
    wants_factor_ = solutions->termination != Termination::converged;
    if (wants_factor_ && may_change) solutions.reset();
  }
  const FieldSolution& real = solutions->real();
  field_ = real.field;
  residual_ = real.residual.cwiseQuotient(noise_.weights());
  objective_ = real.residual.squaredNorm() + field_.dot(real.adjoint_residual);
  errors_.clear();
  for (const FieldSolution& simulated : solutions->simulated()) errors_.push_back(simulated.field);
  return std::move(*solutions);
}

// Up to where the estimate would keep a small share of the signal, even where the map is high.
int GlobalCollocation::next_degree() {
  const double level = quantile_of(operator_->map(), tuning::high_map_quantile) / setting_.coverage;
  const auto excess = [&](int degree) {
    return std::log(level * prior_.variances[degree] * gains_[degree] / tuning::last_kept_share +
                    tiny);
  };
  int degree = degree_;
  const double lowest =
      std::max<double>(tuning::lowest_automatic_degree, degree_ / tuning::degree_growth);
  while (degree > lowest && excess(degree) < 0) --degree;
  if (degree == degree_ && excess(degree) > 0) {
    const int lower = 3 * degree_ / 4;
    const double fall = std::max((excess(lower) - excess(degree_)) / (degree_ - lower), tiny);
    degree +=
        static_cast<int>(std::min(excess(degree_) / fall, (tuning::degree_growth - 1) * degree_));
  }
  is_truncated_ = !setting_.max_degree && degree_ == tuning::highest_global_degree &&
                  excess(degree_) > -std::log(tuning::last_kept_share);
  // Each new degree needs new transforms.
  const bool is_near = std::abs(degree - degree_) <= tuning::degree_slack * degree_;
  return is_near ? degree_ : std::min(degree, highest_degree());
}

double GlobalCollocation::update(Maps maps) {
  const Solutions solutions =
      solve(std::max<Index>(simulations_for(rounds_ == 0 ? square(degree_) : freedom_),
                            maps == Maps::both && !map_significance_ ? 3 : 1),
            tolerance(), [](double) {});
  const auto by_degree = [&](const FieldSolution& solution) -> Vector {
    const Vector counts = Vector::LinSpaced(degree_ + 1, 1, 2 * degree_ + 1);
    const GaussGrid& grid = operator_->grid();
    return degree_means(grid.adjoint(operator_->driving_noise(solution.adjoint_residual)
                                         .cwiseProduct(grid.areas()))
                            .cwiseAbs2())
        .cwiseProduct(counts);
  };
  DegreeSquares statistics{
      by_degree(solutions.real()), Vector::Zero(degree_ + 1), signal_ratios(),
      noise_.update(
          row_squares(solutions, problem_->misfit().data().cwiseProduct(noise_.weights())),
          maps == Maps::both)};
  for (const FieldSolution& simulated : solutions.simulated())
    statistics.expected += by_degree(simulated) / solutions.simulated().size();
  freedom_ = std::clamp(statistics.expected.sum(), 0.0, problem_->misfit().observations());
  const double change = spectrum_.update(statistics);
  adopt_spectrum();
  if (maps == Maps::both) {
    const RoughnessUpdate roughness(*operator_, solutions,
                                    (freedom_ + 1) / (4 * pi * setting_.coverage));
    if (!map_significance_) map_significance_ = roughness.significance();
    prior_.log_map = roughness.next_log_map(tuning::map_step * square(*map_significance_));
  }
  gains_ /= statistics.noise_change;
  const int before = std::exchange(degree_, next_degree());
  return std::max(
      {change, std::abs(std::log(statistics.noise_change)), 2 * std::log(1.0 * degree_ / before)});
}

Termination GlobalCollocation::finish(const std::function<void(double)>& progress) {
  const auto samples =
      static_cast<Index>(std::clamp(tuning::sampled_coefficients / square(degree_ + 1),
                                    tuning::fewest_error_samples, tuning::most_error_samples));
  // The primal equations settle far too late in the orders that a grid aliases.
  wants_factor_ = wants_factor_ || regular_grid_;
  return solve(samples, tuning::final_coefficient_share * square(degree_ + 1), progress)
      .termination;
}

// The field's error is independent of the noise that goes into the parameters directly.
GlobalCollocation::Parameters GlobalCollocation::nuisance_parameters(const Vector& values) const {
  const WhitenedOperator& forward = transform_->forward();
  const SpectralOperator& plain = transform_->plain();
  Parameters found{forward.nuisance_parameters(values - plain.apply(field_)), {}};
  found.variances.resizeLike(found.values);
  for (Index group = 0; group < found.values.cols(); ++group)
    found.variances.col(group) = forward.nuisance_variances(group);
  for (const Spectrum& error : errors_)
    found.variances += forward.nuisance_parameters(plain.apply(error)).cwiseAbs2() / errors_.size();
  return found;
}

SampledUncertainty GlobalCollocation::uncertainty(const Body& body) const {
  const double unit = problem_->units().coefficient;
  SampledUncertainty uncertainty{
      body, {}, tuning::extrapolation_factor * square(unit) * prior_.variances, prior_.log_map};
  uncertainty.omitted.head(degree_of(field_) + 1).setZero();
  uncertainty.errors.resize(errors_.size());
  problem_->compute().for_each(std::ssize(errors_), [&](Index index) {
    uncertainty.errors[index] = rounded_error(unit / std::sqrt(errors_.size()) * errors_[index]);
  });
  return uncertainty;
}

}  // namespace geopursuit
