#include "sphere/gridded_transform.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "sphere/geometry.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

constexpr int chebyshev_nodes = 64;
constexpr int most_grid_layers = 48;
constexpr double most_nodes = 5e7;
// With fewer points than the first, and fewer cycles by rings than the second, the set-up would
// outweigh what a few calls save.
constexpr Index least_points_per_degree = 16;
constexpr double least_cycles = 2e6;
constexpr Index sites_per_task = 2048;
constexpr Index prefetched_sites = 16;

int width_for(Accuracy accuracy) {
  return accuracy == Accuracy::fast ? Window::narrow : Window::wide;
}

double gridded_cost(Index points, int degree, Index layers, int width) {
  const double per_layer =
      FineGrid::cost_for(degree) + static_cast<double>(points) * square(width) / 4;
  return static_cast<double>(layers) * per_layer + static_cast<double>(points) * (10 + 3 * width);
}

Matrix radial_expansion(const NormRange& norms, int degree, Accuracy accuracy) {
  if (norms.half == 0) {
    return Vector::NullaryExpr(degree + 1, [&](Index n) { return std::pow(norms.middle, n); });
  }
  const Eigen::ArrayXd angles =
      (Eigen::ArrayXd::LinSpaced(chebyshev_nodes, 0, chebyshev_nodes - 1) + 0.5) * pi /
      chebyshev_nodes;
  // A power would magnify the rounding of the norms themselves.
  const Vector logarithms =
      std::log(norms.middle) + (norms.half / norms.middle * angles.cos()).log1p();
  const Matrix powers =
      (Vector::LinSpaced(degree + 1, 0, degree) * logarithms.transpose()).array().exp();
  const double tolerance = (accuracy == Accuracy::fast ? 4e-7 : 1e-14) * powers.maxCoeff();
  Matrix terms(degree + 1, chebyshev_nodes);
  Index count = 0;
  for (; count < chebyshev_nodes; ++count) {
    const Vector basis = (static_cast<double>(count) * angles).cos();
    terms.col(count) = powers * basis * (count == 0 ? 1.0 : 2.0) / chebyshev_nodes;
    if (count > 0 && terms.col(count).cwiseAbs().maxCoeff() < tolerance) break;
  }
  return terms.leftCols(count);
}

// The nodes that one site touches, and their weights.
template <int Width>
struct Stencil {
  GEOPURSUIT_VECTORIZED Stencil(const Window& window, double south, double east, Index stride) {
    const auto row = static_cast<Index>(south);
    const auto column = static_cast<Index>(east);
    corner = row * stride + column;
    window.weights<Width>(south - static_cast<double>(row), southward.data());
    window.weights<Width>(east - static_cast<double>(column), eastward.data());
  }

  Index corner;
  std::array<double, Width> southward;
  std::array<double, Width> eastward;
};

}  // namespace

double GriddedTransform::cost_for(const Points& points, int degree, Accuracy accuracy) {
  constexpr double never = std::numeric_limits<double>::infinity();
  if (points.cols() < least_points_per_degree * (degree + 1) &&
      static_cast<double>(points.cols()) * DegreeSums::circle_cost(degree) < least_cycles)
    return never;
  // The error is relative to the largest power, which must not dwarf the values elsewhere.
  const NormRange norms(points);
  const bool is_bounded = degree * std::log(norms.middle + norms.half) <= 3;  // False for NaN.
  if (!is_bounded) return never;
  const Index layers = radial_expansion(norms, degree, accuracy).cols();
  const double nodes = square(static_cast<double>(FineGrid::period_for(degree))) / 2;
  if (layers > most_grid_layers || static_cast<double>(layers) * nodes > most_nodes) return never;
  return gridded_cost(points.cols(), degree, layers, width_for(accuracy));
}

double GriddedTransform::cost() const {
  return gridded_cost(sites_.count, degree_, layer_count_, window_->width());
}

GriddedTransform::GriddedTransform(const Compute& compute, const Points& points, int degree,
                                   Accuracy accuracy)
    : compute_(compute),
      degree_(degree),
      window_(Window::of(width_for(accuracy))),
      norms_(points),
      radial_(radial_expansion(norms_, degree, accuracy)),
      layer_count_(radial_.cols()),
      sites_(compute, points, norms_, FineGrid::period_for(degree), window_->width()),
      grid_(compute, degree, *window_, sites_.rows, sites_.columns) {}

Spectrum GriddedTransform::weighted(const Spectrum& spectrum, Index layer) const {
  return scaled_by_degree(resized(spectrum, degree_),
                          [&](int degree) { return radial_(degree, layer); });
}

// Threads take whole layers in pairs. An odd one is shared by them instead.
void GriddedTransform::for_each_layer(const std::function<void(Index)>& task) const {
  compute_.for_each(layer_count_ / 2 * 2, task);
  if (layer_count_ % 2 == 1) task(layer_count_ - 1);
}

template <int Width>
GEOPURSUIT_VECTORIZED void GriddedTransform::interpolate(const double* layers, Index first,
                                                         Index end, double* values) const {
  const Index stride = grid_.stride();
  const Index layer_size = grid_.size();
  const GridSite* sites = sites_.list.get();
  for (Index place = first; place < end; ++place) {
    const GridSite& site = sites[place];
    const Stencil<Width> stencil(*window_, site.south, site.east, stride);
    Quad total = {};
    double chebyshev = 1;
    double previous = site.level;
    for (Index layer = 0; layer < layer_count_; ++layer) {
      const double* nodes = layers + layer * layer_size + stencil.corner;
      Quad sums[Width / 4] = {};
      for (Index row = 0; row < Width; ++row, nodes += stride) {
        for (Index quad = 0; quad < Width / 4; ++quad) {
          sums[quad] += stencil.southward[row] * quad_at(nodes + 4 * quad);
        }
      }
      Quad sum = sums[0] * quad_at(stencil.eastward.data());
      for (Index quad = 1; quad < Width / 4; ++quad) {
        sum += sums[quad] * quad_at(&stencil.eastward[4 * quad]);
      }
      total += chebyshev * sum;
      previous = std::exchange(chebyshev, 2 * site.level * chebyshev - previous);
    }
    values[site.origin] = (total[0] + total[1]) + (total[2] + total[3]);
  }
}

template <int Width>
GEOPURSUIT_VECTORIZED void GriddedTransform::spread(const double* values, Index first, Index end,
                                                    double* layers) const {
  const Index stride = grid_.stride();
  const Index layer_size = grid_.size();
  const Index layer_count = layer_count_;
  const GridSite* sites = sites_.list.get();
  for (Index place = first; place < end; ++place) {
    const GridSite site = sites[place];
    // The values lie in the caller's order, which the processor cannot foresee.
    __builtin_prefetch(values + sites[std::min(place + prefetched_sites, end - 1)].origin);
    const Stencil<Width> stencil(*window_, site.south, site.east, stride);
    double chebyshev = values[site.origin];
    double previous = site.level * chebyshev;
    for (Index layer = 0; layer < layer_count; ++layer) {
      double* nodes = layers + layer * layer_size + stencil.corner;
      Quad weights[Width / 4];
      for (Index quad = 0; quad < Width / 4; ++quad) {
        weights[quad] = chebyshev * quad_at(&stencil.eastward[4 * quad]);
      }
      for (Index row = 0; row < Width; ++row, nodes += stride) {
        for (Index quad = 0; quad < Width / 4; ++quad) {
          add_quad(nodes + 4 * quad, stencil.southward[row] * weights[quad]);
        }
      }
      previous = std::exchange(chebyshev, 2 * site.level * chebyshev - previous);
    }
  }
}

Vector GriddedTransform::synthesize(const Spectrum& spectrum) const {
  const auto storage = large_array<double>(layer_count_ * grid_.size());
  double* const layers = storage.get();
  for_each_layer([&](Index layer) {
    grid_.synthesize(weighted(spectrum, layer), layers + layer * grid_.size());
  });
  auto result = large<Vector>(sites_.count);
  double* const values = result.data();
  const bool is_narrow = window_->width() == Window::narrow;
  compute_.for_each_range(sites_.count, sites_per_task, [&](Index first, Index count) {
    compute_.vectorized([&] {
      if (is_narrow) interpolate<Window::narrow>(layers, first, first + count, values);
      if (!is_narrow) interpolate<Window::wide>(layers, first, first + count, values);
    });
  });
  return result;
}

Spectrum GriddedTransform::adjoint(const Vector& values) const {
  const auto storage = large_array<double>(layer_count_ * grid_.size());
  double* const layers = storage.get();
  compute_.for_each(layer_count_, [&](Index layer) {
    std::fill_n(layers + layer * grid_.size(), grid_.size(), 0);
  });
  const double* const given = values.data();
  const bool is_narrow = window_->width() == Window::narrow;
  // A band writes into the next one, so even and odd bands take turns.
  const Index bands = std::ssize(sites_.band_starts) - 1;
  for (const Index parity : {0, 1}) {
    compute_.for_each((bands + 1 - parity) / 2, [&](Index pair) {
      const Index first = sites_.band_starts[2 * pair + parity];
      const Index end = sites_.band_starts[2 * pair + parity + 1];
      compute_.vectorized([&] {
        if (is_narrow) spread<Window::narrow>(given, first, end, layers);
        if (!is_narrow) spread<Window::wide>(given, first, end, layers);
      });
    });
  }
  Matrix spectra(spectrum_size(degree_), layer_count_);
  for_each_layer([&](Index layer) {
    spectra.col(layer) = weighted(grid_.adjoint(layers + layer * grid_.size()), layer);
  });
  return spectra.rowwise().sum();
}

}  // namespace geopursuit
