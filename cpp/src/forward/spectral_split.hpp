// Which of a field's sources are cheaper to sum through their spectrum than one by one.
#pragma once

#include <span>

#include "atoms/field.hpp"
#include "forward/rows.hpp"

namespace geopursuit {

// The ratio of a source's last term to its first. The rest of its series is then below 1e-13 of its
// peak, even under the factor n^2 of a gradient.
inline constexpr double last_source_power = 1e-18;

struct SpectralSplit {
  std::vector<Source> direct;
  // Deep sources. Above the degree, their series are lost in rounding at every row.
  std::vector<Source> spectral{};
  int degree = -1;
};

// `term_degree` is that of a transform that is needed anyway, or -1.
SpectralSplit split_sources(const std::vector<Source>& sources, std::span<const RowSet> sets,
                            int term_degree);

// Whether the multipole method beats the sum over all pairs.
bool fast_sum_pays(Index rows, Index sources);

}  // namespace geopursuit
