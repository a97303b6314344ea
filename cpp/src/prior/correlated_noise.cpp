#include "prior/correlated_noise.hpp"

#include <cmath>

namespace geopursuit {

double CorrelatedNoise::correlation(const Network& network, Index row, Index other) const {
  constexpr double lost_in_rounding = 40;
  if (network.line(row) != network.line(other)) return 0;
  if (is_line_effect()) return 1;
  const double lag = std::abs(network.time(row) - network.time(other)) / scale;
  return lag < lost_in_rounding ? (1 + lag) * std::exp(-lag) : 0;
}

Matrix CorrelatedNoise::covariances(const Network& network, const std::vector<Index>& rows) const {
  std::vector<Index> places;
  for (Index place = 0; place < std::ssize(rows); ++place) {
    if (network.set_of(rows[place]) == set) places.push_back(place);
  }
  Matrix matrix = Matrix::Zero(std::ssize(rows), std::ssize(rows));
  for (const Index one : places) {
    const double own = variance * amplitude(network, rows[one]);
    for (const Index other : places) {
      if (other > one) break;
      matrix(one, other) = matrix(other, one) =
          own * amplitude(network, rows[other]) * correlation(network, rows[one], rows[other]);
    }
  }
  return matrix;
}

// By recursion along each line, over the earlier rows and then over the later ones.
void CorrelatedNoise::add_product(const Network& network, const Vector& values,
                                  Vector& product) const {
  const std::vector<Index>& order = network.along_lines(set);
  const Index count = std::ssize(order);
  for (const bool is_forward : {true, false}) {
    double sum = 0;     // Of the values times exp(-x),
    double moment = 0;  // and times x exp(-x).
    for (Index step = 0, before = order[is_forward ? 0 : count - 1]; step < count; ++step) {
      const Index row = order[is_forward ? step : count - 1 - step];
      const double lag =
          kind == Kind::wander ? std::abs(network.time(row) - network.time(before)) / scale : 0;
      const double decay = network.line(row) == network.line(before) ? std::exp(-lag) : 0;
      const double own = amplitude(network, row) * values[row];
      moment = decay * (moment + lag * sum);
      sum = decay * sum + own;
      product[row] += variance * amplitude(network, row) * (sum + moment - own / 2);
      before = row;
    }
  }
}

}  // namespace geopursuit
