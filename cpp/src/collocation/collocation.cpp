#include "collocation/collocation.hpp"

#include "collocation/mean_field.hpp"
#include "collocation/tuning.hpp"
#include "forward/operator.hpp"

namespace geopursuit {

Collocation::Collocation(const Compute& compute, const Survey& survey, const Body& body,
                         const Hooks& hooks)
    : network_(compute, survey.sets, body) {
  const Layout layout(compute, network_);
  const MeanField mean = mean_field(compute, network_, layout, survey.values);
  mean_ = mean.field;
  Vector values = survey.values - Operator(compute, network_.sets()).apply(mean_);
  learnt_ =
      learn_prior(compute, network_, layout, values, survey.given_variances, hooks.after_update);

  const Layers layers(compute, network_, learnt_.prior.depths);
  const Sites sites(compute, network_, layers);
  uncertainty_ = std::make_shared<SurveyUncertainty>(
      SurveyUncertainty{body, learnt_.prior, survey.sets, first_layers_of(layout, layers, sites),
                        learnt_.noise_variances + learnt_.gross.variances, mean.uncertainty});
  add_unresolved_layers(compute, sites);
  squared_tolerances_ = square(tuning::residual_tolerance) * uncertainty_->noise_variances +
                        (tuning::value_tolerance * survey.values).cwiseAbs2();
  atoms_ = place_atoms(compute, network_, layout, layers, learnt_.prior, uncertainty_->first_layers,
                       uncertainty_->noise_variances);
  hooks.reserve(atoms_.variances.size());
  preconditioner_.emplace(compute, network_, layout, sites, *uncertainty_);
  sum_.emplace(compute, network_.sets(), atoms_.positions, FastSum::Precision::fitting);
  estimator_.emplace(
      Estimator::Equations{
          .weigh = [this](const Vector& rows) -> Vector {
            return atoms_.variances.cwiseProduct(sum_->adjoint(rows));
          },
          .image = [this](const Vector& weights) { return sum_->apply(weights); },
          .noise = [this](const Vector& rows) -> Vector {
            return uncertainty_->noise_variances.cwiseProduct(rows);
          },
          .precondition = [this](const Vector& rows) { return preconditioner_->apply(rows); }},
      std::move(values));
}

void Collocation::add_unresolved_layers(const Compute& compute, const Sites& sites) {
  const VarianceMap map(learnt_.prior);
  const Covariance covariance(compute, kinds_of(network_), learnt_.prior.depths.size());
  compute.for_each(network_.size(), [&](Index row) {
    const Index first = uncertainty_->first_layers[row];
    if (first == 0) return;
    const Site site = sites[row];
    uncertainty_->noise_variances[row] +=
        (map.at(site.ends[0].direction) * covariance.by_layer(site, site)).head(first).sum();
  });
}

bool Collocation::has_converged() const {
  return estimator_->residual().cwiseAbs2().cwiseQuotient(squared_tolerances_).mean() <= 1;
}

std::vector<Source> Collocation::sources() const {
  std::vector<Source> sources = mean_.sources;
  for (Index atom = 0; atom < estimator_->weights().size(); ++atom) {
    sources.push_back({atoms_.positions.col(atom), estimator_->weights()[atom]});
  }
  return sources;
}

}  // namespace geopursuit
