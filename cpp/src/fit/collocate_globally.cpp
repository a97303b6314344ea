#include "fit/collocate_globally.hpp"

#include <algorithm>

#include "compression/compress.hpp"
#include "fit/arcs.hpp"
#include "fit/few_rows.hpp"
#include "fit/reporter.hpp"
#include "fit/tuning.hpp"
#include "global/global_collocation.hpp"
#include "global/tuning.hpp"
#include "greedy/tuning.hpp"
#include "model/prediction.hpp"
#include "prior/uncertainty.hpp"
#include "problem/condensation.hpp"
#include "problem/gross_errors.hpp"
#include "problem/residual_checks.hpp"
#include "problem/setup.hpp"
#include "problem/tracks.hpp"
#include "problem/tuning.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

class GlobalFit {
 public:
  GlobalFit(ObservationSets sets, const FitOptions& options, const Problem& problem,
            const Problem& few_rows, double spare_bytes, FitResult& result)
      : sets_(std::move(sets)),
        options_(options),
        spare_bytes_(spare_bytes),
        result_(result),
        reporter_(options.run, result) {
    start(problem, few_rows);
  }

  void run(bool may_compress) {
    try {
      learn();
    } catch (const StoppedByCallback&) {
      result_.stop_reason = StopReason::callback;
      return;
    }
    finish();
    if (may_compress) compress();
    const Vector residual = residual_of(result_.model, *problem_);
    describe(*problem_, residual);
    describe_tracks(residual);
    measure_gross_errors();
    report();
  }

 private:
  void start(const Problem& problem, const Problem& few_rows) {
    problem_.emplace(problem);
    // Beside wide gaps, the solver works on a matrix with a row for each.
    const bool has_gaps = has_wide_gaps(problem);
    few_rows_.emplace(has_gaps && problem.misfit().observations() < tuning::many_rows
                          ? in_few_rows(problem, tuning::fewest_condensed_rows)
                          : few_rows);
    collocation_.emplace(*few_rows_,
                         GlobalCollocation::Setting{problem.sensitivity().coverage(), has_gaps,
                                                    options_.max_degree, spare_bytes_});
    has_learnt_weights_ = false;
    result_.regularization_curve.clear();
  }

  // Gross errors spoil all that was learnt with them, so learning starts again without them.
  void learn() {
    while (!learn_noise()) {
      const Problem rest = set_up_problem(problem_->compute(), sets_, body());
      start(rest, in_few_rows(rest, tuning::many_rows));
    }
    for (int round = 0; round < tuning::global_map_updates; ++round) {
      update(GlobalCollocation::Maps::both);
      reporter_.advance(tuning::progress_of_noise, tuning::progress_of_map,
                        (round + 1.0) / tuning::global_map_updates);
    }
  }

  // Returns false as soon as it has left rows out.
  bool learn_noise() {
    settle();
    const Vector residual = residual_on(*problem_);
    if (leave_out_gross_errors(residual, problem_->forward())) return false;
    detect_correlation(sets_, problem_->misfit(), residual, result_.warnings);
    std::vector<std::string> warnings;
    const Tracks tracks(sets_, problem_->misfit(), warnings);
    for (int round = 0; tracks.has_times() && round < tuning::track_rounds; ++round) {
      std::optional<Misfit> whitened =
          tracks.whitened(residual_of(collocation_->plausible_field(), *problem_));
      if (!whitened) break;
      go_on_with(std::move(*whitened));
      if (round == 0 &&
          leave_out_gross_errors(residual_on(*problem_), collocation_->problem().forward()))
        return false;
    }
    std::ranges::move(warnings, std::back_inserter(result_.warnings));
    if (!has_learnt_weights_) even_out_cells(residual);
    return true;
  }

  // Returns whether it did.
  bool leave_out_gross_errors(const Vector& residual, const WhitenedOperator& judge) {
    if (snooping_rounds_ > tuning::most_snooping_rounds) return false;
    const double redundancy = 1 - collocation_->freedom() / problem_->misfit().observations();
    const Vector errors = find_gross_errors(problem_->misfit(), residual, judge, redundancy + tiny);
    if (errors.isZero(0)) return false;
    if (++snooping_rounds_ > tuning::most_snooping_rounds) {
      result_.warnings.push_back(message("gross errors still turned up after ",
                                         tuning::most_snooping_rounds,
                                         " rounds of leaving them out. The rest count as noise"));
      return false;
    }
    if (all_rows_.empty()) all_rows_ = sets_;
    for (Index set = 0; set < std::ssize(sets_); ++set)
      sets_[set].leave_out(problem_->units().datum() * errors(problem_->forward().rows_of(set)));
    list_outliers(sets_, result_);
    return true;
  }

  // By the final model, since the one that found them had taken up a part.
  void measure_gross_errors() {
    if (all_rows_.empty()) return;
    for (const Levelling& arcs : result_.levelling) take_off_arcs(all_rows_[arcs.set], arcs);
    for (std::size_t index = 0; index < all_rows_.size(); ++index) {
      const ObservationSet& all = all_rows_[index];
      if (sets_[index].gross_errors.empty()) continue;
      RowList rows;
      for (const auto& [row, error] : sets_[index].gross_errors) rows.push_back(all.places[row]);
      const Compute& compute = problem_->compute();
      const Vector fitted = Operator(compute, {all.stations.subset(rows).rows(compute, body())})
                                .apply(field_of(compute, result_.model));
      Index place = 0;
      for (auto& [row, error] : sets_[index].gross_errors)
        error = all.values[all.places[row]] - fitted[place++];
    }
    list_outliers(sets_, result_);
  }

  // Noise may differ within a cell, and the map would take the worst of it for signal.
  void even_out_cells(const Vector& residual) {
    if (few_rows_->misfit().cells().empty() ||
        collocation_->freedom() >
            tuning::negligible_freedom_share * problem_->misfit().observations())
      return;
    std::optional<Misfit> even = evened_out(problem_->misfit(), residual);
    if (even) even = condensed(*even);
    if (even) go_on_with(std::move(*even));
  }

  void go_on_with(Misfit whitened) {
    collocation_->whiten(std::move(whitened));
    has_learnt_weights_ = true;
    settle();
  }

  [[nodiscard]] Body body() const { return {result_.model.reference_radius, result_.model.gm}; }

  // What the estimate leaves of these rows.
  [[nodiscard]] Vector residual_on(const Problem& rows) const {
    return &rows.misfit() == &collocation_->problem().misfit()
               ? collocation_->residual()
               : residual_of(collocation_->field(), rows);
  }

  void settle() {
    for (int round = 0; round < tuning::most_settling_updates; ++round) {
      const double change = update(GlobalCollocation::Maps::neither);
      reporter_.approach(tuning::progress_of_noise);
      if (change < tuning::settled_change) return;
    }
  }

  double update(GlobalCollocation::Maps maps) {
    const double change = collocation_->update(maps);
    store_estimate();
    describe(*few_rows_, residual_on(*few_rows_));
    if (report()) throw StoppedByCallback();
    return change;
  }

  void finish() {
    const Termination termination = collocation_->finish(
        [&](double share) { reporter_.advance(tuning::progress_of_map, 1, share); });
    store_estimate();
    report_termination(termination, tuning::most_global_iterations,
                       "The data are very precise for the gaps between them. Within the gaps, the "
                       "error bars may be too small",
                       result_);
    // Each degree of freedom takes two noise variances off any data.
    if (misfit_of({}) - misfit_of(result_.model) <
        2 * collocation_->freedom() + tuning::noise_margin) {
      result_.stop_reason = StopReason::no_signal;
      result_.warnings.emplace_back(
          "the data look like noise. The error bars do not allow for a field too weak to show in "
          "them");
    }
    if (collocation_->is_truncated()) {
      result_.stop_reason = StopReason::max_degree;
      result_.warnings.push_back(
          message("collocation ends at degree ", tuning::highest_global_degree,
                  ", though the data hold more. That part counts as noise. Subtract a reference "
                  "field, or fit a region as a survey"));
    }
  }

  void store_estimate() {
    result_.model.uncertainty =
        std::make_shared<Uncertainty>(Uncertainty{collocation_->uncertainty(body())});
    store_spectrum(collocation_->field(), *problem_, result_.model);
  }

  // Under the learnt noise.
  [[nodiscard]] double misfit_of(const Model& model) const {
    return residual_of(model, collocation_->problem())
        .cwiseProduct(collocation_->noise().weights())
        .squaredNorm();
  }

  // The fields of the result that the other methods fill too. Lambda is that under which the
  // pursuits' penalty would cost the estimate as much as its own prior does.
  void describe(const Problem& rows, const Vector& residual) {
    const Misfit& misfit = rows.misfit();
    const double freedom = collocation_->freedom();
    const double redundancy = std::max(misfit.observations() - freedom, 1.0);
    const double variance = residual.squaredNorm() / redundancy;
    const Spectrum& field = collocation_->field();
    result_.data_error = misfit.data_error(residual.squaredNorm());
    result_.estimated_noise_level = misfit.data_error(variance * misfit.observations());
    result_.regularization = rows.units().regularization * variance * freedom /
                             (field.dot(rows.penalty().weighted(field)) + tiny);
    result_.noise.clear();
    for (Index set = 0; set < std::ssize(sets_); ++set) {
      // Learnt weights hold the noise's level themselves, and leave the residual nearly whole.
      const auto own = rows.forward().rows_of(set);
      const double level = has_learnt_weights_
                               ? residual(own).squaredNorm() / misfit.counts()(own).sum()
                               : collocation_->noise().mean_variance(set);
      result_.noise.push_back(noise_of_set(sets_[set], level * rows.units().objective));
    }
    const RegularizationTrial trial{result_.regularization,
                                    square(result_.data_error * misfit.observations() / redundancy),
                                    freedom, result_.data_error};
    auto& curve = result_.regularization_curve;
    curve.insert(std::ranges::upper_bound(curve, trial.regularization, {},
                                          &RegularizationTrial::regularization),
                 trial);
  }

  void describe_tracks(const Vector& residual) {
    const Misfit& misfit = problem_->misfit();
    const double unit = problem_->units().datum();
    warn_unless_body_fixed(sets_, misfit, residual, unit, result_.model.reference,
                           result_.warnings);
    const Vector weights = misfit.forward().row_weights();
    result_.levelling =
        levelling_of_arcs(sets_, *collocation_, unit * residual.cwiseQuotient(weights));
  }

  // Returns whether the callback asks to stop.
  bool report() {
    return reporter_.report(Stage::solver, std::ssize(result_.model.atoms),
                            collocation_->objective(), [] {});
  }

  // An interruption leaves the estimate as it is.
  void compress() {
    Model& model = result_.model;
    const double freedom = collocation_->freedom() + 1;
    // Beside a wide gap, the error bars differ too much for one tolerance.
    if (freedom > tuning::most_compressed_freedom || collocation_->is_beside_wide_gaps()) return;
    const double most_atoms =
        std::min({tuning::most_compressed_share * static_cast<double>(model.atoms.size()), freedom,
                  tuning::most_automatic_atoms});
    std::optional<Model> compressed =
        compress_estimate(problem_->compute(), model, problem_->sensitivity().lowest_radius(),
                          static_cast<Index>(most_atoms));
    if (!compressed ||
        misfit_of(*compressed) - misfit_of(model) > tuning::most_compression_misfit * freedom)
      return;
    result_.uncompressed_atoms = model.atoms.size();
    model = std::move(*compressed);
  }

  ObservationSets sets_;      // Less the gross errors.
  ObservationSets all_rows_;  // Empty while there are none.
  const FitOptions& options_;
  double spare_bytes_;
  FitResult& result_;
  Reporter reporter_;
  int snooping_rounds_ = 0;
  std::optional<Problem> problem_;
  std::optional<Problem> few_rows_;
  std::optional<GlobalCollocation> collocation_;
  bool has_learnt_weights_ = false;  // Along the tracks, or within the cells.
};

}  // namespace

void collocate_globally(ObservationSets sets, const FitOptions& options, const Problem& problem,
                        const Problem& few_rows, bool may_compress, double spare_bytes,
                        FitResult& result) {
  if (problem.misfit().observations() < tuning::fewest_learning_rows) {
    result.warnings.push_back(
        message("fewer than ", tuning::fewest_learning_rows,
                " values cannot tell signal from noise, so error bars may be far too small"));
  }
  GlobalFit(std::move(sets), options, problem, few_rows, spare_bytes, result).run(may_compress);
}

}  // namespace geopursuit
