#include "problem/tracks.hpp"

#include <algorithm>

#include "problem/cells.hpp"
#include "problem/tuning.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"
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

  TrackNoise(Compute compute, std::vector<Autoregression> models, std::vector<Piece> pieces)
      : compute_(std::move(compute)), models_(std::move(models)), pieces_(std::move(pieces)) {}

  void whiten(const Operator::Block& block, double* values) const override {
    for_each_piece(block.row, block.count, [&](const auto& model, Index offset, Index count) {
      model.whiten(compute_, values + offset, count);
    });
  }
  void whiten_transposed(const Operator::Block& block, double* values) const override {
    for_each_piece(block.row, block.count, [&](const auto& model, Index offset, Index count) {
      model.whiten_transposed(compute_, values + offset, count);
    });
  }
  [[nodiscard]] Vector row_weights(Index first, Index size) const override {
    Vector weights(size);
    for_each_piece(first, size, [&](const auto& model, Index offset, Index count) {
      weights.segment(offset, count).setConstant(model.gain());
    });
    return weights;
  }
  [[nodiscard]] double largest_amplification() const override {
    double largest = 1;
    for (const auto& model : models_)
      largest = std::max(largest, model.largest_gain() / model.gain());
    return largest;
  }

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
  std::vector<Autoregression> models_;
  std::vector<Piece> pieces_;
};

bool is_usual(double interval, double step) {
  return std::abs(interval - step) <= tuning::step_jitter * step;
}

// Of times in order. Nothing, with a warning, if they are not those of one track.
std::optional<double> usual_step(const Vector& times, Index set,
                                 std::vector<std::string>& warnings) {
  if (times.size() < 2) return std::nullopt;
  const Vector intervals = times.tail(times.size() - 1) - times.head(times.size() - 1);
  const double step = median_of(intervals);
  const auto usual =
      std::ranges::count_if(intervals, [&](double interval) { return is_usual(interval, step); });
  if (step > 0 && 2 * usual > intervals.size()) return step;
  warnings.push_back(message(
      "the times of set ", set, step > 0 ? " follow at no regular step" : " repeat",
      ", so its noise is taken as uncorrelated. Give each satellite's track as a set of its own"));
  return std::nullopt;
}

}  // namespace

Tracks::Tracks(std::span<const Observations> data, const Misfit& misfit,
               std::vector<std::string>& warnings) {
  const Operator& given = misfit.forward().plain();
  std::vector<RowSet> sets;
  for (Index set = 0; set < std::ssize(data); ++set) {
    const auto times = Vector::Map(data[set].time.data(), std::ssize(data[set].time));
    const Index first = given.first_row(set);
    RowList order = all_places(given.sets()[set].size());
    std::optional<double> step;
    if (times.size() > 0) {
      std::ranges::stable_sort(order, {}, [&](Index row) { return times[row]; });
      step = usual_step(times(order), set, warnings);
    }
    if (step) add_arcs(times(order), first, *step);
    if (!step) arcs_.push_back({{{first, std::ssize(order)}}, false});
    sets.push_back(
        given.sets()[set].subset(order, misfit.forward().row_weights_of_set(set)(order)));
    append(values_, misfit.data().segment(first, std::ssize(order))(order));
  }
  forward_.emplace(Operator(given.compute(), std::move(sets)),
                   std::make_shared<IndependentNoise>());
}

void Tracks::add_arcs(const Vector& times, Index first, double step) {
  Index length = 0;
  for (Index row = 0; row < times.size(); ++row, ++length) {
    const double interval = row > 0 ? times[row] - times[row - 1] : 0;
    const bool may_end = std::min(length, times.size() - row) >= tuning::shortest_arc;
    const bool ends = length >= tuning::longest_arc || interval > tuning::arc_gap * step;
    const bool starts_arc = row == 0 || (may_end && ends);
    if (starts_arc) {
      arcs_.push_back({{}, true});
      length = 0;
    }
    if (starts_arc || !is_usual(interval, step)) arcs_.back().stretches.push_back({first + row, 0});
    ++arcs_.back().stretches.back().count;
  }
}

std::optional<Misfit> Tracks::whitened_around(const Spectrum& field) const {
  const Compute& compute = forward_->compute();
  const Vector noise =
      values_ - WhitenedTransform(*forward_, degree_of(field), Accuracy::fast).apply(field);
  std::vector<Autoregression> models(arcs_.size(), Autoregression(1));
  compute.for_each(std::ssize(arcs_), [&](Index index) {
    const Arc& arc = arcs_[index];
    const auto [first, count] = arc.stretches.front();
    models[index] =
        arc.has_times
            ? Autoregression(noise, arc.stretches)
            : Autoregression(std::sqrt(noise.segment(first, count).cwiseAbs2().mean() + tiny));
  });
  const auto is_white = [](const auto& model) {
    return model.innovation_ratio() > tuning::white_innovation_ratio;
  };
  if (std::ranges::all_of(models, is_white)) return std::nullopt;
  std::vector<TrackNoise::Piece> pieces;
  for (std::size_t arc = 0; arc < arcs_.size(); ++arc) {
    for (const Stretch& stretch : arcs_[arc].stretches) pieces.push_back({stretch, arc});
  }
  return Misfit(forward_->with_noise(
                    std::make_shared<TrackNoise>(compute, std::move(models), std::move(pieces))),
                values_);
}

}  // namespace geopursuit
