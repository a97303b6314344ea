#include "problem/gross_errors.hpp"

#include <algorithm>
#include <limits>

#include "estimation/data_snooping.hpp"
#include "estimation/tuning.hpp"
#include "problem/cells.hpp"
#include "problem/tuning.hpp"
#include "sphere/point_tree.hpp"
#include "support/places.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// Of one set. Each kind of like rows can only raise a threshold, and the dearer come later.
Vector thresholds_of(const Stations& stations, const Vector& statistics, const Vector& fitted,
                     double deviations, double least) {
  const Index count = statistics.size();
  const auto threshold_of = [&](const Vector& like) { return deviations * robust_deviation(like); };
  Vector thresholds = Vector::Constant(count, std::max(threshold_of(statistics), least));
  RowList suspects = all_places(count);
  const auto are_cleared = [&] {
    std::erase_if(suspects,
                  [&](Index row) { return std::abs(statistics[row]) <= thresholds[row]; });
    return suspects.empty();
  };
  const auto raise_in_runs = [&](const RowList& order) {
    for (const RowList& run : in_runs(order, tuning::rows_per_like_run)) {
      const double threshold = threshold_of(statistics(run));
      for (const Index row : run) thresholds[row] = std::max(thresholds[row], threshold);
    }
  };
  if (are_cleared()) return thresholds;
  raise_in_runs(all_places(count));
  if (are_cleared()) return thresholds;
  raise_in_runs(order_of(Vector(fitted.cwiseAbs())));
  if (are_cleared()) return thresholds;
  const PointTree tree(stations.positions(), 16, PointTree::Halve::count);
  for (const Index row : suspects) {
    RowList near;
    for (const Neighbour& each : tree.nearest(stations.position(row), tuning::like_neighbours)) {
      if (each.index != row) near.push_back(each.index);
    }
    thresholds[row] = std::max(thresholds[row], threshold_of(statistics(near)));
    // What its nearest rows share is a peak of the field, which the fit has yet to learn.
    near.resize(std::min(near.size(), tuning::sharing_neighbours));
    if (median_of(Vector(statistics(near)) / statistics[row]) > tuning::most_shared_error)
      thresholds[row] = std::numeric_limits<double>::infinity();
  }
  return thresholds;
}

// W' W.
Matrix precision_of(const Noise& noise, const Operator::Block& block) {
  Matrix precision = Matrix::Identity(block.count, block.count);
  for (Index column = 0; column < block.count; ++column) {
    noise.whiten(block, &precision(0, column));
    noise.whiten_transposed(block, &precision(0, column));
  }
  return precision;
}

}  // namespace

Vector find_gross_errors(const Misfit& given, const Vector& residual, const WhitenedOperator& judge,
                         double redundancy_share) {
  const Index count = residual.size();
  const Vector weights = given.forward().row_weights();
  const Vector values = residual.cwiseQuotient(weights);
  const Vector gains = judge.row_weights();
  const Vector statistics = judge.transposed_whitened(judge.whitened(values)).cwiseQuotient(gains);
  const Vector fitted = Vector(given.data() - residual).cwiseQuotient(weights);
  // Chance must not find one in any number of rows.
  const double deviations =
      std::max(tuning::outlier_threshold,
               std::sqrt(2 * std::log(static_cast<double>(count))) + tuning::snooping_margin);
  Vector thresholds;
  for (const RowSet& set : judge.plain().sets()) {
    const auto own = [&](const Vector& all) -> Vector {
      return all.segment(thresholds.size(), set.size());
    };
    const double signal = robust_deviation(own(fitted).cwiseProduct(own(gains)));
    append(thresholds,
           thresholds_of(set.ends.front(), own(statistics), own(fitted),
                         deviations / redundancy_share, tuning::least_gross_share * signal + tiny));
  }
  Vector errors = Vector::Zero(count);
  judge.compute().for_each(std::ssize(judge.blocks()), [&](Index index) {
    const Operator::Block& block = judge.blocks()[index];
    const auto own = [&](const Vector& all) -> Vector {
      return all.segment(block.row, block.count);
    };
    if (own(statistics).cwiseQuotient(own(thresholds)).cwiseAbs().maxCoeff() <= 1) return;
    Matrix precision = precision_of(judge.noise(), block);
    errors.segment(block.row, block.count) =
        snoop_data(precision, own(values), own(thresholds), std::min(count, block_capacity)).errors;
  });
  return errors;
}

}  // namespace geopursuit
