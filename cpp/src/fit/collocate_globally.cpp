#include "fit/collocate_globally.hpp"

#include <algorithm>

#include "atoms/presets.hpp"
#include "compression/compress.hpp"
#include "fit/few_rows.hpp"
#include "fit/reporter.hpp"
#include "fit/tuning.hpp"
#include "global/global_collocation.hpp"
#include "global/tuning.hpp"
#include "greedy/tuning.hpp"
#include "prior/uncertainty.hpp"
#include "problem/condensation.hpp"
#include "problem/setup.hpp"
#include "problem/tracks.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

class GlobalFit {
 public:
  GlobalFit(std::span<const Observations> data, const RunOptions& run, const Problem& problem,
            Problem few_rows, double spare_bytes, FitResult& result)
      : data_(data),
        problem_(problem),
        result_(result),
        few_rows_(std::move(few_rows)),
        collocation_(few_rows_, problem, spare_bytes),
        reporter_(run, result) {}

  void run(bool may_compress) {
    try {
      learn();
    } catch (const StoppedByCallback&) {
      result_.stop_reason = StopReason::callback;
      return;
    }
    finish();
    if (may_compress) compress();
    describe(problem_);
    report();
  }

 private:
  void learn() {
    settle();
    if (!whiten_tracks()) even_out_cells();
    for (int round = 0; round < tuning::global_map_updates; ++round)
      update(GlobalCollocation::Maps::both);
  }

  // Returns whether the noise is coloured along any.
  bool whiten_tracks() {
    if (std::ranges::all_of(data_, [](const Observations& set) { return set.time.empty(); }))
      return false;
    const Tracks tracks(data_, problem_.misfit(), result_.warnings);
    for (int round = 0; round < tuning::track_rounds; ++round) {
      std::optional<Misfit> whitened = tracks.whitened_around(collocation_.plausible_field());
      if (!whitened) return round > 0;
      go_on_with(std::move(*whitened));
    }
    return true;
  }

  // Noise may differ within a cell, and the map would take the worst of it for signal.
  void even_out_cells() {
    if (few_rows_.misfit().cells().empty() ||
        collocation_.freedom() >
            tuning::negligible_freedom_share * problem_.misfit().observations())
      return;
    const Spectrum& field = collocation_.field();
    const Vector residual =
        problem_.misfit().data() -
        WhitenedTransform(problem_.forward(), degree_of(field), Accuracy::fast).apply(field);
    std::optional<Misfit> even = evened_out(problem_.misfit(), residual);
    if (even) even = condensed(*even);
    if (even) go_on_with(std::move(*even));
  }

  void go_on_with(Misfit whitened) {
    collocation_.whiten(std::move(whitened));
    is_whitened_ = true;
    settle();
  }

  void settle() {
    for (int round = 0; round < tuning::most_settling_updates; ++round) {
      if (update(GlobalCollocation::Maps::neither) < tuning::settled_change) return;
    }
  }

  double update(GlobalCollocation::Maps maps) {
    const double change = collocation_.update(maps);
    store_estimate();
    describe(few_rows_);
    if (report()) throw StoppedByCallback();
    return change;
  }

  void finish() {
    const bool is_solved = collocation_.finish();
    store_estimate();
    result_.stop_reason = is_solved ? StopReason::converged : StopReason::max_iterations;
    if (!is_solved) {
      result_.warnings.push_back(message(
          "collocation's equations were not solved to the noise in ",
          tuning::most_global_iterations,
          " iterations: the data are very precise for the gaps between them. Within the gaps, the "
          "error bars may be too small"));
    }
    // Each degree of freedom takes two noise variances off any data.
    if (misfit_of({}) - misfit_of(result_.model) <
        2 * collocation_.freedom() + tuning::noise_margin) {
      result_.stop_reason = StopReason::no_signal;
      result_.warnings.emplace_back(
          "the data look like noise. The error bars do not allow for a field too weak to show in "
          "them");
    }
    if (collocation_.is_truncated()) {
      result_.stop_reason = StopReason::max_degree;
      result_.warnings.push_back(
          message("collocation ends at degree ", tuning::highest_global_degree,
                  ", though the data hold more. That part counts as noise. Subtract a reference "
                  "field, or fit a region as a survey"));
    }
  }

  void store_estimate() {
    const Vector coefficients = collocation_.field() * problem_.units().coefficient;
    Model& model = result_.model;
    model.uncertainty = std::make_shared<Uncertainty>(
        Uncertainty{collocation_.uncertainty({model.reference_radius, model.gm})});
    model.atoms = harmonics_up_to(degree_of(coefficients));
    model.coefficients.assign(coefficients.begin(), coefficients.end());
  }

  // Under the learnt noise.
  [[nodiscard]] double misfit_of(const Model& model) const {
    return residual_of(model, collocation_.problem())
        .cwiseProduct(collocation_.noise().weights())
        .squaredNorm();
  }

  // The fields of the result that the other methods fill too. Lambda is that under which the
  // pursuits' penalty would cost the estimate as much as its own prior does.
  void describe(const Problem& rows) {
    const Misfit& misfit = rows.misfit();
    const Vector residual = residual_of(result_.model, rows);
    const double freedom = collocation_.freedom();
    const double redundancy = std::max(misfit.observations() - freedom, 1.0);
    const double variance = residual.squaredNorm() / redundancy;
    const Spectrum& field = collocation_.field();
    result_.data_error = misfit.data_error(residual.squaredNorm());
    result_.estimated_noise_level = misfit.data_error(variance * misfit.observations());
    result_.regularization = rows.units().regularization * variance * freedom /
                             (field.dot(rows.penalty().weighted(field)) + tiny);
    result_.noise.clear();
    const Operator& plain = rows.forward().plain();
    for (Index set = 0; set < std::ssize(data_); ++set) {
      // Whitening has taken the level out of the learnt noise, and leaves the residual nearly
      // whole.
      const auto own = Eigen::seqN(plain.first_row(set), plain.sets()[set].size());
      const double level = is_whitened_ ? residual(own).squaredNorm() / misfit.counts()(own).sum()
                                        : collocation_.noise().mean_variance(set);
      result_.noise.push_back(
          noise_of_sets(data_.subspan(set, 1), level * rows.units().objective).front());
    }
    const RegularizationTrial trial{result_.regularization,
                                    square(result_.data_error * misfit.observations() / redundancy),
                                    freedom, result_.data_error};
    auto& curve = result_.regularization_curve;
    curve.insert(std::ranges::upper_bound(curve, trial.regularization, {},
                                          &RegularizationTrial::regularization),
                 trial);
  }

  // Returns whether the callback asks to stop.
  bool report() {
    const Step step{.iteration = ++result_.model.iterations,
                    .atom_count = static_cast<int>(result_.model.atoms.size()),
                    .data_error = result_.data_error,
                    .objective = collocation_.objective(),
                    .regularization = result_.regularization};
    return reporter_.report(step, [] {});
  }

  // An interruption leaves the estimate as it is.
  void compress() {
    Model& model = result_.model;
    const double freedom = collocation_.freedom() + 1;
    // Beside a wide gap, the error bars differ too much for one tolerance.
    if (freedom > tuning::most_compressed_freedom || collocation_.is_beside_wide_gaps()) return;
    const double most_atoms =
        std::min(tuning::most_compressed_share * static_cast<double>(model.atoms.size()), freedom);
    std::optional<Model> compressed =
        compress_estimate(problem_.compute(), model, problem_.sensitivity().lowest_radius(),
                          static_cast<Index>(most_atoms));
    if (!compressed ||
        misfit_of(*compressed) - misfit_of(model) > tuning::most_compression_misfit * freedom)
      return;
    result_.uncompressed_atoms = model.atoms.size();
    model = std::move(*compressed);
  }

  std::span<const Observations> data_;
  const Problem& problem_;
  FitResult& result_;
  Problem few_rows_;
  GlobalCollocation collocation_;
  Reporter reporter_;
  bool is_whitened_ = false;
};

}  // namespace

void collocate_globally(std::span<const Observations> data, const RunOptions& run,
                        const Problem& problem, const Problem& few_rows, bool may_compress,
                        double spare_bytes, FitResult& result) {
  if (problem.misfit().observations() < tuning::fewest_learning_rows) {
    result.warnings.push_back(
        message("fewer than ", tuning::fewest_learning_rows,
                " values cannot tell signal from noise, so error bars may be far too small"));
  }
  // Beside wide gaps, the solver works on a matrix with a row for each.
  const bool is_tried = problem.misfit().observations() >= tuning::many_rows;
  GlobalFit(data, run, problem,
            is_tried || !has_wide_gaps(problem)
                ? few_rows
                : in_few_rows(problem, tuning::fewest_condensed_rows),
            spare_bytes, result)
      .run(may_compress);
}

}  // namespace geopursuit
