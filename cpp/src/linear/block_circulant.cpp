#include "linear/block_circulant.hpp"

#include <algorithm>
#include <map>

#include "linear/row_products.hpp"
#include "sphere/geometry.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

constexpr double meridian_jitter = 1e-6;  // Of their spacing.
// Of the rows' weights within a parallel. The iterations grow with it.
constexpr double widest_weight_ratio = 3;

Matrix fourier_basis(Index count) {
  const double step = 2 * pi / static_cast<double>(count);
  Matrix waves(count, count);
  for (Index wave = 0; wave < count; ++wave) {
    const Index order = (wave + 1) / 2;
    for (Index place = 0; place < count; ++place) {
      const double angle = step * static_cast<double>(order * place % count);
      waves(place, wave) = wave > 0 && wave % 2 == 0 ? std::sin(angle) : std::cos(angle);
    }
    waves.col(wave).normalize();
  }
  return waves;
}

}  // namespace

std::optional<RegularGrid> RegularGrid::of(const WhitenedOperator& forward, double bytes) {
  const std::vector<RowSet>& sets = forward.plain().sets();
  if (sets.size() > 1 || sets.front().ends.size() > 1 || !forward.nuisance().empty() ||
      forward.noise().largest_amplification() > 1)
    return {};
  const Stations& rows = sets.front().ends.front();
  const Index count = rows.z.size();
  std::map<std::pair<double, double>, Index> parallels;
  RegularGrid grid{0, 0, std::vector<Index>(count)};
  for (Index row = 0; row < count; ++row) {
    grid.nodes[row] =
        parallels.try_emplace({rows.z[row], rows.radius[row]}, std::ssize(parallels)).first->second;
    grid.parallels = std::ssize(parallels);
    if (16 * static_cast<double>(count * grid.parallels) > bytes) return {};
  }

  const Vector weights = forward.row_weights_of_set(0);
  Vector largest = Vector::Zero(grid.parallels);
  for (Index row = 0; row < count; ++row)
    largest[grid.nodes[row]] = std::max(largest[grid.nodes[row]], weights[row]);
  for (Index row = 0; row < count; ++row) {
    if (widest_weight_ratio * weights[row] <= largest[grid.nodes[row]]) return {};
  }

  const auto is_pole = [&](Index row) { return rows.x[row] == 0 && rows.y[row] == 0; };
  Index origin = 0;
  while (origin + 1 < count && is_pole(origin)) ++origin;
  const auto place = [&](Index meridians) {
    std::vector<Index> nodes = grid.nodes;
    std::vector<Index> seen(grid.parallels);
    std::vector<char> is_filled(grid.parallels * meridians);
    for (Index row = 0; row < count; ++row) {
      const double turn =
          std::atan2(rows.y[row], rows.x[row]) - std::atan2(rows.y[origin], rows.x[origin]);
      const double steps = is_pole(row) ? static_cast<double>(seen[nodes[row]]++)
                                        : (1 + turn / (2 * pi)) * static_cast<double>(meridians);
      if (std::abs(steps - std::round(steps)) > meridian_jitter) return false;
      nodes[row] += grid.parallels * (std::llround(steps) % meridians);
      is_filled[nodes[row]] = 1;
    }
    if (std::ranges::count(is_filled, 0) > 0) return false;
    grid.nodes = std::move(nodes);
    grid.meridians = meridians;
    return true;
  };
  // Many grids have their first meridian again as their last.
  const Index columns = count / grid.parallels;
  if (columns > 2 && (place(columns) || place(columns - 1))) return grid;
  return {};
}

BlockCirculant::BlockCirculant(const RegularGrid& grid, const WhitenedOperator& forward,
                               Vector variances)
    : compute_(forward.compute()),
      grid_(grid),
      row_weights_(forward.row_weights_of_set(0)),
      node_variances_(Vector::Zero(grid.parallels * grid.meridians)),
      waves_(fourier_basis(grid.meridians)),
      roots_(grid.meridians / 2 + 1, Matrix(grid.parallels, grid.parallels)) {
  std::vector<Index> rows(node_variances_.size());  // One for each node.
  for (Index row = 0; row < row_weights_.size(); ++row) {
    rows[grid.nodes[row]] = row;
    node_variances_[grid.nodes[row]] += square(row_weights_[row]);
  }
  node_variances_ = node_variances_.cwiseInverse();
  const Matrix products = RowProducts(forward, std::move(variances))
                              .columns({rows.begin(), rows.begin() + grid.parallels});
  compute_.for_each(grid.parallels, [&](Index parallel) {
    Matrix covariances(grid.parallels, grid.meridians);
    for (Index node = 0; node < covariances.size(); ++node) {
      covariances(node) = products(rows[node], parallel) /
                          (row_weights_[rows[node]] * row_weights_[rows[parallel]]);
    }
    const Matrix sums = product_of(covariances, waves_);
    for (Index order = 0; order < std::ssize(roots_); ++order) {
      const Index cosine = std::max<Index>(2 * order - 1, 0);
      roots_[order].col(parallel) = sums.col(cosine) / waves_(0, cosine);
    }
  });
  const Vector noise =
      Matrix::Map(node_variances_.data(), grid.parallels, grid.meridians).rowwise().mean();
  compute_.for_each(std::ssize(roots_), [&](Index order) {
    roots_[order].diagonal() += noise;
    roots_[order] = ridged_inverse_root(compute_, std::move(roots_[order]));
  });
}

// The rows' differences from their node's mean hold only noise, and pass as they are.
Matrix BlockCirculant::precondition(const Matrix& values) const {
  const Index parallels = grid_.parallels;
  Matrix means = Matrix::Zero(node_variances_.size(), values.cols());
  Matrix amplitudes(means.rows(), means.cols());
  const auto on_grid = [&](const Matrix& columns, Index column) {
    return Matrix::Map(columns.col(column).data(), parallels, grid_.meridians);
  };
  compute_.for_each(values.cols(), [&](Index column) {
    for (Index row = 0; row < values.rows(); ++row) {
      const Index node = grid_.nodes[row];
      means(node, column) += node_variances_[node] * row_weights_[row] * values(row, column);
    }
    amplitudes.col(column) = product_of(on_grid(means, column), waves_).reshaped();
  });
  compute_.for_each(grid_.meridians, [&](Index wave) {
    auto own = amplitudes.middleRows(wave * parallels, parallels);
    own = apply_inverse(Compute(compute_.instructions()), roots_[(wave + 1) / 2], own);
  });
  Matrix result = values;
  compute_.for_each(values.cols(), [&](Index column) {
    const Matrix solved = product_of(on_grid(amplitudes, column), waves_, Transpose::right);
    for (Index row = 0; row < values.rows(); ++row) {
      const Index node = grid_.nodes[row];
      result(row, column) +=
          row_weights_[row] * (node_variances_[node] * solved(node) - means(node, column));
    }
  });
  return result;
}

}  // namespace geopursuit
