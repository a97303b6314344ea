#include "atoms/expansion.hpp"

#include <algorithm>

#include "atoms/atom.hpp"

namespace geopursuit {

Expansion Expansion::of(const Compute& compute, std::span<const Atom> atoms,
                        std::span<const double> coefficients) {
  return {{atoms.begin(), atoms.end()},
          fields_of(compute, atoms),
          Vector::Map(coefficients.data(), std::ssize(coefficients))};
}

Index Expansion::place_of(const Atom& atom, const Field& field) {
  const Index place = std::ranges::find(atoms, atom) - atoms.begin();
  if (place == size()) {
    atoms.push_back(atom);
    fields.push_back(field);
    coefficients.conservativeResizeLike(Vector::Zero(place + 1));
  }
  return place;
}

Expansion Expansion::subset(const std::vector<Index>& places) const {
  Expansion result{.coefficients = coefficients(places)};
  for (const Index place : places) {
    result.atoms.push_back(atoms[place]);
    result.fields.push_back(fields[place]);
  }
  return result;
}

Field Expansion::combination(const Vector& weights) const {
  Field total;
  int degree = -1;
  for (Index place = 0; place < weights.size(); ++place) {
    if (weights[place] == 0) continue;
    degree = std::max(degree, fields[place].term_degree());
    for (const Source& source : fields[place].sources) {
      total.sources.push_back({source.position, weights[place] * source.weight});
    }
  }
  Spectrum spectrum = Spectrum::Zero(spectrum_size(degree));
  for (Index place = 0; place < weights.size(); ++place) {
    add_terms(spectrum, fields[place].terms, weights[place]);
  }
  total.terms = terms_of(spectrum);
  return total;
}

}  // namespace geopursuit
