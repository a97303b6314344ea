#include "problem/cell_noise.hpp"

#include <algorithm>

namespace geopursuit {
namespace {

constexpr Index panel_rows = 8;

Matrix panels_of(const Matrix& matrix) {
  const Index size = matrix.rows();
  Matrix panels = Matrix::Zero(panel_rows, size * ((size + panel_rows - 1) / panel_rows));
  for (Index row = 0; row < size; ++row)
    panels.block(row % panel_rows, row / panel_rows * size, 1, size) = matrix.row(row);
  return panels;
}

// Writes whole panels. Even and odd columns are summed apart, to keep the processor busy.
GEOPURSUIT_VECTORIZED void multiply_panels(const double* panels, Index size, const double* given,
                                           double* values) {
  for (Index row = 0; row < size; row += panel_rows, panels += panel_rows * size) {
    Quad sums[4] = {};
    Index column = 0;
    for (; column + 1 < size; column += 2) {
      for (Index quad = 0; quad < 4; ++quad)
        sums[quad] += given[column + quad / 2] * quad_at(panels + panel_rows * column + 4 * quad);
    }
    for (Index quad = 0; quad < 2; ++quad) {
      if (column < size)
        sums[quad] += given[column] * quad_at(panels + panel_rows * column + 4 * quad);
      store_quad(values + row + 4 * quad, sums[quad] + sums[quad + 2]);
    }
  }
}

}  // namespace

void CellNoise::add_cell(const Matrix& whitening, const Vector& weights) {
  amplification_ =
      std::max(amplification_, (whitening * weights.cwiseInverse().asDiagonal()).norm());
  cells_.push_back({std::ssize(weights_), whitening.rows(), panels_of(whitening),
                    panels_of(whitening.transpose())});
}

void CellNoise::multiply(const Operator::Block& block, Matrix Cell::* panels,
                         double* values) const {
  const auto first = std::ranges::lower_bound(cells_, block.row, {}, &Cell::first);
  const auto end = std::ranges::lower_bound(cells_, block.row + block.count, {}, &Cell::first);
  if (first == end) {
    Vector::Map(values, block.count).array() *=
        Eigen::ArrayXd::Map(&weights_[block.row], block.count);
    return;
  }
  // A last panel spills zeros, which the next cell overwrites.
  std::array<double, block_capacity + panel_rows> result{};
  compute_.vectorized([&] {
    for (auto cell = first; cell != end; ++cell) {
      const Index offset = cell->first - block.row;
      multiply_panels(((*cell).*panels).data(), cell->size, values + offset, &result[offset]);
    }
  });
  std::copy_n(result.begin(), block.count, values);
}

}  // namespace geopursuit
