#include "collocation/pursuit_guide.hpp"

#include <algorithm>

#include "collocation/blocks.hpp"
#include "collocation/levels.hpp"
#include "collocation/tuning.hpp"
#include "collocation/variance_components.hpp"
#include "prior/covariance.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// Its power at each degree is one over the penalty's weight.
LayerPrior prior_of(const Penalty& penalty, const Layout& layout) {
  const double finest = std::max(least_pursued_depth,
                                 tuning::penalty_depth_by_spacing * median_of(layout.spacings()));
  const double deepest = std::clamp(layout.width() / 2, finest, most_layer_depth);
  LayerPrior prior{doubling_depths(finest, 1 + static_cast<Index>(std::log2(deepest / finest))),
                   {}};
  const auto power_at = [&](double depth) {
    return 1 / penalty.weight(static_cast<int>(2 / depth));
  };
  prior.variances = prior.depths.unaryExpr(power_at);
  const double middle = prior.depths[prior.depths.size() / 2];
  prior.variances *= power_at(middle) / powers_at(prior, 2 / middle).sum();
  return prior;
}

// The squared errors of prediction for each lambda, in a block whose noise is white.
Vector block_scores(const Matrix& system, const Vector& values, const Vector& lambdas) {
  const Eigenpairs modes = eigenpairs_of(system);
  const Vector projected = modes.vectors.transpose() * values;
  return lambdas.unaryExpr([&](double lambda) {
    const Vector inverse = (modes.values.array().max(0.0) + lambda).inverse();
    return (modes.vectors * inverse.cwiseProduct(projected))
        .cwiseQuotient(modes.vectors.cwiseAbs2() * inverse)
        .squaredNorm();
  });
}

}  // namespace

PursuitGuide::PursuitGuide(const Compute& compute, std::span<const ObservationSet> sets,
                           const Body& body)
    : compute_(compute),
      sets_(sets),
      network_(compute, stations_of(sets), body),
      layout_(compute, network_),
      values_(less_levels(sets, all_levels(sets))) {}

double PursuitGuide::noise_variance() const {
  if (sets_.front().given_variances()[0] > 0) return 1;
  return learn_prior(compute_, network_, layout_, sets_, most_layer_depth, [] {})
      .noise_variances.mean();
}

double PursuitGuide::cross_validate(const Penalty& penalty) const {
  std::vector<StationSet> stations = stations_of(sets_);
  for (StationSet& set : stations) set.place = Place::space;
  const Network aloft(compute_, stations, network_.body());
  const LayerPrior prior = prior_of(penalty, layout_);
  const Sites sites(compute_, aloft, Layers(compute_, aloft, prior.depths));
  const Covariance covariance(compute_, prior.depths.size());
  Vector weights = given_variances_of(sets_);
  for (double& weight : weights) weight = weight > 0 ? 1 / std::sqrt(weight) : 1;

  Vector signals(weights.size());
  for (Index row = 0; row < signals.size(); ++row) {
    signals[row] = square(weights[row]) *
                   (prior.variances * covariance.by_layer(sites[row], sites[row])).sum();
  }
  // From a noise as large as the signal, down.
  const double signal = median_of(signals);
  const Vector lambdas = signal * Eigen::ArrayXd::LinSpaced(tuning::penalty_trials, 0,
                                                            std::log(tuning::least_penalty_share))
                                      .exp();
  const std::vector<StationGroup> blocks = learning_tiers(network_, layout_).front();
  const Index step = 1 + std::ssize(blocks) / (2 * tuning::blocks_per_tier);
  const Vector scores =
      compute_.sum(std::ssize(blocks) / step, lambdas.size(), [&](Index index, double* sums) {
        const std::vector<Index>& rows = blocks[index * step].rows;
        const Vector own = weights(rows);
        Vector::Map(sums, lambdas.size()) +=
            block_scores(own.asDiagonal() * covariance.matrix(sites.of(rows), prior.variances) *
                             own.asDiagonal(),
                         own.cwiseProduct(values_(rows)), lambdas);
      });
  // The largest that does about as well as the best. A sparse model swings more than the minimiser.
  const double allowed = (1 + tuning::penalty_allowance) * scores.minCoeff();
  Index trial = 0;
  while (scores[trial] > allowed) ++trial;
  return lambdas[trial];
}

}  // namespace geopursuit
