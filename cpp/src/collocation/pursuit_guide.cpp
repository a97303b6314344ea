#include "collocation/pursuit_guide.hpp"

#include <algorithm>

#include "collocation/blocks.hpp"
#include "collocation/mean_field.hpp"
#include "collocation/tuning.hpp"
#include "collocation/typical_station.hpp"
#include "collocation/variance_components.hpp"
#include "forward/operator.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

Vector less_mean(const Compute& compute, const Network& network, const Layout& layout,
                 const Vector& values) {
  return values - Operator(compute, network.sets())
                      .apply(mean_field(compute, network, layout, values).field);
}

// Its power at each degree is one over the penalty's weight.
Prior prior_of(const Penalty& penalty, const Layout& layout) {
  const double finest =
      std::max(least_layer_depth, tuning::penalty_depth_by_spacing * median_of(layout.spacings()));
  const double deepest = std::clamp(layout.width() / 2, finest, most_layer_depth);
  Prior prior{doubling_depths(finest, 1 + static_cast<Index>(std::log2(deepest / finest))), {}};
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

double learn_noise_variance(const Compute& compute, const Survey& survey, const Body& body) {
  if (survey.given_variances[0] > 0) return 1;
  const Network network(compute, survey.sets, body);
  const Layout layout(compute, network);
  return learn_prior(compute, network, layout, less_mean(compute, network, layout, survey.values),
                     survey.given_variances, [] {})
      .noise_variances.mean();
}

double cross_validate(const Survey& survey, const Body& body, const Penalty& penalty) {
  const Compute& compute = penalty.compute();
  std::vector<StationSet> sets = survey.sets;
  for (StationSet& set : sets) set.place = Place::space;
  const Network network(compute, sets, body);
  const Layout layout(compute, network);
  const Prior prior = prior_of(penalty, layout);
  const Sites sites(compute, network, Layers(compute, network, prior.depths));
  const Covariance covariance(compute, kinds_of(network), prior.depths.size());
  const Vector values = less_mean(compute, network, layout, survey.values);
  const Vector weights = (survey.given_variances.array() > 0)
                             .select(survey.given_variances, 1)
                             .cwiseSqrt()
                             .cwiseInverse();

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
  const std::vector<StationGroup> blocks = learning_tiers(network, layout).front();
  const Index step = 1 + std::ssize(blocks) / (2 * tuning::blocks_per_tier);
  const Vector scores =
      compute.sum(std::ssize(blocks) / step, lambdas.size(), [&](Index index, double* sums) {
        const std::vector<Index>& rows = blocks[index * step].rows;
        std::vector<Site> local(rows.size());
        std::ranges::transform(rows, local.begin(), [&](Index row) { return sites[row]; });
        const Vector own = weights(rows);
        Vector::Map(sums, lambdas.size()) += block_scores(
            own.asDiagonal() * covariance.matrix(local, prior.variances) * own.asDiagonal(),
            own.cwiseProduct(values(rows)), lambdas);
      });
  // The largest that does about as well as the best. A sparse model swings more than the minimiser.
  const double allowed = (1 + tuning::penalty_allowance) * scores.minCoeff();
  Index trial = 0;
  while (scores[trial] > allowed) ++trial;
  return lambdas[trial];
}

}  // namespace geopursuit
