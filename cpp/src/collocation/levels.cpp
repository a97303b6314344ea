#include "collocation/levels.hpp"

#include <algorithm>
#include <tuple>

#include "support/places.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// The largest set of gravity, or else of height anomalies, and on the ground if there is one.
Index leading_set(std::span<const ObservationSet> sets) {
  return std::ranges::max(all_places(std::ssize(sets)), {}, [&](Index set) {
    const StationSet& stations = sets[set].stations;
    return std::tuple(stations.place < Place::space, is_gravity(stations.quantity),
                      has_datum(stations.quantity), stations.place == Place::ground,
                      stations.place != Place::reference, sets[set].size());
  });
}

}  // namespace

Levels all_levels(std::span<const ObservationSet> sets) {
  const Index leader = leading_set(sets);
  Levels levels{{leader}, leader};
  for (Index set = 0; set < std::ssize(sets); ++set) {
    if (set != leader && sets[set].stations.place != Place::reference) levels.sets.push_back(set);
  }
  return levels;
}

Matrix design_of(std::span<const ObservationSet> sets, const Levels& levels) {
  const Matrix others = nuisance_of(sets).dense();
  Matrix design = level_columns(stations_of(sets), levels.sets);
  append_columns(design, others);
  return design;
}

Vector less_levels(std::span<const ObservationSet> sets, const Levels& levels) {
  Vector values;
  for (Index set = 0; set < std::ssize(sets); ++set) {
    Vector own = Elimination(sets[set].nuisance, std::identity()).remainder(sets[set].values);
    if (std::ranges::count(levels.sets, set) > 0) own.array() -= median_of(own);
    append(values, own);
  }
  return values;
}

}  // namespace geopursuit
