// The first term of J: |W (y - T f)|^2, where W whitens the noise.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "problem/whitened_operator.hpp"

namespace geopursuit {

// Stored rows of one set that belong together.
struct RowGroup {
  Index set;
  std::vector<Index> rows;
};

class Misfit {
 public:
  // `values` is y, before whitening, with one entry for each observation.
  Misfit(WhitenedOperator forward, Vector values)
      : forward_(std::move(forward)),
        observations_(static_cast<double>(values.size())),
        data_(forward_.whitened(std::move(values))),
        squared_data_(data_.squaredNorm()) {}

  // Of rows that stand for more observations than they are: see condensation.hpp.
  Misfit(WhitenedOperator forward, Vector whitened, Vector counts, std::vector<RowGroup> cells)
      : forward_(std::move(forward)),
        observations_(counts.sum()),
        data_(std::move(whitened)),
        squared_data_(data_.squaredNorm()),
        counts_(std::move(counts)),
        cells_(std::move(cells)) {}

  [[nodiscard]] const WhitenedOperator& forward() const { return forward_; }
  // W y, with one entry for each stored row.
  [[nodiscard]] const Vector& data() const { return data_; }
  // The misfit of the field 0.
  [[nodiscard]] double squared_data() const { return squared_data_; }
  // How many values were measured. Noise variances and degrees of freedom go by this.
  [[nodiscard]] double observations() const { return observations_; }

  // The observations behind each stored row.
  [[nodiscard]] Vector counts() const {
    return counts_.size() > 0 ? counts_ : Vector::Ones(data_.size());
  }
  // Those of the sets that are condensed.
  [[nodiscard]] const std::vector<RowGroup>& cells() const { return cells_; }

  [[nodiscard]] double data_error(double misfit) const {
    return misfit == 0 ? 0 : std::sqrt(misfit / std::max(squared_data_, tiny));
  }

 private:
  WhitenedOperator forward_;
  double observations_;
  Vector data_;
  double squared_data_;
  Vector counts_;
  std::vector<RowGroup> cells_;
};

}  // namespace geopursuit
