#include "fit/arcs.hpp"

#include <limits>

#include "problem/arcs.hpp"
#include "problem/residual_checks.hpp"

namespace geopursuit {

std::vector<Levelling> levelling_of_arcs(std::span<const ObservationSet> sets,
                                         const GlobalCollocation& collocation,
                                         const Vector& residual) {
  const Problem& problem = collocation.problem();
  if (problem.forward().nuisance().empty()) return {};
  const double unit = problem.units().datum();
  const GlobalCollocation::Parameters found =
      collocation.nuisance_parameters(values_of(sets) / unit);
  std::vector<Levelling> all;
  Index first_arc = 0;
  for (Index index = 0; index < std::ssize(sets); ++index) {
    const ObservationSet& set = sets[index];
    if (set.nuisance.empty()) continue;
    const auto own = residual(problem.forward().rows_of(index));
    Levelling& levelling = all.emplace_back(
        Levelling{.set = static_cast<std::size_t>(index),
                  .correlated_noise =
                      std::sqrt(std::max(row_correlation(own), 0.0) * own.cwiseAbs2().mean())});
    const Index count = set.nuisance.group_count();
    for (Index arc = 0; arc < std::ssize(set.line_labels); ++arc) {
      const auto estimate = [&, column = first_arc + arc](ArcParameter parameter) {
        // Too few of its rows are left.
        if (arc >= count || found.variances(parameter, column) == 0)
          return Estimate{0, std::numeric_limits<double>::infinity()};
        return Estimate{unit * found.values(parameter, column),
                        unit * std::sqrt(found.variances(parameter, column))};
      };
      levelling.lines.push_back({set.line_labels[arc],
                                 static_cast<std::size_t>(set.first_rows_of_lines[arc]),
                                 estimate(arc_offset), estimate(arc_drift)});
    }
    first_arc += count;
  }
  return all;
}

void take_off_arcs(ObservationSet& set, const Levelling& levelling) {
  const Nuisance nuisance = std::exchange(set.nuisance, {});
  for (Index row = 0; row < set.size(); ++row) {
    const Line& arc = levelling.lines[nuisance.groups[row]];
    set.values[row] -= arc.offset.value + arc.drift.value * nuisance.design(row, arc_drift);
  }
}

}  // namespace geopursuit
