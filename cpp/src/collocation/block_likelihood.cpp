#include "collocation/block_likelihood.hpp"

#include "estimation/nuisance.hpp"
#include "estimation/tuning.hpp"
#include "support/blocks.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

Matrix inverse_of(const Compute& compute, const Matrix& table, const PerLayer& variances,
                  const BlockData& block) {
  const Index count = block.values.size();
  const Vector entries = product_of(table, Vector(variances));
  Matrix system = Matrix::Zero(count, count);
  for (Index column = 0, pair = 0; column < count; pair += count - column++) {
    system.col(column).tail(count - column) = entries.segment(pair, count - column);
  }
  add_noise(system, block.noise_variances);
  for (const Matrix& covariances : block.correlated_noise) system += covariances;
  Matrix inverse = Matrix::Zero(count, count);
  add_gram(compute, inverse, inverse_root(compute, system));
  return inverse.selfadjointView<Eigen::Lower>();
}

// For each layer at unit variance, K_p alpha and the diagonal of K^-1 K_p.
void apply_layers(const Compute& compute, const Matrix& table, const Matrix& inverse,
                  const Vector& alpha, Matrix& images, Matrix& traces) {
  const Index count = alpha.size();
  images.setZero(count, table.cols());
  traces.setZero(count, table.cols());
  for (Index layer = 0; layer < table.cols(); ++layer) {
    compute.vectorized([count, entry = table.col(layer).data(), inverse = inverse.data(),
                        alpha = alpha.data(), image = images.col(layer).data(),
                        trace = traces.col(layer).data()] {
      for (Index column = 0, pair = 0; column < count; pair += count - column++) {
        const double* entries = entry + pair - column;
        const double* weights = inverse + column * count;
        const double own = alpha[column];
#pragma omp simd
        for (Index row = column + 1; row < count; ++row) {
          image[row] += own * entries[row];
          trace[row] += weights[row] * entries[row];
        }
        image[column] += dot(entries + column, alpha + column, count - column);
        trace[column] += dot(entries + column, weights + column, count - column);
      }
    });
  }
}

}  // namespace

BlockScore score_block(const Compute& compute, const Covariance& covariance, const BlockData& block,
                       const PerLayer& variances, Index sets) {
  const Index layers = variances.size();
  const Matrix table = covariance.table(block.sites);
  Matrix inverse = inverse_of(compute, table, variances, block);
  eliminate(inverse, block.nuisance);
  GrossErrors gross =
      snoop_data(inverse, block.values, Vector::Constant(inverse.rows(), tuning::outlier_threshold),
                 inverse.rows());
  const Vector alpha = inverse * block.values;

  Matrix of_layers;
  Matrix traces;
  apply_layers(compute, table, inverse, alpha, of_layers, traces);
  Matrix images = Matrix::Zero(alpha.size(), layers + sets + std::ssize(block.correlated_noise));
  Matrix freedom = images;
  images.leftCols(layers) = of_layers * variances.matrix().asDiagonal();
  freedom.leftCols(layers) = traces * variances.matrix().asDiagonal();
  for (Index row = 0; row < alpha.size(); ++row) {
    const Index part = layers + block.sets[row];
    images(row, part) = block.noise_variances[row] * alpha[row];
    freedom(row, part) = block.noise_variances[row] * inverse(row, row);
  }
  Index part = layers + sets;
  for (const Matrix& covariances : block.correlated_noise) {
    images.col(part) = product_of(covariances, alpha);
    for (Index row = 0; row < alpha.size(); ++row)
      freedom(row, part) = inverse.col(row).dot(covariances.col(row));
    ++part;
  }
  return {.explained = alpha.asDiagonal() * images,
          .freedom = std::move(freedom),
          .information = product_of(images, product_of(inverse, images), Transpose::left) / 2,
          .gross = std::move(gross)};
}

}  // namespace geopursuit
