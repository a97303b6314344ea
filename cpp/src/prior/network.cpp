#include "prior/network.hpp"

#include <algorithm>

namespace geopursuit {

Network::Network(const Compute& compute, std::span<const StationSet> sets, const Body& body)
    : body_(body) {
  for (const StationSet& set : sets) {
    const RowSet& rows =
        sets_.emplace_back(make_rows(compute, set.first, set.second, set.quantity, body));
    first_rows_.push_back(size());
    places_.push_back(set.place);
    positions_.conservativeResize(3, size() + rows.size());
    positions_.rightCols(rows.size()) = rows.ends.front().positions();
  }
}

Index Network::set_of(Index row) const {
  return std::ranges::upper_bound(first_rows_, row) - first_rows_.begin() - 1;
}

bool Network::has(Place place) const { return std::ranges::count(places_, place) > 0; }

}  // namespace geopursuit
