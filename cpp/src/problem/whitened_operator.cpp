#include "problem/whitened_operator.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "support/dense.hpp"
#include "support/random.hpp"

namespace geopursuit {
namespace {

constexpr Index blocks_per_gram_update = 2;
constexpr Index fields_per_task = 4;        // They share each block while it is in the cache.
constexpr Index blocks_per_whitening = 64;  // Fewer are not worth a thread.

struct Draws {
  std::vector<Index> rows;
  std::vector<double> factors;
};

// One draw from each of `count` strata of equal squared weight. A fixed stride could fall in step
// with a grid's rows or an orbit's period.
Draws draw_rows(const Vector& weights, Index count) {
  const double stratum = weights.squaredNorm() / static_cast<double>(count);
  std::mt19937 random(1);
  const auto draw_in = [&](double index) { return (index + random_share(random)) * stratum; };
  Draws draws;
  double drawn = 0;
  double next = draw_in(drawn);
  double passed = 0;
  for (Index row = 0; row < weights.size(); ++row) {
    passed += square(weights[row]);
    const double before = drawn;
    while (next < passed) next = draw_in(++drawn);
    if (drawn == before) continue;
    draws.rows.push_back(row);
    draws.factors.push_back(std::sqrt((drawn - before) * stratum) / std::abs(weights[row]));
  }
  return draws;
}

template <class Whiten>
Vector by_blocks(const Operator& plain, Vector values, const Whiten& whiten) {
  const std::span blocks(plain.blocks());
  plain.compute().for_each_range(std::ssize(blocks), blocks_per_whitening,
                                 [&](Index first, Index count) {
                                   for (const auto& block : blocks.subspan(first, count))
                                     whiten(block, &values[block.row]);
                                 });
  return values;
}

}  // namespace

WhitenedOperator::WhitenedOperator(Operator plain, std::shared_ptr<const Noise> noise,
                                   Nuisance nuisance)
    : plain_(std::make_shared<Operator>(std::move(plain))),
      nuisance_(std::make_shared<Nuisance>(std::move(nuisance))) {
  set_noise(std::move(noise));
}

void WhitenedOperator::set_noise(std::shared_ptr<const Noise> noise) {
  noise_ = std::move(noise);
  Nuisance whitened = *nuisance_;
  for (Index column = 0; column < whitened.design.cols(); ++column)
    whitened.design.col(column) = decorrelated(whitened.design.col(column));
  elimination_ = std::make_shared<Elimination>(std::move(whitened), std::identity());
}

WhitenedOperator WhitenedOperator::with_noise(std::shared_ptr<const Noise> noise) const {
  WhitenedOperator copy = *this;
  copy.set_noise(std::move(noise));
  return copy;
}

WhitenedOperator WhitenedOperator::scaled(Vector factors) const {
  return with_noise(std::make_shared<ScaledNoise>(noise_, std::move(factors)));
}

Vector WhitenedOperator::whitened(Vector values) const {
  return eliminated(decorrelated(std::move(values)));
}

Vector WhitenedOperator::decorrelated(Vector values) const {
  return by_blocks(*plain_, std::move(values),
                   [&](const Block& block, double* part) { noise_->whiten(block, part); });
}

Vector WhitenedOperator::transposed_whitened(Vector values) const {
  return by_blocks(*plain_, eliminated(std::move(values)), [&](const Block& block, double* part) {
    noise_->whiten_transposed(block, part);
  });
}

Vector WhitenedOperator::row_weights_of_set(Index set) const {
  return noise_->row_weights(plain_->first_row(set), plain_->sets()[set].size());
}

RowSet WhitenedOperator::sample_of_set(Index set, Index count) const {
  const RowSet& rows = plain_->sets()[set];
  const Vector noise_weights = row_weights_of_set(set);
  const Vector weights = rows.ends.front().weight.cwiseProduct(noise_weights);
  if (rows.size() <= count || weights.squaredNorm() / static_cast<double>(count) == 0) {
    RowSet all = rows;
    for (Stations& end : all.ends) end.weight.array() *= noise_weights.array();
    return all;
  }
  const auto [chosen, factors] = draw_rows(weights, count);
  const Vector scales =
      noise_weights(chosen).cwiseProduct(Vector::Map(factors.data(), std::ssize(factors)));
  return rows.subset(chosen, scales);
}

WhitenedOperator WhitenedOperator::sample(Index count) const {
  if (count >= stored_rows()) return *this;
  const std::vector<RowSet>& sets = plain_->sets();
  std::vector<RowSet> samples;
  for (Index set = 0; set < std::ssize(sets); ++set) {
    // A small set may carry most of the weight, so it gets more than its share.
    const Index share =
        std::max(count * sets[set].size() / stored_rows(), count / std::ssize(sets));
    samples.push_back(sample_of_set(set, share + 1));
  }
  return {{compute(), std::move(samples)}, std::make_shared<IndependentNoise>()};
}

void WhitenedOperator::image(const Block& block, const Field& field, double* values) const {
  plain_->image(block, field, values);
  noise_->whiten(block, values);
}

void WhitenedOperator::image_jets(const Block& block, const Zonal& zonal,
                                  const Eigen::Matrix3d& frame,
                                  std::array<BlockValues, 4>& columns) const {
  plain_->image_jets(block, zonal, frame, columns);
  for (BlockValues& column : columns) noise_->whiten(block, column.data());
}

Vector WhitenedOperator::harmonic_norms(const std::vector<Term>& terms) const {
  return compute().sum(std::ssize(blocks()), std::ssize(terms), [&](Index index, double* sums) {
    const Block& block = blocks()[index];
    plain_->for_each_image(block, terms, [&](Index term, double* values) {
      noise_->whiten(block, values);
      compute().vectorized([&] { sums[term] += dot(values, values, block.count); });
    });
  });
}

Vector WhitenedOperator::squared_norms(std::span<const Field> fields) const {
  // Single harmonics share one walk.
  std::vector<Index> harmonics;
  std::vector<Index> others;
  for (Index index = 0; index < std::ssize(fields); ++index) {
    const bool single = fields[index].sources.empty() && fields[index].terms.size() == 1;
    (single ? harmonics : others).push_back(index);
  }
  const auto term_of = [&](Index index) { return fields[index].terms.front(); };
  std::ranges::sort(harmonics, {}, [&](Index index) { return walking_order(term_of(index)); });
  std::vector<Term> terms(harmonics.size());
  std::ranges::transform(harmonics, terms.begin(), term_of);

  Vector norms = Vector::Zero(std::ssize(fields));
  if (!terms.empty()) norms(harmonics) = harmonic_norms(terms);
  compute().for_each_range(std::ssize(others), fields_per_task, [&](Index first, Index count) {
    BlockValues values;
    for (const Block& block : blocks()) {
      compute().poll();
      for (const Index index : std::span(others).subspan(first, count)) {
        image(block, fields[index], values.data());
        compute().vectorized(
            [&] { norms[index] += dot(values.data(), values.data(), block.count); });
      }
    }
  });
  return norms;
}

Matrix WhitenedOperator::gram(std::span<const Field> fields) const {
  const Index size = std::ssize(fields);
  Matrix gram = Matrix::Zero(size, size);
  Matrix images(blocks_per_gram_update * block_capacity, size);
  for (Index first = 0; first < std::ssize(blocks()); first += blocks_per_gram_update) {
    const auto group = std::span(blocks()).subspan(
        first, std::min(blocks_per_gram_update, std::ssize(blocks()) - first));
    const Index top = group.front().row;
    compute().for_each(size, [&](Index column) {
      for (const Block& block : group) {
        image(block, fields[column], &images(block.row - top, column));
      }
    });
    add_gram(compute(), gram, images.topRows(group.back().row + group.back().count - top));
  }
  return gram;
}

}  // namespace geopursuit
