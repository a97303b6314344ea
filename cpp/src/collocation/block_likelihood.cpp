#include "collocation/block_likelihood.hpp"

#include "collocation/tuning.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

Matrix inverse_of(const Compute& compute, const Matrix& table, const PerLayer& variances,
                  const Vector& noise_variances) {
  const Index count = noise_variances.size();
  const Vector entries = table.topRows(variances.size()).transpose() * variances.matrix();
  Matrix system = Matrix::Zero(count, count);
  for (Index column = 0, pair = 0; column < count; pair += count - column++) {
    system.col(column).tail(count - column) = entries.segment(pair, count - column);
  }
  system.diagonal() += noise_variances;
  Matrix inverse = Matrix::Zero(count, count);
  add_gram(compute, inverse, inverse_root(compute, std::move(system)));
  return inverse.selfadjointView<Eigen::Lower>();
}

// Data snooping (Baarda 1968) on leave-one-out residuals (Dubrule 1983).
// A station left out is missed by alpha_i / K^-1_ii, with the variance 1 / K^-1_ii. The worst gets
// more noise, which clears its neighbours, and so on.
GrossErrors snoop_data(Matrix& inverse, const Vector& values) {
  GrossErrors gross{Vector::Zero(values.size()), Vector::Zero(values.size())};
  const auto most =
      static_cast<Index>(tuning::most_outlier_share * static_cast<double>(values.size()));
  for (Index found = 0; found < most; ++found) {
    const Vector alpha = inverse * values;
    const Vector scores = alpha.cwiseAbs2().cwiseQuotient(inverse.diagonal().cwiseMax(tiny));
    Index worst = 0;
    const double score = (gross.errors.array() == 0).select(scores, 0).maxCoeff(&worst);
    if (score <= square(tuning::outlier_threshold)) break;
    const Vector column = inverse.col(worst);
    const double kept = square(tuning::outlier_threshold) / score;
    gross.errors[worst] = alpha[worst] / column[worst];
    gross.variances[worst] = (1 / kept - 1) / column[worst];
    inverse.noalias() -= column * (column.transpose() * (1 - kept) / column[worst]);
    // The same again, without the cancellation.
    inverse.col(worst) = kept * column;
    inverse.row(worst) = kept * column.transpose();
  }
  return gross;
}

// For each layer at unit variance, K_p alpha and the diagonal of K^-1 K_p.
void apply_layers(const Compute& compute, const Matrix& table, const Matrix& inverse,
                  const Vector& alpha, Matrix& images, Matrix& traces) {
  const Index layers = table.rows();
  const Index count = alpha.size();
  images.setZero(layers, count);
  traces.setZero(layers, count);
  compute.vectorized([&] {
    const double* entry = table.data();
    for (Index column = 0; column < count; ++column) {
      for (Index row = column; row < count; ++row, entry += layers) {
        const double share = row == column ? 0.5 : 1;
        for (Index layer = 0; layer < layers; layer += 4) {
          const Quad values = share * quad_at(entry + layer);
          add_quad(images.data() + row * layers + layer, alpha.data()[column] * values);
          add_quad(images.data() + column * layers + layer, alpha.data()[row] * values);
          const Quad product = inverse.data()[column * count + row] * values;
          add_quad(traces.data() + row * layers + layer, product);
          add_quad(traces.data() + column * layers + layer, product);
        }
      }
    }
  });
}

}  // namespace

BlockScore score_block(const Compute& compute, const Covariance& covariance, const BlockData& block,
                       const PerLayer& variances, Index sets) {
  const Index layers = variances.size();
  const Matrix table = covariance.table(block.sites);
  Matrix inverse = inverse_of(compute, table, variances, block.noise_variances);
  GrossErrors gross = snoop_data(inverse, block.values);
  const Vector alpha = inverse * block.values;

  Matrix of_layers;
  Matrix traces;
  apply_layers(compute, table, inverse, alpha, of_layers, traces);
  Matrix images = Matrix::Zero(alpha.size(), layers + sets);
  Matrix freedom = images;
  images.leftCols(layers) = of_layers.topRows(layers).transpose() * variances.matrix().asDiagonal();
  freedom.leftCols(layers) = traces.topRows(layers).transpose() * variances.matrix().asDiagonal();
  for (Index row = 0; row < alpha.size(); ++row) {
    const Index part = layers + block.sites[row].kind;
    images(row, part) = block.noise_variances[row] * alpha[row];
    freedom(row, part) = block.noise_variances[row] * inverse(row, row);
  }
  return {.explained = alpha.asDiagonal() * images,
          .freedom = std::move(freedom),
          .information = product_of(images, product_of(inverse, images), Transpose::left) / 2,
          .gross = std::move(gross)};
}

}  // namespace geopursuit
