#include "problem/tracks.hpp"

#include <algorithm>

#include "problem/tuning.hpp"
#include "support/errors.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// Whitening starts afresh after each gap, and with each block.
class TrackNoise final : public Noise {
 public:
  struct Piece {
    Stretch rows;
    std::size_t model;
  };

  // The rows are first divided by their sigma, as `given` has it.
  TrackNoise(const WhitenedOperator& given, std::vector<Autoregression> models,
             std::vector<Piece> pieces)
      : compute_(given.compute()),
        given_(given.shared_noise()),
        models_(std::move(models)),
        pieces_(std::move(pieces)) {}

  void whiten(const Operator::Block& block, double* values) const override {
    given_->whiten(block, values);
    for_each_piece(block.row, block.count, [&](const auto& model, Index offset, Index count) {
      model.whiten(compute_, values + offset, count);
    });
  }
  void whiten_transposed(const Operator::Block& block, double* values) const override {
    for_each_piece(block.row, block.count, [&](const auto& model, Index offset, Index count) {
      model.whiten_transposed(compute_, values + offset, count);
    });
    given_->whiten_transposed(block, values);
  }
  [[nodiscard]] Vector row_weights(Index first, Index size) const override {
    Vector weights = given_->row_weights(first, size);
    for_each_piece(first, size, [&](const auto& model, Index offset, Index count) {
      weights.segment(offset, count) *= model.gain();
    });
    return weights;
  }
  [[nodiscard]] double largest_amplification() const override {
    double largest = 1;
    for (const auto& model : models_)
      largest = std::max(largest, model.largest_gain() / model.gain());
    return largest;
  }
  [[nodiscard]] bool is_along_track() const override { return true; }

 private:
  template <class Use>
  void for_each_piece(Index first, Index count, const Use& use) const {
    const auto end_of = [](const Piece& piece) { return piece.rows.first + piece.rows.count; };
    auto piece = std::ranges::upper_bound(pieces_, first, {}, end_of);
    for (Index row = first; row < first + count; row = end_of(*piece++)) {
      use(models_[piece->model], row - first, std::min(end_of(*piece), first + count) - row);
    }
  }

  Compute compute_;
  std::shared_ptr<const Noise> given_;
  std::vector<Autoregression> models_;
  std::vector<Piece> pieces_;
};

bool is_usual(double interval, double step) {
  return std::abs(interval - step) <= tuning::step_jitter * step;
}

}  // namespace

std::optional<double> usual_step(const std::vector<double>& times, Index set,
                                 std::vector<std::string>& warnings) {
  if (times.size() < 2) return std::nullopt;
  Vector intervals(std::ssize(times) - 1);
  for (Index row = 0; row < intervals.size(); ++row) intervals[row] = times[row + 1] - times[row];
  const double step = median_of(intervals);
  const auto usual =
      std::ranges::count_if(intervals, [&](double interval) { return is_usual(interval, step); });
  if (step > 0 && 2 * usual > intervals.size()) return step;
  warnings.push_back(message(
      "the times of set ", set, step > 0 ? " follow at no regular step" : " repeat",
      ", so its noise is taken as uncorrelated. Give each satellite's track as a set of its own"));
  return std::nullopt;
}

Tracks::Tracks(std::span<const ObservationSet> sets, const Misfit& misfit,
               std::vector<std::string>& warnings)
    : misfit_(misfit) {
  for (Index set = 0; set < std::ssize(sets); ++set) {
    const Index first = misfit.forward().plain().first_row(set);
    if (const std::optional<double> step = usual_step(sets[set].stations.time, set, warnings)) {
      add_arcs(sets[set], first, *step);
    } else {
      arcs_.push_back({.stretches = {{first, sets[set].size()}}, .has_times = false});
    }
  }
}

void Tracks::add_arcs(const ObservationSet& set, Index first, double step) {
  const std::vector<double>& times = set.stations.time;
  const std::vector<Index>& groups = set.nuisance.groups;
  Index length = 0;
  for (Index row = 0; row < set.size(); ++row, ++length) {
    const double interval = row > 0 ? times[row] - times[row - 1] : 0;
    const bool may_end = std::min(length, set.size() - row) >= tuning::shortest_arc;
    const bool ends = length >= tuning::longest_arc || interval > tuning::arc_gap * step;
    const bool starts_arc = row == 0 || (may_end && ends);
    if (starts_arc) {
      arcs_.push_back({{}, true});
      length = 0;
    }
    // The filter must not couple two groups of nuisance parameters.
    if (starts_arc || !is_usual(interval, step) ||
        (!groups.empty() && groups[row] != groups[row - 1]))
      arcs_.back().stretches.push_back({first + row, 0});
    ++arcs_.back().stretches.back().count;
  }
}

std::optional<Misfit> Tracks::whitened(const Vector& residual) const {
  const WhitenedOperator& given = misfit_.forward();
  std::vector<Autoregression> models(arcs_.size(), Autoregression(1));
  given.compute().for_each(std::ssize(arcs_), [&](Index index) {
    const Arc& arc = arcs_[index];
    const auto [first, count] = arc.stretches.front();
    models[index] =
        arc.has_times
            ? Autoregression(residual, arc.stretches)
            : Autoregression(std::sqrt(residual.segment(first, count).cwiseAbs2().mean() + tiny));
  });
  const auto is_white = [](const auto& model) {
    return model.innovation_ratio() > tuning::white_innovation_ratio;
  };
  if (std::ranges::all_of(models, is_white)) return std::nullopt;
  std::vector<TrackNoise::Piece> pieces;
  for (std::size_t arc = 0; arc < arcs_.size(); ++arc) {
    for (const Stretch& stretch : arcs_[arc].stretches) pieces.push_back({stretch, arc});
  }
  return Misfit(
      given.with_noise(std::make_shared<TrackNoise>(given, std::move(models), std::move(pieces))),
      misfit_.data().cwiseQuotient(given.row_weights()));
}

}  // namespace geopursuit
