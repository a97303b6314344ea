#include "problem/residual_checks.hpp"

#include "model/stokes.hpp"
#include "problem/tuning.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

bool is_smooth(const Eigen::Ref<const Vector>& values) {
  return values.size() >= tuning::fewest_correlation_rows &&
         row_correlation(values) >= tuning::significant_correlation;
}

// In steps, with one left out at each gap. Nothing for a grid, or for rows in no order.
std::vector<double> times_by_order(const Coordinates& points, const Points& positions) {
  const Index count = positions.cols();
  const Vector steps =
      (positions.rightCols(count - 1) - positions.leftCols(count - 1)).colwise().norm();
  const auto are_alike = [&](Index step, Index other) {
    return other >= 0 && other < steps.size() &&
           std::abs(steps[step] - steps[other]) < tuning::step_jitter * steps[step];
  };
  std::vector<double> times{0};
  double on_track = 0;
  for (Index step = 0; step < steps.size(); ++step) {
    const bool is_usual = are_alike(step, step - 1) || are_alike(step, step + 1);
    times.push_back(times.back() + (is_usual ? 1 : 2));
    if (is_usual && points.latitude[step] != points.latitude[step + 1] &&
        points.longitude[step] != points.longitude[step + 1])
      ++on_track;
  }
  if (on_track < tuning::least_track_share * static_cast<double>(count)) times.clear();
  return times;
}

// The mean square in the set's rows of what the reference holds above the flattening.
double reference_signal(const Compute& compute, const ObservationSet& set,
                        const Harmonics& reference) {
  Spectrum spectrum = spectrum_of(reference);
  spectrum.head(spectrum_size(std::min(2, reference.max_degree))).setZero();
  const StationSet sample = set.stations.subset(set.sample());
  return synthesize(compute, std::move(spectrum), {reference.radius, reference.gm}, sample.first,
                    sample.second, sample.quantity.enumerator())
      .cwiseAbs2()
      .mean();
}

}  // namespace

double row_correlation(const Eigen::Ref<const Vector>& values) {
  const Index pairs = values.size() - 1;
  return values.head(pairs).dot(values.tail(pairs)) / (values.squaredNorm() + tiny);
}

void detect_correlation(std::span<ObservationSet> sets, const Misfit& misfit,
                        const Vector& residual, std::vector<std::string>& warnings) {
  for (Index set = 0; set < std::ssize(sets); ++set) {
    StationSet& stations = sets[set].stations;
    const auto own = residual(misfit.forward().rows_of(set));
    if (!stations.time.empty() || sets[set].is_known_as_correlated || !is_smooth(own)) continue;
    sets[set].is_known_as_correlated = true;
    stations.time = times_by_order(stations.first,
                                   misfit.forward().plain().sets()[set].ends.front().positions());
    warnings.push_back(message(
        "the residuals of set ", set, " have a correlation of ",
        std::round(100 * row_correlation(own)) / 100, " from row to row",
        stations.time.empty()
            ? ". Such noise passes for signal, and the error bars are too small. If the rows were "
              "measured along a track, give their times"
            : ", so the rows are taken as a track with noise along it. Their times would say "
              "more"));
  }
}

void warn_unless_body_fixed(std::span<const ObservationSet> sets, const Misfit& misfit,
                            const Vector& residual, double unit,
                            const std::optional<Harmonics>& reference,
                            std::vector<std::string>& warnings) {
  for (Index set = 0; set < std::ssize(sets); ++set) {
    const auto rows = misfit.forward().rows_of(set);
    if (sets[set].stations.time.empty() || !is_smooth(residual(rows))) continue;
    const Vector units = unit * misfit.forward().row_weights_of_set(set).cwiseInverse();
    const double left = residual(rows).cwiseProduct(units).cwiseAbs2().mean();
    double signal = (misfit.data()(rows) - residual(rows)).cwiseProduct(units).cwiseAbs2().mean();
    if (reference) signal += reference_signal(misfit.forward().compute(), sets[set], *reference);
    if (left < square(tuning::unfixed_share) * signal) continue;
    warnings.push_back(message(
        "set ", set, " does not behave like a field that is fixed to the body: ",
        std::round(100 * left / (left + signal)),
        " % of its variance is smooth along the track, but not the same at each pass. Check that "
        "the positions turn with the body. If the values drift, label their arcs in 'line'"));
  }
}

}  // namespace geopursuit
