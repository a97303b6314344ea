#pragma once

#include <span>
#include <vector>

#include "atoms/field.hpp"
#include "geopursuit/atoms.hpp"

namespace geopursuit {

// A weighted sum of atoms.
struct Expansion {
  std::vector<Atom> atoms{};
  std::vector<Field> fields{};
  Vector coefficients{};

  static Expansion of(const Compute& compute, std::span<const Atom> atoms,
                      std::span<const double> coefficients);

  [[nodiscard]] Index size() const { return coefficients.size(); }

  // The place of an atom. One that is new is appended with the coefficient 0.
  Index place_of(const Atom& atom, const Field& field);

  [[nodiscard]] Expansion subset(const std::vector<Index>& places) const;

  // The sum with other coefficients. Atoms whose coefficient is 0 are left out.
  [[nodiscard]] Field combination(const Vector& weights) const;
  [[nodiscard]] Field sum() const { return combination(coefficients); }
};

}  // namespace geopursuit
