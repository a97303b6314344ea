#include "collocation/levelling.hpp"

#include <algorithm>

#include "collocation/tuning.hpp"
#include "sphere/geometry.hpp"
#include "support/dense.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// Between each row and the next of its line, where two such pieces of different lines intersect.
Crossings crossings_of(const Network& network, Index set, const Vector& before,
                       const Vector& after) {
  const std::vector<Index>& order = network.along_lines(set);
  const Points places = network.directions()(Eigen::indexing::all, order);
  const auto piece = [&](Index place) -> Vector3 {
    const bool goes_on =
        place + 1 < places.cols() && network.line(order[place + 1]) == network.line(order[place]);
    return goes_on ? Vector3(places.col(place + 1) - places.col(place)) : Vector3::Zero();
  };
  Vector lengths(places.cols());
  for (Index place = 0; place < places.cols(); ++place) lengths[place] = piece(place).norm();
  const double longest = tuning::longest_crossing_piece * median_of(lengths);
  const PointTree tree(places, 16, PointTree::Halve::count);
  Crossings crossings;
  for (Index one = 0; one < places.cols(); ++one) {
    const Vector3 start = places.col(one);
    for (const Neighbour& near : tree.nearest(start, tuning::crossing_neighbours)) {
      const Index other = near.index;
      if (network.line(order[other]) <= network.line(order[one]) ||
          std::max(lengths[one], lengths[other]) > longest)
        continue;
      const Vector3 apart = places.col(other) - start;
      const double area = start.dot(piece(one).cross(piece(other)));
      const double share = start.dot(apart.cross(piece(other))) / area;
      const double other_share = start.dot(apart.cross(piece(one))) / area;
      // Shifted a little, so that rounding counts a crossing at a row neither twice nor never.
      const auto is_within = [](double own) { return own >= -1e-3 && own < 1 - 1e-3; };
      if (!is_within(share) || !is_within(other_share)) continue;
      const auto misfit = [&](const Vector& values) {
        return std::lerp(values[order[one]], values[order[one + 1]], share) -
               std::lerp(values[order[other]], values[order[other + 1]], other_share);
      };
      ++crossings.count;
      crossings.before += square(misfit(before));
      crossings.after += square(misfit(after));
    }
  }
  for (double* sum : {&crossings.before, &crossings.after})
    *sum = std::sqrt(*sum / static_cast<double>(std::max<Index>(crossings.count, 1)));
  return crossings;
}

// Of the effects of `count` lines from `first`: a row for each line, and a column for each kind.
// The sets' levels are estimated with them, and other lines count as known.
Matrix effect_variances(const Collocation& collocation, const VecchiaPreconditioner& others,
                        const std::vector<CorrelatedNoise>& effects, Index first, Index count) {
  const Network& network = collocation.network();
  const Matrix& levels = collocation.uncertainty().nuisance;
  const Index size = std::ssize(effects) * count;
  Matrix normal = others.normal_matrix(size + levels.cols(), [&](Index row, const auto& add) {
    for (Index column = 0; column < levels.cols(); ++column)
      add(size + column, levels(row, column));
    if (network.set_of(row) != effects.front().set) return;
    const Index line = network.line(row) - first;
    if (line < 0 || line >= count) return;
    for (Index kind = 0; kind < std::ssize(effects); ++kind)
      add(kind * count + line, effects[kind].amplitude(network, row));
  });
  for (Index column = 0; column < size; ++column)
    normal(column, column) += 1 / effects[column / count].variance;
  const Vector variances = inverse_root(collocation.compute(), normal).colwise().squaredNorm();
  return Matrix::Map(variances.data(), count, std::ssize(effects));
}

LevelledLines level_set(const Collocation& collocation, const VecchiaPreconditioner& others,
                        const std::vector<CorrelatedNoise>& effects) {
  const Network& network = collocation.network();
  const std::vector<Index>& order = network.along_lines(effects.front().set);
  const Index count = network.line_count(effects.front().set);
  const Vector alpha = collocation.alpha();
  Matrix values = Matrix::Zero(count, 2);
  Matrix variances = values;
  Vector spans = Vector::Zero(count);
  Vector corrections = Vector::Zero(network.size());
  for (Index kind = 0; kind < std::ssize(effects); ++kind) {
    effects[kind].add_product(network, alpha, corrections);
    for (const Index row : order) {
      const double amplitude = effects[kind].amplitude(network, row);
      values(network.line(row), kind) += effects[kind].variance * amplitude * alpha[row];
      if (kind == 1) spans[network.line(row)] = 2 * std::abs(amplitude);
    }
  }
  for (Index first = 0; first < count; first += tuning::lines_at_once) {
    const Index some = std::min(tuning::lines_at_once, count - first);
    variances.block(first, 0, some, std::ssize(effects)) =
        effect_variances(collocation, others, effects, first, some);
  }
  const Vector unfitted = collocation.unfitted();
  LevelledLines levelled{
      {}, crossings_of(network, effects.front().set, unfitted, unfitted - corrections)};
  for (Index line = 0; line < count; ++line) {
    levelled.lines.push_back(
        {{values(line, 0), std::sqrt(variances(line, 0))},
         {spans[line] * values(line, 1), spans[line] * std::sqrt(variances(line, 1))}});
  }
  return levelled;
}

}  // namespace

std::vector<LevelledLines> level_lines(const Collocation& collocation) {
  const std::vector<CorrelatedNoise>& noise = collocation.uncertainty().correlated_noise;
  std::vector<LevelledLines> levelled(collocation.sets().size());
  if (std::ranges::none_of(noise, &CorrelatedNoise::is_line_effect)) return levelled;
  std::vector<CorrelatedNoise> wander = noise;
  std::erase_if(wander, [](const auto& own) { return own.is_line_effect(); });
  const VecchiaPreconditioner others = collocation.approximate_inverse(wander);
  for (Index set = 0; set < std::ssize(levelled); ++set) {
    std::vector<CorrelatedNoise> effects = noise;
    std::erase_if(effects,
                  [&](const auto& own) { return own.set != set || !own.is_line_effect(); });
    if (!effects.empty()) levelled[set] = level_set(collocation, others, effects);
  }
  return levelled;
}

}  // namespace geopursuit
