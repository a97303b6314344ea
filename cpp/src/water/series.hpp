// Least-squares collocation (Moritz 1978) of a whole series: each mode in time, and each month's
// residual, gets its own estimate V B' (B V B' + N)^-1 y of the masses, which have the variances V
// and the spectra B. The masses of a month are their sum.
#pragma once

#include <functional>
#include <vector>

#include "water/calendar.hpp"
#include "water/events.hpp"
#include "water/series_errors.hpp"

namespace geopursuit {

// A series, split in time.
struct SplitSeries {
  Vector years;
  Calendar calendar;
  Matrix coefficients;  // Of the modes.
  Matrix residuals;
  std::vector<MonthNoise> noise;  // Of each month.
};

// What is expected of a mode: the variances of its masses, and its noise. A mode without variances
// is not estimated.
struct ModePrior {
  Vector variances;
  OrderBlocks noise;
};

// Of the masses.
struct SeriesWeights {
  Matrix modes;
  Matrix months;  // With the modes' part.
};

// A column for each month, and a last one for the trend. That is 0 if the series has none.
using SeriesTable = Matrix;

class SeriesEstimate {
 public:
  // `report` is called after each of `progress_steps` parts.
  static constexpr int progress_steps = 12;
  SeriesEstimate(const Compute& compute, const Masses& masses, const OrderBlocks& stripes,
                 SplitSeries series, std::vector<ModePrior> modes, Vector monthly_variances,
                 const std::function<void()>& report);

  [[nodiscard]] const SplitSeries& series() const { return series_; }
  [[nodiscard]] const SeriesWeights& weights() const { return weights_; }
  // What other months would give under the same priors, events and noise.
  [[nodiscard]] SeriesWeights weights_for(const Matrix& spectra) const;

  // Of functionals of the mascons' weights, less their mean under the weights `baseline`.
  [[nodiscard]] SeriesTable error_variances(const SparseRows& functionals,
                                            const Vector& baseline) const;
  // In radians: of a typical month's own part, and of the trend if there is one.
  [[nodiscard]] Matrix resolutions() const;

 private:
  // The parts are the modes and then the months' residuals.
  [[nodiscard]] Index part_count() const { return std::ssize(modes_) + series_.years.size(); }
  [[nodiscard]] bool is_estimated(Index part) const;
  [[nodiscard]] Filter filter_of(Index part) const;
  // Its share of each of the simulations.
  [[nodiscard]] Vector mixture_of(Index part) const;
  void simulate(const std::function<void()>& report);
  [[nodiscard]] Vector solve_with_events(Index part, const Spectrum& data);
  [[nodiscard]] SeriesWeights joined(const Matrix& parts) const;

  const Compute& compute_;
  const Masses& masses_;
  const OrderBlocks& stripes_;
  SplitSeries series_;
  std::vector<ModePrior> modes_;
  Vector monthly_variances_;
  NoiseLevels levels_;
  std::vector<Simulations> simulations_;    // For each mode, and then each level.
  std::vector<std::vector<Event>> events_;  // For each part.
  Matrix suspected_;                        // The same, as the mascons' weights.
  SeriesWeights weights_;
};

Vector overall_scales(const std::vector<MonthNoise>& noise);

}  // namespace geopursuit
