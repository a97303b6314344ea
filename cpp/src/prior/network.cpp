#include "prior/network.hpp"

#include <algorithm>

#include "support/places.hpp"

namespace geopursuit {

StationSet StationSet::subset(const std::vector<Index>& rows) const {
  const auto part_of = [&]<class Entry>(const std::vector<Entry>& column) {
    std::vector<Entry> part(column.empty() ? 0 : rows.size());
    for (std::size_t own = 0; own < part.size(); ++own) part[own] = column[rows[own]];
    return part;
  };
  const auto points_of = [&](const Coordinates& points) -> Coordinates {
    return {part_of(points.longitude), part_of(points.latitude), part_of(points.radius)};
  };
  return {quantity, points_of(first), points_of(second), place, part_of(time), part_of(line)};
}

Matrix level_columns(std::span<const StationSet> sets, const std::vector<Index>& chosen) {
  std::vector<Index> firsts{0};
  for (const StationSet& set : sets) firsts.push_back(firsts.back() + std::ssize(set.first.radius));
  Matrix columns = Matrix::Zero(firsts.back(), std::ssize(chosen));
  for (Index column = 0; column < columns.cols(); ++column) {
    for (Index row = firsts[chosen[column]]; row < firsts[chosen[column] + 1]; ++row)
      columns(row, column) = 1;
  }
  return columns;
}

Network::Network(const Compute& compute, std::span<const StationSet> sets, const Body& body)
    : body_(body) {
  for (const StationSet& set : sets) {
    const RowSet& rows = sets_.emplace_back(set.rows(compute, body));
    times_.resize(size());
    times_.insert(times_.end(), set.time.begin(), set.time.end());
    lines_.insert(lines_.end(), set.line.begin(), set.line.end());
    lines_.resize(size() + rows.size());
    std::vector<Index>& order = orders_.emplace_back(order_of(set.time));
    for (Index& row : order) row += size();
    std::ranges::stable_sort(order, {}, [&](Index row) { return lines_[row]; });
    first_rows_.push_back(size());
    places_.push_back(set.place);
    append_columns(positions_, rows.ends.front().positions());
  }
}

Index Network::set_of(Index row) const {
  return std::ranges::upper_bound(first_rows_, row) - first_rows_.begin() - 1;
}

bool Network::has(Place place) const { return std::ranges::count(places_, place) > 0; }

}  // namespace geopursuit
