#include "water/series_learning.hpp"

#include <algorithm>
#include <utility>

#include "support/dense.hpp"
#include "support/errors.hpp"
#include "support/statistics.hpp"
#include "water/map_learning.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

SplitSeries split(const Vector& years, const Matrix& spectra, std::vector<MonthNoise> noise,
                  double epoch, Index regular) {
  Calendar calendar(years, overall_scales(noise), epoch, regular);
  Matrix coefficients = calendar.coefficients(spectra);
  Matrix residuals = calendar.residuals(spectra, coefficients);
  return {years, std::move(calendar), std::move(coefficients), std::move(residuals),
          std::move(noise)};
}

std::vector<MonthNoise> measure_months(const Compute& compute, const OrderBlocks& stripes,
                                       const Matrix& residuals) {
  const OrderBlocks roots = stripes.roots();
  std::vector<MonthNoise> noise(residuals.cols());
  compute.for_each(residuals.cols(),
                   [&](Index month) { noise[month] = measure_noise(roots, residuals.col(month)); });
  return noise;
}

// The stripes and the months' scales each need the other, and the calendar needs the scales.
SplitSeries learn_noise(const Compute& compute, const MonthlyData& data, int degree,
                        WaterPrior& prior) {
  constexpr int rounds = 3;
  const double epoch = prior.years.second;
  // A first scale from the high degrees' plain size keeps a wild month out of the first mean.
  const Matrix high = data.spectra.bottomRows(spectrum_size(degree) - spectrum_size(degree / 2));
  Vector middle(high.rows());
  for (Index row = 0; row < high.rows(); ++row) middle[row] = median_of(high.row(row));
  const Vector sizes = (high.colwise() - middle).colwise().squaredNorm();
  const double typical = median_of(sizes);
  if (typical == 0)
    reject("most months do not differ in their high degrees, so they show no noise to learn");
  std::vector<MonthNoise> noise;
  for (const double size : sizes)
    noise.push_back(even_noise(std::max(size / typical, tuning::least_month_noise), degree));
  for (int round = 0; round < rounds; ++round) {
    const SplitSeries series = split(data.years, data.spectra, noise, epoch, regular_functions);
    const Vector scales = overall_scales(noise);
    prior.stripes =
        learn_stripes(series.residuals, scales / median_of(scales), prior.has_degree_one);
    noise = measure_months(compute, prior.stripes, series.residuals);
    // The modes pass nearly through a month that is far from all others, which hides its noise.
    const Vector leverages = series.calendar.modes().rowwise().squaredNorm().cwiseQuotient(scales);
    for (Index month = 0; month < leverages.size(); ++month) {
      const double least =
          leverages[month] > tuning::isolated_leverage ? 1 : tuning::least_month_noise;
      if (noise[month].overall < least) noise[month] = even_noise(least, degree);
    }
  }
  return split(data.years, data.spectra, std::move(noise), epoch, regular_functions);
}

// Over the typical noise, for each order. At high orders a mode shows its own, as a month does. The
// low ones hold the ice sheets, which would pass for noise. Theirs lies between the least that is
// assumed, under which the ice sheets ring, and the least that is measured, which holds some
// signal.
Vector noise_factors_of(const SplitSeries& series, const OrderBlocks& roots, Index mode) {
  const double least = Calendar::change_of(mode) == Change::seasonal ? tuning::seasonal_noise
                                                                     : tuning::lasting_noise;
  Vector factors = measure_noise(roots, series.coefficients.col(mode)).orders.cwiseMax(least);
  const Index polar = std::lround(tuning::polar_order_share * roots.degree());
  factors.head(polar).setConstant(
      std::sqrt(least * factors.tail(factors.size() - polar).minCoeff()));
  return factors;
}

std::vector<Sample> samples_of(Change change, const SplitSeries& series, const OrderBlocks& roots) {
  std::vector<Sample> samples;
  for (Index month = 0; change == Change::monthly && month < series.residuals.cols(); ++month) {
    samples.push_back({series.residuals.col(month), series.noise[month].orders});
  }
  for (Index mode = 1; mode < series.calendar.count(); ++mode) {
    if (Calendar::change_of(mode) != change) continue;
    const double share = series.calendar.share_of(mode);
    samples.push_back({series.coefficients.col(mode) / std::sqrt(share),
                       noise_factors_of(series, roots, mode) / share});
  }
  return samples;
}

// A single month could not tell sharp masses from its stripes.
std::vector<Masses::Shape> shapes_of(Change change) {
  if (change == Change::monthly) return {Masses::broad, Masses::layer};
  return {Masses::shapes.begin(), Masses::shapes.end()};
}

// From the variance of a change's modes to that of a year's trend, or of one month.
double physical_factor(Change change, const Calendar& calendar) {
  if (change == Change::monthly) return 1;
  if (change == Change::trend) return square(calendar.regular_factors()(1, 1));
  double factor = 0;
  for (Index mode = 2; mode < calendar.count(); ++mode) {
    if (Calendar::change_of(mode) == change)
      factor += calendar.share_of(mode) * calendar.modes().col(mode).cwiseAbs2().mean();
  }
  return factor;
}

int updates_per_change() { return tuning::uniform_updates + tuning::map_updates; }

}  // namespace

int learning_steps() { return change_count * updates_per_change(); }

SeriesEstimate learn_series(const Compute& compute, const Masses& masses, const MonthlyData& data,
                            WaterPrior& prior, const std::function<void()>& report) {
  SplitSeries series = learn_noise(compute, data, masses.degree(), prior);
  const MapLearner learner(compute, masses, prior.stripes);
  const OrderBlocks roots = prior.stripes.roots();
  std::vector<ModePrior> modes(series.calendar.count());
  prior.variances.setZero(masses.size(), change_count);
  for (const Change change : {Change::trend, Change::seasonal, Change::slow, Change::monthly}) {
    const std::vector<Sample> samples = samples_of(change, series, roots);
    if (samples.empty()) {
      for (int update = 0; update < updates_per_change(); ++update) report();
      continue;
    }
    const auto [variances, errors] =
        learner.learn(samples, shapes_of(change), change != Change::monthly, report);
    prior.variances.col(static_cast<Index>(change)) =
        physical_factor(change, series.calendar) * variances;
    for (Index mode = 1; mode < std::ssize(modes); ++mode) {
      if (Calendar::change_of(mode) == change)
        modes[mode] = {
            series.calendar.share_of(mode) * variances,
            prior.stripes.plus_diagonal(errors).scaled(noise_factors_of(series, roots, mode))};
    }
  }
  prior.trend_noise = modes[1].noise.scaled(physical_factor(Change::trend, series.calendar));
  return {compute,
          masses,
          prior.stripes,
          std::move(series),
          std::move(modes),
          prior.variances_of(Change::monthly),
          report};
}

// Beyond the learnt years, the trend may have changed by its own size.
SeriesEstimate estimate_departures(const Compute& compute, const Masses& masses,
                                   const MonthlyData& data, const WaterPrior& prior,
                                   const std::function<void()>& report) {
  const double epoch = prior.years.second;
  Matrix regular(prior.static_field.size(), regular_functions);
  for (Index index = 0; index < regular_functions; ++index) {
    regular.col(index) = masses.image(prior.regular_weights.col(index));
  }
  const Matrix departures =
      (data.spectra -
       product_of(regular, regular_functions_at(data.years, epoch), Transpose::right))
          .colwise() -
      prior.static_field;
  const bool has_trend = data.years.maxCoeff() - data.years.minCoeff() >= 1;
  SplitSeries series =
      split(data.years, departures, measure_months(compute, prior.stripes, departures), epoch,
            has_trend ? 2 : 1);

  const Vector weights = overall_scales(series.noise).cwiseInverse();
  const Vector beyond = data.years.array() - data.years.array().min(epoch).max(prior.years.first);
  const Vector monthly = prior.variances_of(Change::monthly);
  const auto count = static_cast<double>(data.years.size());
  std::vector<ModePrior> modes;
  for (const auto mode : series.calendar.modes().colwise()) {
    const Vector projector = weights.cwiseProduct(mode);
    const double lasting = square(projector.cwiseAbs().sum());
    const double drift = square(projector.dot(beyond));
    modes.push_back(
        {drift * prior.variances_of(Change::trend) + lasting * prior.variances_of(Change::slow) +
             projector.squaredNorm() * monthly,
         prior.stripes.mapped([&](const Matrix& block, Index index) -> Matrix {
           return std::min(tuning::lasting_noise, count) * block + drift * prior.trend_noise[index];
         })});
  }
  return {compute,
          masses,
          prior.stripes,
          std::move(series),
          std::move(modes),
          monthly + prior.variances_of(Change::slow) * tuning::slow_share_of_month,
          report};
}

}  // namespace geopursuit
