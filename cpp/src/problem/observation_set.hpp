// One set of y = A f + X beta + e, as every estimator takes it: its rows, its values less the
// reference field, what is known of its noise, and its nuisance design X.
#pragma once

#include <map>
#include <span>
#include <string>

#include "estimation/nuisance.hpp"
#include "geopursuit/model.hpp"
#include "prior/correlated_noise.hpp"
#include "problem/cells.hpp"

namespace geopursuit {

// The covariances of the noise between consecutive rows, without their variances.
struct NoiseBlock {
  Index first;
  Matrix covariances;
};

struct ObservationSet {
  StationSet stations;  // In the order of their times, until a survey sorts them by place.
  Vector values;
  Vector sigma{};  // Empty if it is not given.
  Nuisance nuisance{};

  // For each of the caller's rows, the row that stands for it here, or -1.
  RowList places{};
  // By the caller's rows: those that were set aside, with their errors.
  std::map<Index, double> gross_errors{};

  std::vector<std::int64_t> line_labels{};  // The caller's, by the lines' numbers here.
  RowList first_rows_of_lines{};            // The caller's too.
  Index line_stride = 1;
  bool is_known_as_correlated = false;  // From row to row, though the caller gave no times.

  // In a survey. The noise has these components to be learnt, or else it is that of condensed rows,
  // and the measured ones had this standard deviation.
  std::vector<CorrelatedNoise> correlated_noise{};
  std::vector<NoiseBlock> noise_blocks{};
  double measured_noise = 0;

  [[nodiscard]] Index size() const { return values.size(); }
  // Enough rows to show the size of a field.
  [[nodiscard]] RowList sample() const;
  // 0 without a sigma.
  [[nodiscard]] Vector given_variances() const;

  // Only these rows, in this order. With `originals`, each row stands for all of the same original.
  void keep(const RowList& rows, const RowList& originals = {});
  // Each takes an error for each row, which is 0 unless it is gross.
  void note_gross_errors(const Vector& errors);
  void leave_out(const Vector& errors);
};

using ObservationSets = std::vector<ObservationSet>;

// Of checked data, less the model's reference field. It warns if they seem to need one.
ObservationSets observation_sets(const Compute& compute, std::span<const Observations> data,
                                 const Model& start, std::vector<std::string>& warnings);

std::vector<StationSet> stations_of(std::span<const ObservationSet> sets);
// Each goes through the rows of all sets.
Vector values_of(std::span<const ObservationSet> sets);
Vector given_variances_of(std::span<const ObservationSet> sets);
Nuisance nuisance_of(std::span<const ObservationSet> sets);

}  // namespace geopursuit
