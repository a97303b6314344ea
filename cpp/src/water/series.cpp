#include "water/series.hpp"

#include <algorithm>
#include <utility>

#include "support/dense.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

constexpr Index steps_of_solving = SeriesEstimate::progress_steps - 2;
constexpr Index first_error_seed = 100000;  // Beyond those of learning.

}  // namespace

Vector overall_scales(const std::vector<MonthNoise>& noise) {
  Vector scales(std::ssize(noise));
  std::ranges::transform(noise, scales.begin(), &MonthNoise::overall);
  return scales;
}

SeriesEstimate::SeriesEstimate(const Compute& compute, const Masses& masses,
                               const OrderBlocks& stripes, SplitSeries series,
                               std::vector<ModePrior> modes, Vector monthly_variances,
                               const std::function<void()>& report)
    : compute_(compute),
      masses_(masses),
      stripes_(stripes),
      series_(std::move(series)),
      modes_(std::move(modes)),
      monthly_variances_(std::move(monthly_variances)),
      levels_(overall_scales(series_.noise)),
      events_(part_count()),
      suspected_(Matrix::Zero(masses.mascons().count(), part_count())) {
  simulate(report);
  Matrix data(series_.residuals.rows(), part_count());
  data << series_.coefficients, series_.residuals;
  Matrix parts = Matrix::Zero(masses.size(), part_count());
  for (Index step = 0; step < steps_of_solving; ++step) {
    const Index first = step * part_count() / steps_of_solving;
    compute.for_each((step + 1) * part_count() / steps_of_solving - first, [&](Index index) {
      const Index part = first + index;
      if (is_estimated(part)) parts.col(part) = solve_with_events(part, data.col(part));
    });
    report();
  }
  weights_ = joined(parts);
}

bool SeriesEstimate::is_estimated(Index part) const {
  return part >= std::ssize(modes_) || modes_[part].variances.size() > 0;
}

Filter SeriesEstimate::filter_of(Index part) const {
  const Index month = part - std::ssize(modes_);
  Vector variances = month < 0 ? modes_[part].variances : monthly_variances_;
  for (const Event& event : events_[part]) variances += event.variances;
  return {masses_, std::move(variances),
          month < 0 ? modes_[part].noise : stripes_.scaled(series_.noise[month].orders)};
}

Vector SeriesEstimate::mixture_of(Index part) const {
  const Index month = part - std::ssize(modes_);
  Vector shares = Vector::Zero(std::ssize(simulations_));
  if (month < 0) {
    shares[part] = 1;
  } else {
    shares.tail(levels_.scales().size()) = levels_.weights_for(series_.noise[month].overall);
  }
  return shares;
}

void SeriesEstimate::simulate(const std::function<void()>& report) {
  const Index modes = std::ssize(modes_);
  simulations_.resize(modes + levels_.scales().size());
  const auto run = [&](Index index, const Filter& filter, Index draws) {
    const auto seed = static_cast<unsigned>(first_error_seed + tuning::trend_draws * index);
    simulations_[index] = simulate_errors(compute_, masses_, filter, draws, seed);
  };
  const Index shared =
      std::clamp(tuning::shared_draws / modes, tuning::fewest_draws, tuning::month_draws);
  for (Index mode = 0; mode < modes; ++mode) {
    if (is_estimated(mode)) run(mode, filter_of(mode), mode == 1 ? tuning::trend_draws : shared);
  }
  report();
  for (Index level = 0; level < levels_.scales().size(); ++level) {
    run(modes + level, {masses_, monthly_variances_, stripes_.scaled(levels_.scales()[level])},
        tuning::month_draws);
  }
  report();
}

Vector SeriesEstimate::solve_with_events(Index part, const Spectrum& data) {
  Filter::Estimate estimate = filter_of(part).solve(compute_, data, tuning::final_tolerance);
  // A file of version 1 was learnt without events, and must give what it gave.
  if (masses_.surface() == Masses::Surface::sphere) return estimate.weights;
  const Vector shares = mixture_of(part);
  Eigen::ArrayXd logarithms = Eigen::ArrayXd::Zero(masses_.size());
  for (Index index = 0; index < shares.size(); ++index) {
    if (shares[index] > 0)
      logarithms += shares[index] * simulations_[index].information.array().max(tiny).log();
  }
  const Vector information = logarithms.exp();
  const EventSearch search(masses_);
  for (int round = 0; round < tuning::event_rounds; ++round) {
    const std::vector<Event> found = search.find(estimate.alpha, information);
    if (found.empty()) break;
    events_[part].insert(events_[part].end(), found.begin(), found.end());
    estimate = filter_of(part).solve(compute_, data, tuning::final_tolerance);
  }
  // A mode has shaped its own variances.
  if (part >= std::ssize(modes_))
    suspected_.col(part) = search.suspected(estimate.alpha, information);
  return estimate.weights;
}

SeriesWeights SeriesEstimate::joined(const Matrix& parts) const {
  const Matrix modes = parts.leftCols(std::ssize(modes_));
  return {modes, parts.rightCols(series_.years.size()) +
                     product_of(modes, series_.calendar.modes(), Transpose::right)};
}

SeriesWeights SeriesEstimate::weights_for(const Matrix& spectra) const {
  const Matrix coefficients = series_.calendar.coefficients(spectra);
  Matrix data(spectra.rows(), part_count());
  data << coefficients, series_.calendar.residuals(spectra, coefficients);
  Matrix parts = Matrix::Zero(masses_.size(), part_count());
  compute_.for_each(part_count(), [&](Index part) {
    if (is_estimated(part))
      parts.col(part) =
          filter_of(part).solve(compute_, data.col(part), tuning::final_tolerance).weights;
  });
  return joined(parts);
}

SeriesTable SeriesEstimate::error_variances(const SparseRows& functionals,
                                            const Vector& baseline) const {
  Matrix simulated = Matrix::Zero(functionals.rows(), std::ssize(simulations_));
  compute_.for_each(simulated.cols(), [&](Index index) {
    const Matrix& errors = simulations_[index].errors;
    if (errors.size() > 0)
      simulated.col(index) = Matrix(functionals * errors).cwiseAbs2().rowwise().mean();
  });
  Matrix parts(functionals.rows(), part_count());
  compute_.for_each(part_count(), [&](Index part) {
    parts.col(part) =
        simulated * mixture_of(part) + Vector(functionals * suspected_.col(part)).cwiseAbs2();
    for (const Event& event : events_[part])
      parts.col(part) += Vector(functionals * event.error).cwiseAbs2();
  });
  const Matrix& modes = series_.calendar.modes();
  const Matrix& factors = series_.calendar.regular_factors();
  Matrix squares = Matrix::Zero(modes.rows() + 1, modes.cols());
  squares.topRows(modes.rows()) = (modes.rowwise() - baseline.transpose() * modes).cwiseAbs2();
  if (series_.calendar.has_trend())
    squares.bottomLeftCorner(1, factors.cols()) = factors.row(1).cwiseAbs2();
  SeriesTable variances =
      product_of(Matrix(parts.leftCols(modes.cols())), squares, Transpose::right);
  for (Index month = 0; month < modes.rows(); ++month) {
    // The modes take this share of a month, and with it of its own error.
    const double taken = modes.row(month).squaredNorm() / series_.noise[month].overall;
    variances.col(month) += std::max(1 - taken, 0.0) * parts.col(modes.cols() + month);
  }
  return variances;
}

Matrix SeriesEstimate::resolutions() const {
  const Index modes = std::ssize(modes_);
  Matrix resolutions = Matrix::Zero(masses_.mascons().count(), modes > 1 ? 2 : 1);
  const Vector shares = levels_.weights_for(1);
  for (Index level = 0; level < shares.size(); ++level)
    resolutions.col(0) += shares[level] * resolution_of(simulations_[modes + level], masses_);
  if (modes > 1) resolutions.col(1) = resolution_of(simulations_[1], masses_);
  return resolutions;
}

}  // namespace geopursuit
