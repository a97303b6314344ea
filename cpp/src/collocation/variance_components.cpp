#include "collocation/variance_components.hpp"

#include <algorithm>

#include "collocation/block_likelihood.hpp"
#include "collocation/blocks.hpp"
#include "collocation/levels.hpp"
#include "collocation/tuning.hpp"
#include "estimation/variance_update.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

// As a standard deviation, which a few wild values do not move.
double typical_size(const Vector& values) {
  const double robust = robust_deviation(values);
  const double size = robust > 0 ? robust : values.cwiseAbs().mean();
  // Any prior fits data that are all 0.
  if (size == 0) return 1;
  check_at([&] { require_between("their size", size, 1e-60, 1e60); },
           "the values' variances are beyond double precision");
  return size;
}

// The precision of a prior on the logarithms, less those of the first guess, that prefers a power
// law. Its bends follow Student's t, by reweighting, so that a spectrum may still end abruptly.
Matrix bending_precision(Index layers, const Vector& logarithms) {
  Matrix bends = Matrix::Zero(layers - 1, logarithms.size());
  for (Index layer = 0; layer + 2 < layers; ++layer) {
    const Vector3 bend = Vector3(1, -2, 1) / tuning::bend_deviation;
    const double size = bend.dot(logarithms.segment<3>(layer));
    bends.row(layer).segment<3>(layer) = bend / std::sqrt(1 + square(size) / tuning::bend_freedom);
  }
  bends(layers - 2, layers - 2) = -1 / tuning::last_step_deviation;
  bends(layers - 2, layers - 1) = 1 / tuning::last_step_deviation;
  return product_of(bends, bends, Transpose::left);
}

PerLayer usual_power_law(const PerLayer& depths) { return depths.pow(4 + tuning::first_slope); }

class Learner {
 public:
  Learner(const Compute& compute, const Network& network, const Layout& layout,
          std::span<const ObservationSet> sets, double deepest_layer)
      : compute_(compute),
        network_(network),
        values_(less_levels(sets, all_levels(sets))),
        nuisance_(design_of(sets, all_levels(sets))),
        given_variances_(given_variances_of(sets)),
        prior_{.depths = choose_depths(network, layout, deepest_layer), .variances = {}},
        layers_(prior_.depths.size()),
        sets_(std::ssize(network.sets())),
        sites_(compute, network, Layers(compute, network, prior_.depths)),
        covariance_(compute, layers_),
        tiers_(learning_tiers(network, layout)) {
    for (const ObservationSet& set : sets)
      std::ranges::copy(set.correlated_noise, std::back_inserter(correlated_));
    guess();
  }

  // Returns whether more is to be gained.
  bool update_overall();
  // Returns whether it did.
  bool drop_finest_layer();
  void update_locally();
  [[nodiscard]] Learnt finish() const;

 private:
  void guess();
  [[nodiscard]] bool learns_noise(Index part) const {
    return part >= sets_ || given_variances_[network_.first_row(part)] == 0;
  }
  void set_noise(const Vector& factors) {
    noise_ = noise_.cwiseProduct(factors).cwiseMax(least_noise_);
    for (Index part = sets_; part < noise_.size(); ++part)
      correlated_[part - sets_].variance = noise_[part];
  }
  [[nodiscard]] double noise_variance(Index row) const {
    const Index set = network_.set_of(row);
    return std::max(learns_noise(set) ? noise_[set] : given_variances_[row], least_noise_[set]);
  }
  [[nodiscard]] std::vector<const StationGroup*> sample(Index blocks_per_tier) const;
  [[nodiscard]] std::vector<BlockScore> score(const std::vector<const StationGroup*>& blocks) const;
  void add_patches(const StationGroup& block, const BlockScore& scores, const PerLayer& factors);

  const Compute& compute_;
  const Network& network_;
  Vector values_;
  Matrix nuisance_;
  Vector given_variances_;
  LayerPrior prior_;
  Index layers_;
  Index sets_;
  Sites sites_;
  Covariance covariance_;
  std::vector<std::vector<StationGroup>> tiers_;
  std::vector<CorrelatedNoise> correlated_;
  Vector noise_;  // The variance of each set's white noise, and then of each in `correlated_`.
  Vector least_noise_;
  Vector last_step_;
  double step_length_ = 1;
  // Of the data alone, in the last overall update.
  Matrix information_;
  Vector score_;
};

// Too large a guess is safe: it takes no signal for a gross error.
void Learner::guess() {
  prior_.variances = usual_power_law(prior_.depths);
  noise_.resize(sets_ + std::ssize(correlated_));
  least_noise_.resize(noise_.size());
  double factor = 0;
  for (Index set = 0; set < sets_; ++set) {
    const double variance = square(typical_size(values_(network_.rows_of(set))));
    const Site site = sites_[network_.first_row(set)];
    // The deepest layers are all but constant over the region, and go into the levels.
    const double unit = (prior_.variances * covariance_.by_layer(site, site))
                            .head(std::max<Index>(layers_ - 3, 1))
                            .sum();
    if (unit > tiny) factor = std::max(factor, variance / unit);
    noise_[set] = tuning::first_white_noise * variance;
    least_noise_[set] =
        square(learns_noise(set) ? tuning::least_learnt_noise : tuning::least_given_noise) *
        variance;
  }
  if (factor == 0) reject("the data do not depend on the field");
  prior_.variances *= factor;
  for (Index part = sets_; part < noise_.size(); ++part) {
    noise_[part] = tuning::first_correlated_noise / tuning::first_white_noise *
                   noise_[correlated_[part - sets_].set];
    least_noise_[part] = least_noise_[correlated_[part - sets_].set];
  }
  set_noise(Vector::Ones(noise_.size()));
}

// Evenly through each tier, and with every set in some block.
std::vector<const StationGroup*> Learner::sample(Index blocks_per_tier) const {
  std::vector<const StationGroup*> blocks;
  std::vector<bool> is_seen(sets_);
  for (const std::vector<StationGroup>& tier : tiers_) {
    const Index step = (std::ssize(tier) + blocks_per_tier - 1) / blocks_per_tier;
    for (Index index = 0; index < std::ssize(tier); ++index) {
      const auto is_new = [&](Index row) { return !is_seen[network_.set_of(row)]; };
      if (index % step != step / 2 && std::ranges::none_of(tier[index].rows, is_new)) continue;
      blocks.push_back(&tier[index]);
      for (const Index row : tier[index].rows) is_seen[network_.set_of(row)] = true;
    }
  }
  return blocks;
}

std::vector<BlockScore> Learner::score(const std::vector<const StationGroup*>& blocks) const {
  const VarianceMap map(prior_);
  std::vector<BlockScore> scores(blocks.size());
  compute_.for_each(std::ssize(blocks), [&](Index index) {
    const std::vector<Index>& rows = blocks[index]->rows;
    BlockData data{sites_.of(rows), {}, values_(rows), Vector(std::ssize(rows)), {}, {}};
    for (const Index row : rows) {
      data.noise_variances[std::ssize(data.sets)] = noise_variance(row);
      data.sets.push_back(network_.set_of(row));
    }
    for (const CorrelatedNoise& part : correlated_)
      data.correlated_noise.push_back(part.covariances(network_, rows));
    data.nuisance = nuisance_(rows, Eigen::indexing::all);
    scores[index] =
        score_block(compute_, covariance_, data, map.at(blocks[index]->direction), sets_);
  });
  return scores;
}

bool Learner::update_overall() {
  Vector logarithms(layers_ + noise_.size());
  logarithms << (prior_.variances / usual_power_law(prior_.depths)).log(), noise_.array().log();
  const Matrix precision = bending_precision(layers_, logarithms);
  Vector slope = Vector::Zero(logarithms.size());
  information_ = tuning::negligible_likelihood * Matrix::Identity(slope.size(), slope.size());
  for (const BlockScore& block : score(sample(tuning::blocks_per_tier))) {
    slope += (block.explained - block.freedom).colwise().sum() / 2;
    information_ += block.information;
  }
  for (Index own = 0; own < noise_.size(); ++own) {
    const Index part = layers_ + own;
    if (learns_noise(own) && (noise_[own] > 1.001 * least_noise_[own] || slope[part] > 0)) continue;
    information_.row(part) = information_.col(part) = Vector::Unit(slope.size(), part);
    slope[part] = 0;
  }
  score_ = slope;
  slope -= precision * logarithms;
  // A variance that is far too large explains nothing, and would have no curvature.
  Matrix curvature = information_ + precision;
  curvature.diagonal() += slope.cwiseAbs() / tuning::largest_step;
  Vector step = scoring_step(curvature, slope, tuning::largest_step);
  auto of_noise = step.tail(noise_.size());
  of_noise = of_noise.array().max((least_noise_.array() / noise_.array()).log());
  // Stations that come and go as gross errors can make the steps swing.
  if (last_step_.size() == step.size() && last_step_.dot(step) < 0) step_length_ /= 2;
  step *= step_length_;
  last_step_ = step;
  prior_.variances *= step.head(layers_).array().exp();
  set_noise(of_noise.array().exp());
  return step.dot(slope) > 2 * tuning::negligible_likelihood;
}

void Learner::add_patches(const StationGroup& block, const BlockScore& scores,
                          const PerLayer& factors) {
  const auto add = [&](const StationGroup& group, const auto& places, const PerLayer& mask) {
    const auto sum = [&](const Matrix& shares) -> PerLayer {
      return mask * shares(places, Eigen::seqN(0, layers_))
                        .colwise()
                        .sum()
                        .cwiseMax(0)
                        .array()
                        .transpose();
    };
    const PerLayer weights = sum(scores.freedom);
    const PerLayer estimates =
        factors * variance_factors(sum(scores.explained), weights, tuning::least_freedom).array();
    prior_.patches.push_back({group.direction, group.radius, estimates, weights});
  };
  const auto shares = scores.explained.leftCols(layers_).array().transpose();
  const PerLayer shallow =
      (shares.abs().rowwise().sum() < tuning::most_cancellation * shares.rowwise().sum())
          .cast<double>();
  add(block, Eigen::indexing::all, 1 - shallow);
  for (const StationGroup& part : parts_of(network_, block)) add(part, part.rows, shallow);
}

void Learner::update_locally() {
  const std::vector<const StationGroup*> blocks = sample(network_.size());
  const std::vector<BlockScore> scores = score(blocks);
  const VarianceMap map(prior_);
  prior_.patches.clear();
  Vector explained = Vector::Zero(layers_ + noise_.size());
  Vector freedom = explained;
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    const StationGroup& block = *blocks[index];
    add_patches(block, scores[index], map.at(block.direction) / prior_.variances);
    explained += scores[index].explained.colwise().sum();
    freedom += scores[index].freedom.colwise().sum();
  }
  // Noise with next to no redundancy stays as it is.
  set_noise(variance_factors(explained.cwiseMax(0), freedom, 1).tail(noise_.size()));
}

// A layer that the data cannot tell from none would cost most of the atoms, and stand in the way of
// continuing the field down. Above known ground, such layers are what the data miss, and stay.
bool Learner::drop_finest_layer() {
  if (!network_.has(Place::ground) || layers_ <= tuning::fewest_layers) return false;
  // Relative to the variance: its squared error, and what the data would make it without the prior.
  const Vector column = solve_symmetric(information_, Vector::Unit(information_.rows(), 0));
  if (column[0] * square(tuning::least_significance) < 1 && 1 + column.dot(score_) > 0)
    return false;
  step_length_ = 1;
  --layers_;
  prior_ = {prior_.depths.tail(layers_), prior_.variances.tail(layers_)};
  sites_.drop_finest_layer();
  covariance_ = Covariance(compute_, layers_);
  return true;
}

Learnt Learner::finish() const {
  Learnt learnt{prior_,
                Vector(network_.size()),
                {Vector(network_.size()), Vector(network_.size())},
                correlated_};
  const std::vector<StationGroup> blocks = surrounded_blocks(compute_, network_);
  std::vector<const StationGroup*> all(blocks.size());
  std::ranges::transform(blocks, all.begin(), [](const StationGroup& block) { return &block; });
  const std::vector<BlockScore> scores = score(all);
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    for (Index place = 0; place < blocks[index].own_count; ++place) {
      const Index row = blocks[index].rows[place];
      learnt.noise_variances[row] = noise_variance(row);
      learnt.gross.errors[row] = scores[index].gross.errors[place];
      learnt.gross.variances[row] = scores[index].gross.variances[place];
    }
  }
  return learnt;
}

}  // namespace

Learnt learn_prior(const Compute& compute, const Network& network, const Layout& layout,
                   std::span<const ObservationSet> sets, double deepest_layer,
                   const std::function<void()>& report) {
  Learner learner(compute, network, layout, sets, deepest_layer);
  do {
    for (int update = 0; update < tuning::most_overall_updates && learner.update_overall();
         ++update) {
      report();
    }
  } while (learner.drop_finest_layer());
  for (int update = 0; update < tuning::local_updates; ++update) {
    learner.update_locally();
    report();
  }
  return learner.finish();
}

}  // namespace geopursuit
