#include "problem/condensation.hpp"

#include <algorithm>

#include "problem/cell_noise.hpp"
#include "problem/tuning.hpp"
#include "support/places.hpp"

namespace geopursuit {
namespace {

class SetCondenser {
 public:
  SetCondenser(const Misfit& misfit, Index set)
      : compute_(misfit.forward().compute()),
        rows_(misfit.forward().plain().sets()[set]),
        weights_(misfit.forward().row_weights_of_set(set)),
        data_(misfit.data().segment(misfit.forward().plain().first_row(set), rows_.size())) {}

  // Empty if it does not pay.
  [[nodiscard]] std::vector<CondensedCell> cells() const {
    const auto is_low = [](const Stations& end) {
      return end.radius.minCoeff() < tuning::lowest_condensed_radius;
    };
    if (rows_.size() < tuning::fewest_cell_rows || std::ranges::any_of(rows_.ends, is_low))
      return {};
    const std::vector<RowList> lists =
        compact_cells(compute_, rows_.ends.front(), all_places(rows_.size()),
                      std::max(tuning::fewest_cell_rows, rows_.size() / tuning::most_cells));
    std::vector<std::vector<CondensedCell>> parts(lists.size());
    const Index stride = std::ssize(lists) / tuning::trial_cells + 1;
    for (const bool is_trial : {true, false}) {
      compute_.for_each(std::ssize(lists), [&](Index index) {
        if ((index % stride == 0) == is_trial) condense(lists[index], parts[index]);
      });
      double saved = 0;
      for (const auto& part : parts) {
        for (const auto& [decomposition, members] : part) {
          saved += static_cast<double>(members.size()) -
                   tuning::least_condensation * static_cast<double>(decomposition.rows.size());
        }
      }
      if (saved < 0) return {};
    }
    std::vector<CondensedCell> all;
    for (auto& part : parts) std::ranges::move(part, std::back_inserter(all));
    return all;
  }

 private:
  void condense(const RowList& list, std::vector<CondensedCell>& cells) const {
    std::optional<InterpolativeDecomposition> decomposition = decompose_cell(
        compute_, rows_.subset(list, weights_(list)), data_(list), tuning::fewest_cell_rows);
    if (!decomposition) {
      for (const RowList& half :
           compact_cells(compute_, rows_.ends.front(), list, (std::ssize(list) + 1) / 2)) {
        condense(half, cells);
      }
      return;
    }
    for (Index& row : decomposition->rows) row = list[row];
    decomposition->whitening *= weights_(decomposition->rows).asDiagonal();
    cells.push_back({std::move(*decomposition), list});
  }

  const Compute& compute_;
  const RowSet& rows_;
  Vector weights_;
  Eigen::Ref<const Vector> data_;
};

// The stored rows of all sets, as they are laid out.
class CellLayout {
 public:
  explicit CellLayout(const Compute& compute) : noise_(std::make_shared<CellNoise>(compute)) {}

  void add(Index row, double weight, double datum, double count) {
    rows_.push_back(row);
    noise_->add_row(weight);
    data_.push_back(datum);
    counts_.push_back(count);
  }

  void add(const CondensedCell& cell, const Vector& weights) {
    const InterpolativeDecomposition& decomposition = cell.decomposition;
    const Index size = std::ssize(decomposition.rows);
    const Index observations = std::ssize(cell.members);
    const Index any = size > 0 ? decomposition.rows.front() : 0;
    // No cell may straddle two blocks.
    while (std::ssize(rows_) % block_capacity + size >= block_capacity) add(any, 0, 0, 0);
    groups_.push_back({std::ssize(sets_), all_places(size + 1, std::ssize(data_))});
    const double share = std::sqrt(static_cast<double>(observations) /
                                   static_cast<double>(std::max<Index>(size, 1)));
    const Vector stand_ins = share * weights(decomposition.rows);
    noise_->add_cell(decomposition.whitening, stand_ins);
    for (Index place = 0; place < size; ++place) {
      add(decomposition.rows[place], stand_ins[place], decomposition.data[place], 1);
    }
    add(any, 0, std::sqrt(decomposition.leftover), static_cast<double>(observations - size));
  }

  void close(const RowSet& set) {
    sets_.push_back(set.subset(rows_, Vector::Ones(std::ssize(rows_))));
    rows_.clear();
  }

  Misfit misfit(const Compute& compute) && {
    return {{Operator(compute, std::move(sets_)), noise_},
            Vector::Map(data_.data(), std::ssize(data_)),
            Vector::Map(counts_.data(), std::ssize(counts_)),
            std::move(groups_)};
  }

 private:
  std::shared_ptr<CellNoise> noise_;
  std::vector<RowSet> sets_;
  RowList rows_;  // Of the set that is open.
  std::vector<double> data_;
  std::vector<double> counts_;
  std::vector<RowGroup> groups_;
};

}  // namespace

std::vector<CondensedCell> condensed_cells(const Misfit& misfit, Index set) {
  if (!misfit.forward().nuisance().empty()) return {};
  return SetCondenser(misfit, set).cells();
}

std::optional<Misfit> condensed(const Misfit& misfit) {
  const Operator& plain = misfit.forward().plain();
  std::vector<std::vector<CondensedCell>> cells;
  cells.reserve(plain.sets().size());
  for (Index set = 0; set < std::ssize(plain.sets()); ++set) {
    cells.push_back(condensed_cells(misfit, set));
  }
  if (std::ranges::all_of(cells, std::ranges::empty)) return std::nullopt;
  CellLayout layout(plain.compute());
  for (Index set = 0; set < std::ssize(plain.sets()); ++set) {
    const Vector weights = misfit.forward().row_weights_of_set(set);
    const Index first = plain.first_row(set);
    if (cells[set].empty()) {
      for (Index row = 0; row < weights.size(); ++row)
        layout.add(row, weights[row], misfit.data()[first + row], 1);
    } else {
      for (const CondensedCell& cell : cells[set]) layout.add(cell, weights);
    }
    layout.close(plain.sets()[set]);
  }
  return std::move(layout).misfit(plain.compute());
}

}  // namespace geopursuit
