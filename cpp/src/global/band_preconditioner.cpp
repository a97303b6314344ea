#include "global/band_preconditioner.hpp"

#include "global/tuning.hpp"
#include "sphere/geometry.hpp"

namespace geopursuit {
namespace {

// The mean of each degree, times a share for the order. Differences and filters along a polar track
// miss the harmonics with few waves from pole to pole, so shares are pooled by that number.
Spectrum smoothed(const Spectrum& squares) {
  const Vector means = degree_means(squares);
  const int last = degree_of(squares);
  Spectrum result(squares.size());
  for (int waves = 0; waves <= last; ++waves) {
    Vector sums = Vector::Zero(last + 2);
    for (int degree = waves; degree <= last; ++degree) {
      const int order = degree - waves;
      sums[degree + 1] = sums[degree] + (squares[position_of(degree, order)] +
                                         squares[position_of(degree, -order)]) /
                                            (2 * means[degree]);
    }
    for (int degree = waves; degree <= last; ++degree) {
      const int first = std::max(waves, degree - tuning::pooled_degrees);
      const int end = std::min(last, degree + tuning::pooled_degrees) + 1;
      const double share = (sums[end] - sums[first] + tuning::order_share_shrinkage) /
                           (end - first + tuning::order_share_shrinkage);
      result[position_of(degree, degree - waves)] = result[position_of(degree, waves - degree)] =
          share * means[degree];
    }
  }
  return result;
}

}  // namespace

BandPreconditioner::BandPreconditioner(const Compute& compute, GaussGrids& grids,
                                       std::span<const Spectrum> samples) {
  const auto count = static_cast<double>(samples.size());
  Spectrum squares = Spectrum::Zero(samples.front().size());
  for (const Spectrum& sample : samples) squares += sample.cwiseAbs2() / count;
  const Spectrum factors = smoothed(squares).cwiseSqrt();
  const int last = degree_of(squares);
  // The windows' squares sum to 1. The first and the last are flat beyond their peaks.
  const double top = std::log2(tuning::top_band_share * last);
  const int bands = std::clamp(static_cast<int>(top - std::log2(tuning::lowest_band_degree)) + 1, 1,
                               tuning::most_bands);
  for (int band = 0; band < bands; ++band) {
    const double peak = std::exp2(top - band);
    const int degree = band == 0 ? last : std::min(last, static_cast<int>(2 * peak));
    const auto window = [&](int own) {
      const double octaves = std::clamp(top - std::log2(own + tiny), 0.0, bands - 1.0) - band;
      return std::abs(octaves) < 1 ? std::cos(octaves * pi / 2) : 0;
    };
    bands_.push_back({&grids.of(degree),
                      scaled_by_degree(factors.head(spectrum_size(degree)).cwiseInverse(), window),
                      {}});
  }
  compute.for_each(bands, [&](Index index) {
    Band& band = bands_[index];
    const GaussGrid& grid = *band.grid;
    Vector powers = Vector::Zero(grid.size());
    for (const Spectrum& sample : samples) {
      powers +=
          grid.synthesize(sample.head(band.window.size()).cwiseProduct(band.window)).cwiseAbs2();
    }
    powers *= 4 * pi / powers.dot(grid.areas());
    const double width = tuning::band_blur / std::exp2(top - static_cast<double>(index));
    band.weights = grid.areas().cwiseQuotient(
        grid.synthesize(blurred(grid, powers, width)).cwiseMax(tuning::least_band_power));
  });
}

Spectrum BandPreconditioner::apply(const Spectrum& spectrum) const {
  Spectrum total = Spectrum::Zero(spectrum.size());
  for (const auto& [grid, window, weights] : bands_) {
    const Vector values = grid->synthesize(spectrum.head(window.size()).cwiseProduct(window));
    total.head(window.size()) += grid->adjoint(values.cwiseProduct(weights)).cwiseProduct(window);
  }
  return total;
}

}  // namespace geopursuit
