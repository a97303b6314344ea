// When a fit works on condensed rows, and what it then owes the real ones.
#pragma once

#include "atoms/expansion.hpp"
#include "geopursuit/fit.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// The problem itself, if it has fewer rows than that or they do not condense.
Problem in_few_rows(const Problem& problem, Index fewest_rows);

// In the problem's units.
Expansion expansion_of(const Model& model, const Problem& problem);

// The model's atoms become the harmonics of a spectrum in the problem's units.
void store_spectrum(const Spectrum& field, const Problem& problem, Model& model);

// What a model leaves of the whitened rows, or a spectrum in the problem's units.
Vector residual_of(const Spectrum& field, const Problem& problem);
Vector residual_of(const Model& model, const Problem& problem);

}  // namespace geopursuit
