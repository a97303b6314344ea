#pragma once

#include <span>

#include "geopursuit/fit.hpp"
#include "problem/sensitivity.hpp"

namespace geopursuit {

// Throws std::bad_alloc, with the estimate as its message, if the fit would not fit.
// Returns the bytes that are left.
double require_memory(std::span<const Observations> data, const FitOptions& options,
                      Campaign campaign);

// The same for the atoms of collocation, whose number is known only once the prior is learnt.
void require_memory_for_prior(std::ptrdiff_t atoms, double spare_bytes);

void require_memory_for_months(std::ptrdiff_t months, int degree, std::optional<double> limit);

// For data from orbit, once it is known how far they have condensed.
void require_memory_for_rows(std::ptrdiff_t rows, double spare_bytes);

// The most atoms that can slide in the bytes that were left, with those that the estimate allowed
// for.
std::ptrdiff_t most_sliding_atoms(const FitOptions& options, double spare_bytes);

}  // namespace geopursuit
