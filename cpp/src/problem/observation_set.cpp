#include "problem/observation_set.hpp"

#include <algorithm>

#include "problem/reference.hpp"
#include "problem/tuning.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace geopursuit {
namespace {

// GM / R in m^2/s^2, from below the Moon's to above Jupiter's.
constexpr double least_central_potential = 1e6;
constexpr double most_central_potential = 1e10;
// The share of a whole field that is not its central term. Two satellites see that term only
// through their difference in height.
constexpr double central_rest = 0.05;
constexpr double central_rest_of_difference = 0.7;

// Whether the values are nearly those of a point mass, and one of a moon's or planet's size.
bool holds_central_term(const Compute& compute, const ObservationSet& set, const Body& body) {
  const RowList sample = set.sample();
  const RowSet rows = set.stations.subset(sample).rows(compute, body);
  const Vector values = set.values(sample);
  Vector response = Vector::Zero(rows.size());
  for (const Stations& end : rows.ends)
    response += rows.functional.factor(0) * end.weight.cwiseQuotient(end.radius);
  const double potential = values.dot(response) / (response.squaredNorm() + tiny);
  const double share = rows.ends.size() == 1 ? central_rest : central_rest_of_difference;
  return potential > least_central_potential && potential < most_central_potential &&
         (values - potential * response).norm() < share * values.norm();
}

}  // namespace

RowList ObservationSet::sample() const {
  RowList rows;
  for (Index row = 0; row < size(); row += 1 + size() / tuning::relief_sample) rows.push_back(row);
  return rows;
}

Vector ObservationSet::given_variances() const {
  return sigma.size() > 0 ? Vector(sigma.cwiseAbs2()) : Vector(Vector::Zero(size()));
}

void ObservationSet::keep(const RowList& rows, const RowList& originals) {
  const auto original = [&](Index row) { return originals.empty() ? row : originals[row]; };
  RowList new_places(size(), -1);
  for (Index place = 0; place < std::ssize(rows); ++place)
    new_places[original(rows[place])] = place;
  for (Index& place : places) place = place < 0 ? place : new_places[original(place)];
  stations = stations.subset(rows);
  values = Vector(values(rows));
  if (sigma.size() > 0) sigma = Vector(sigma(rows));
  nuisance = nuisance.subset(rows);
}

void ObservationSet::note_gross_errors(const Vector& errors) {
  for (Index row = 0; row < std::ssize(places); ++row) {
    if (places[row] >= 0 && errors[places[row]] != 0) gross_errors[row] = errors[places[row]];
  }
}

void ObservationSet::leave_out(const Vector& errors) {
  note_gross_errors(errors);
  RowList rows = all_places(size());
  if (std::erase_if(rows, [&](Index row) { return errors[row] != 0; }) > 0) keep(rows);
}

ObservationSets observation_sets(const Compute& compute, std::span<const Observations> data,
                                 const Model& start, std::vector<std::string>& warnings) {
  ObservationSets sets;
  for (const Observations& given : data) {
    const Index count = std::ssize(given.values);
    // Without StationSet's name, GCC 12 frees the stations twice if a later member throws.
    ObservationSet& set = sets.emplace_back(ObservationSet{
        .stations =
            StationSet{given.quantity, given.coordinates, given.second, Place::space, given.time},
        .values = start.reference ? reduced_values(compute, given, *start.reference)
                                  : Vector::Map(given.values.data(), count),
        .sigma = Vector::Map(given.sigma.data(), std::ssize(given.sigma)),
        .places = all_places(count)});
    if (start.level && share_level(start.level->quantity, given.quantity))
      set.values.array() -= start.level->value;
    std::map<std::int64_t, int> numbers;
    for (const std::int64_t label : given.line) {
      const auto [entry, is_new] = numbers.try_emplace(label, static_cast<int>(numbers.size()));
      if (is_new) set.line_labels.push_back(label);
      set.stations.line.push_back(entry->second);
    }
    if (!std::ranges::is_sorted(given.time)) set.keep(order_of(given.time));
    if (holds_central_term(compute, set, {start.reference_radius, start.gm})) {
      warnings.push_back(message("the ", set.stations.quantity->name,
                                 " data seem to hold the central term GM/r, which drowns "
                                 "the signal. Subtract a reference field that includes degree 0 "
                                 "(the option 'reference')"));
    }
  }
  return sets;
}

std::vector<StationSet> stations_of(std::span<const ObservationSet> sets) {
  std::vector<StationSet> stations;
  stations.reserve(sets.size());
  for (const ObservationSet& set : sets) stations.push_back(set.stations);
  return stations;
}

Vector values_of(std::span<const ObservationSet> sets) {
  Vector values;
  for (const ObservationSet& set : sets) append(values, set.values);
  return values;
}

Vector given_variances_of(std::span<const ObservationSet> sets) {
  Vector variances;
  for (const ObservationSet& set : sets) append(variances, set.given_variances());
  return variances;
}

Nuisance nuisance_of(std::span<const ObservationSet> sets) {
  std::vector<std::pair<const Nuisance*, Index>> parts;
  parts.reserve(sets.size());
  for (const ObservationSet& set : sets) parts.emplace_back(&set.nuisance, set.size());
  return Nuisance::stacked(parts);
}

}  // namespace geopursuit
