// Checks on the arrays that callers pass, whose errors name the row.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string_view>

#include "support/errors.hpp"

namespace geopursuit {

// Without an early exit, the loop vectorises.
template <class Rule>
bool holds_for_all(std::span<const double> values, const Rule& holds) {
  const std::size_t count = values.size();
  double faults = 0;
#pragma omp simd reduction(+ : faults)
  for (std::size_t row = 0; row < count; ++row) faults += holds(values[row]) ? 0.0 : 1.0;
  return faults == 0;
}

template <class Rule>
void require_each(std::string_view name, std::span<const double> values, const Rule& holds,
                  std::string_view rule) {
  if (holds_for_all(values, holds)) return;
  const auto bad = std::ranges::find_if_not(values, holds);
  if (bad == values.end()) return;  // Another thread has mended the caller's array.
  reject(name, " is ", *bad, " in row ", bad - values.begin(), ", but must be ", rule);
}

inline void require_length(std::string_view name, std::span<const double> values,
                           std::size_t length) {
  if (values.size() != length) {
    reject(name, " has ", values.size(), " entries but longitude has ", length,
           ": they must have equal lengths");
  }
}

inline constexpr auto is_finite = [](double value) {
  return std::abs(value) <= std::numeric_limits<double>::max();
};
inline constexpr auto is_positive = [](double value) { return is_finite(value) && value > 0; };

}  // namespace geopursuit
