#include "collocation/collocation.hpp"

#include <algorithm>

#include "collocation/tuning.hpp"
#include "support/dense.hpp"

namespace geopursuit {

Collocation::Collocation(const Compute& compute, ObservationSets sets, const Body& body,
                         const LongWaves& long_waves, const Hooks& hooks)
    : compute_(compute),
      sets_(std::move(sets)),
      levels_(all_levels(sets_)),
      network_(compute, stations_of(sets_), body),
      layout_(compute, network_),
      learnt_(learn_prior(compute, network_, layout_, sets_, long_waves.deepest_layer(),
                          hooks.after_update)) {
  const double width = layout_.width();
  if (auto set = long_waves.pseudo_observations(network_, learnt_.prior)) add_set(std::move(*set));
  const Layers layers(compute, network_, learnt_.prior.depths);
  sites_.emplace(compute, network_, layers);
  map_.emplace(learnt_.prior);
  uncertainty_ = {.body = body,
                  .prior = learnt_.prior,
                  .sets = stations_of(sets_),
                  .first_layers = first_layers_of(layout_, layers, *sites_),
                  .noise_variances = learnt_.noise_variances + learnt_.gross.variances,
                  .correlated_noise = learnt_.correlated_noise,
                  .leading_set = levels_.leader,
                  .unseen_variances = long_waves.unseen_variances(width)};
  const std::vector<int> resolved_layers = uncertainty_.first_layers;
  add_unresolved_layers();
  atoms_ = place_atoms(compute, network_, layout_, layers, learnt_.prior, *map_, resolved_layers,
                       uncertainty_.noise_variances);
  hooks.reserve(atoms_.variances.size());
  preconditioner_ = approximate_inverse(uncertainty_.correlated_noise);
  drop_insignificant_levels();
  uncertainty_.sets_with_levels = levels_.sets;
  uncertainty_.nuisance = design_of(sets_, levels_);
  values_ = less_levels(sets_, levels_);
  system_.emplace(
      prior_.emplace(compute, network_, atoms_, summation_slack()),
      [this](const Vector& rows) { return noise_times(rows); },
      by_columns(compute, [this](const Vector& rows) { return preconditioner_->apply(rows); }),
      uncertainty_.nuisance);
}

void Collocation::add_set(ObservationSet set) {
  append(learnt_.noise_variances, set.given_variances());
  append(learnt_.gross.errors, Vector::Zero(set.size()));
  append(learnt_.gross.variances, Vector::Zero(set.size()));
  sets_.push_back(std::move(set));
  network_ = Network(compute_, stations_of(sets_), Body(network_.body()));
  layout_ = Layout(compute_, network_);
}

VecchiaPreconditioner Collocation::approximate_inverse(std::vector<CorrelatedNoise> noise) const {
  return {compute_, network_, layout_, *sites_, *map_, uncertainty_, std::move(noise)};
}

// Pseudo-observations must hold the long waves of fine layers too, so to them none is noise.
void Collocation::add_unresolved_layers() {
  const Covariance covariance(compute_, learnt_.prior.depths.size());
  compute_.for_each(network_.size(), [&](Index row) {
    int& first = uncertainty_.first_layers[row];
    if (sets_[network_.set_of(row)].stations.place == Place::reference) first = 0;
    if (first == 0) return;
    const Site site = (*sites_)[row];
    uncertainty_.noise_variances[row] +=
        (map_->at(site.direction()) * covariance.by_layer(site, site)).head(first).sum();
  });
}

// The sums must hold to a share of the noise, in the set where the prior stands out most from it.
double Collocation::summation_slack() const {
  const Covariance covariance(compute_, learnt_.prior.depths.size());
  double ratio = 1;
  for (Index set = 0; set < std::ssize(sets_); ++set) {
    const Index size = sets_[set].size();
    const Index count = std::min(size, tuning::rows_behind_signal_ratio);
    double sum = 0;
    for (Index sample = 0; sample < count; ++sample) {
      const Index row = network_.first_row(set) + sample * size / count;
      const Site site = (*sites_)[row];
      sum += (map_->at(site.direction()) * covariance.by_layer(site, site)).sum() /
             uncertainty_.noise_variances[row];
    }
    ratio = std::max(ratio, sum / static_cast<double>(count));
  }
  return std::max(tuning::signal_ratio_of_sums / std::sqrt(ratio), 1.0);
}

// A free level would take the mean out of the field, and a tensor's trace would no longer be 0. So
// a set without a datum keeps one only if the field cannot explain it.
void Collocation::drop_insignificant_levels() {
  const Elimination all(Nuisance::of(design_of(sets_, levels_)),
                        [&](const Vector& rows) { return preconditioner_->apply(rows); });
  const Matrix parameters = all.parameters(values_of(sets_));
  trial_offsets_.resize(sets_.size());
  for (Index column = 0; column < std::ssize(levels_.sets); ++column) {
    trial_offsets_[levels_.sets[column]] = {parameters(column, 0),
                                            std::sqrt(all.covariance()(column, column))};
  }
  std::erase_if(levels_.sets, [&](Index set) {
    const auto [value, deviation] = trial_offsets_[set];
    return !has_datum(sets_[set].stations.quantity) &&
           std::abs(value) < tuning::significant_level * deviation;
  });
}

Vector Collocation::noise_times(const Vector& rows) const {
  Vector product = uncertainty_.noise_variances.cwiseProduct(rows);
  for (const CorrelatedNoise& part : uncertainty_.correlated_noise)
    part.add_product(network_, rows, product);
  for (Index set = 0; set < std::ssize(sets_); ++set) {
    for (const auto& [first, covariances] : sets_[set].noise_blocks) {
      const Index row = network_.first_row(set) + first;
      add_product(compute_, product.segment(row, covariances.rows()), covariances,
                  rows.segment(row, covariances.rows()));
    }
  }
  return product;
}

Termination Collocation::solve(const std::function<void(double)>& after_iteration) {
  state_ = {values_};
  Convergence convergence;
  return system_->solve(compute_, state_, tuning::most_solver_iterations, [&] {
    const double misfit =
        Vector(state_.residual).cwiseAbs2().cwiseQuotient(uncertainty_.noise_variances).mean();
    after_iteration(convergence.share(misfit, square(tuning::residual_tolerance)));
    return misfit <= square(tuning::residual_tolerance);
  });
}

std::vector<Source> Collocation::sources() const {
  std::vector<Source> sources;
  sources.reserve(atoms_.variances.size());
  for (Index atom = 0; atom < atoms_.variances.size(); ++atom)
    sources.push_back({atoms_.positions.col(atom), state_.by_product(atom, 0)});
  return sources;
}

Vector Collocation::nuisance_parameters() const {
  return system_->parameters(state_, values_of(sets_));
}

std::vector<Offset> Collocation::offsets() const {
  std::vector<Offset> offsets = trial_offsets_;
  for (Offset& offset : offsets) offset.value = 0;
  if (levels_.sets.empty()) return offsets;
  const Vector parameters = nuisance_parameters();
  const Matrix& covariance = system_->parameter_covariance();
  for (Index column = 0; column < std::ssize(levels_.sets); ++column) {
    const Index set = levels_.sets[column];
    const Observable quantity = sets_[set].stations.quantity;
    const RowSet station = network_.sets()[set].subset(std::array<Index, 1>{0}, Vector::Ones(1));
    double value = parameters[column];
    double variance =
        covariance(column, column) + unseen_variances(compute_, uncertainty_, station, quantity)[0];
    if (column > 0 && levels_.sets.front() == levels_.leader &&
        share_level(quantity, sets_[levels_.leader].stations.quantity)) {
      value -= parameters[0];
      variance += covariance(0, 0) - 2 * covariance(column, 0);
    }
    offsets[set] = {value, std::sqrt(std::max(variance, 0.0))};
  }
  return offsets;
}

bool Collocation::contradicts_reference() const {
  const ObservationSet& last = sets_.back();
  return last.stations.place == Place::reference && Vector(unfitted().tail(last.size()))
                                                            .cwiseAbs2()
                                                            .cwiseQuotient(last.given_variances())
                                                            .mean() > square(tuning::contradiction);
}

}  // namespace geopursuit
