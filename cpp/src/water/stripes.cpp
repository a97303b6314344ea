#include "water/stripes.hpp"

#include <algorithm>

#include "support/decompositions.hpp"
#include "support/dense.hpp"
#include "support/errors.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

double share_of_noise(int degree) {
  const double counted =
      std::clamp<double>(degree, tuning::least_discounted_degree, tuning::noisy_degree);
  return std::pow(counted / tuning::noisy_degree, tuning::signal_power);
}

Matrix root_of(const Matrix& covariance) {
  std::optional<Matrix> root = cholesky_factor(covariance);
  if (!root) reject("the covariance of the months' noise is singular in double precision");
  return std::move(*root);
}

// In the first rows of both.
void multiply_pair(const Matrix& block, const Eigen::MatrixX2d& from, Eigen::MatrixX2d& to) {
  const Index size = block.rows();
  if (size < 8) {
    to.topRows(size) = block.lazyProduct(from.topRows(size));
    return;
  }
  Compute().vectorized([size, stride = from.rows(), entries = block.data(), given = from.data(),
                        results = to.data()] {
    for (Index next = 0; next < size; next += 8) {
      const Index first = std::min(next, size - 8);  // The last rows may be done twice.
      Quad sums[4] = {};
      for (Index column = 0; column < size; ++column) {
#pragma GCC unroll 4
        for (Index sum = 0; sum < 4; ++sum) {
          sums[sum] += quad_at(entries + column * size + first + sum % 2 * 4) *
                       given[sum / 2 * stride + column];
        }
      }
      for (Index sum = 0; sum < 4; ++sum)
        store_quad(results + sum / 2 * stride + first + sum % 2 * 4, sums[sum]);
    }
  });
}

}  // namespace

OrderBlocks::OrderBlocks(int degree) : degree_(degree), blocks_(2 * degree + 1) {
  for (Index block = 0; block < count(); ++block) {
    const Index size = (degree_at(block, 0) - order_of(block)) / 2 + 1;
    blocks_[block].setZero(size, size);
  }
}

Matrix OrderBlocks::gather(const Eigen::Ref<const Spectrum>& spectrum, Index block) const {
  const int order = order_of(block);
  return Matrix::NullaryExpr(blocks_[block].rows(), order == 0 ? 1 : 2, [&](Index row, Index kind) {
    return spectrum[position_of(degree_at(block, row), kind == 0 ? order : -order)];
  });
}

// The blocks are too small for a general product. Cosines and sines share each one's reading.
Spectrum OrderBlocks::operator*(const Spectrum& spectrum) const {
  Spectrum result(spectrum.size());
  Eigen::MatrixX2d from(degree_ + 1, 2);
  Eigen::MatrixX2d to(degree_ + 1, 2);
  for (Index block = 0; block < count(); ++block) {
    const int order = order_of(block);
    const Index size = blocks_[block].rows();
    for (Index row = 0; row < size; ++row) {
      from(row, 0) = spectrum[position_of(degree_at(block, row), order)];
      from(row, 1) = spectrum[position_of(degree_at(block, row), -order)];
    }
    multiply_pair(blocks_[block], from, to);
    for (Index row = 0; row < size; ++row) {
      result[position_of(degree_at(block, row), order)] = to(row, 0);
      result[position_of(degree_at(block, row), -order)] = to(row, 1);
    }
  }
  return result;
}

OrderBlocks OrderBlocks::scaled(const Vector& factors) const {
  return mapped(
      [&](const Matrix& block, Index index) -> Matrix { return factors[order_of(index)] * block; });
}

Spectrum OrderBlocks::diagonal() const {
  const auto keep = [](const Matrix& block, Index /*index*/) -> Matrix {
    return block.diagonal().asDiagonal();
  };
  return mapped(keep) * Spectrum::Ones(spectrum_size(degree_));
}

OrderBlocks OrderBlocks::plus_diagonal(const Spectrum& diagonal) const {
  return mapped([&](Matrix block, Index index) {
    block.diagonal() += gather(diagonal, index).col(0);
    return block;
  });
}

OrderBlocks OrderBlocks::roots() const {
  return mapped([](const Matrix& block, Index /*index*/) -> Matrix { return root_of(block); });
}

OrderBlocks OrderBlocks::inverse() const {
  return mapped([](const Matrix& block, Index /*index*/) -> Matrix {
    const Matrix root = root_of(block);
    return solve_lower_transposed(root,
                                  solve_lower(root, Matrix::Identity(root.rows(), root.cols())));
  });
}

OrderBlocks learn_stripes(const Matrix& residuals, const Vector& scales, bool has_degree_one) {
  const Index count = residuals.cols() - 1;
  const Matrix steps =
      (residuals.rightCols(count) - residuals.leftCols(count)) *
      (scales.head(count) + scales.tail(count)).cwiseSqrt().cwiseInverse().asDiagonal();
  const Vector variances = steps.rowwise().squaredNorm() / count;
  OrderBlocks stripes(degree_at(residuals.rows()) - 1);
  for (Index index = 0; index < stripes.count(); ++index) {
    Matrix& block = stripes[index];
    double samples = 0;
    for (const auto step : steps.colwise()) {
      const Matrix columns = stripes.gather(step, index);
      add_product(Compute(), block, columns, columns, Transpose::right);
      samples += static_cast<double>(columns.cols());
    }
    const Vector diagonal = block.diagonal() / samples;
    const double shrinkage =
        std::clamp(static_cast<double>(block.rows()) / samples / 2, tuning::least_shrinkage, 1.0);
    block *= (1 - shrinkage) / samples;
    block.diagonal() = diagonal;
    const Vector shares = Vector::NullaryExpr(
        block.rows(), [&](Index row) { return share_of_noise(stripes.degree_at(index, row)); });
    block = shares.asDiagonal() * block * shares.asDiagonal();
    for (Index row = 0; row < block.rows(); ++row) {
      const bool is_unobserved = stripes.degree_at(index, row) == 1 && !has_degree_one;
      block(row, row) += is_unobserved ? square(tuning::unobserved_noise) * variances.maxCoeff()
                                       : square(tuning::least_coefficient_noise) * variances.mean();
    }
  }
  return stripes;
}

MonthNoise even_noise(double scale, int degree) {
  return {scale, Vector::Constant(degree + 1, scale)};
}

// The high degrees come first in a block, so they are whitened among themselves.
MonthNoise measure_noise(const OrderBlocks& roots, const Eigen::Ref<const Spectrum>& residual) {
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(roots.degree() + 1);
  Eigen::ArrayXd counts = squares;
  for (Index block = 0; block < roots.count(); ++block) {
    const Matrix white = solve_lower(roots[block], roots.gather(residual, block));
    for (Index row = 0; row < white.rows(); ++row) {
      if (roots.degree_at(block, row) <= tuning::judging_degree_share * roots.degree()) break;
      squares[OrderBlocks::order_of(block)] += white.row(row).squaredNorm();
      counts[OrderBlocks::order_of(block)] += static_cast<double>(white.cols());
    }
  }
  const double overall =
      std::max(squares.sum() / counts.sum(), square(tuning::least_coefficient_noise));
  return {overall,
          (squares + tuning::month_scale_weight * overall) / (counts + tuning::month_scale_weight)};
}

}  // namespace geopursuit
