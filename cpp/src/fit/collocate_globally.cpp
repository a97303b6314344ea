#include "fit/collocate_globally.hpp"

#include <algorithm>

#include "atoms/expansion.hpp"
#include "atoms/presets.hpp"
#include "compression/compress.hpp"
#include "fit/minimise.hpp"
#include "fit/reporter.hpp"
#include "fit/stopping.hpp"
#include "fit/tuning.hpp"
#include "global/global_collocation.hpp"
#include "global/tuning.hpp"
#include "prior/uncertainty.hpp"
#include "problem/condensation.hpp"
#include "problem/setup.hpp"
#include "problem/tracks.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

// Rows on rings already have a transform that costs next to nothing for each.
bool is_worth_condensing(const Problem& problem) {
  const Operator& plain = problem.forward().plain();
  const auto is_scattered = [](const RowSet& set) {
    const Vector& heights = set.ends.front().z;
    const Index last = set.size() - 1;
    return 2 * (heights.head(last).array() == heights.tail(last).array()).count() < last;
  };
  return plain.stored_rows() >= tuning::many_rows ||
         (plain.stored_rows() >= tuning::fewest_condensed_rows &&
          std::ranges::any_of(plain.sets(), is_scattered));
}

Problem in_few_rows(const Problem& problem) {
  std::optional<Misfit> fewer;
  if (is_worth_condensing(problem)) fewer = condensed(problem.misfit());
  return fewer ? problem.with(std::move(*fewer)) : problem;
}

class GlobalFit {
 public:
  GlobalFit(std::span<const Observations> data, const FitOptions& options, const Problem& problem,
            double spare_bytes, FitResult& result)
      : data_(data),
        options_(options),
        problem_(problem),
        spare_bytes_(spare_bytes),
        result_(result),
        few_rows_(in_few_rows(problem)),
        collocation_(few_rows_, problem.sensitivity().coverage(), spare_bytes),
        reporter_(options.run, result) {}

  void run(bool is_automatic) {
    try {
      learn();
    } catch (const StoppedByCallback&) {
      result_.stop_reason = StopReason::callback;
      return;
    }
    finish();
    if (is_automatic && simplify() == Outcome::few_sources) return;
    describe(problem_);
    report(last_step());
  }

 private:
  enum class Outcome { estimate, few_sources };

  void learn() {
    settle();
    if (std::ranges::any_of(data_, [](const Observations& set) { return !set.time.empty(); })) {
      const Tracks tracks(data_, problem_.misfit(), result_.warnings);
      for (int round = 0; round < tuning::track_rounds; ++round) {
        std::optional<Misfit> whitened = tracks.whitened_around(collocation_.plausible_field());
        if (!whitened) break;
        collocation_.whiten(std::move(*whitened));
        is_whitened_ = true;
        settle();
      }
    }
    for (int round = 0; round < tuning::global_map_updates; ++round)
      update(GlobalCollocation::Maps::both);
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
    if (report(last_step())) throw StoppedByCallback();
    return change;
  }

  void finish() {
    const bool is_solved = collocation_.finish();
    store_estimate();
    result_.stop_reason = is_solved ? StopReason::converged : StopReason::max_iterations;
    if (!is_solved) {
      result_.warnings.push_back(message("collocation's equations were not solved to the noise in ",
                                         tuning::most_side_iterations,
                                         " iterations, since the data are very precise and leave "
                                         "gaps. Within the gaps, the error bars may be too small"));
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

  [[nodiscard]] Vector residual_of(const Model& model, const Problem& problem) const {
    const Compute& compute = problem.compute();
    const Field field = Expansion::of(compute, model.atoms, model.coefficients).sum();
    return problem.misfit().data() - problem.forward().apply(field) / problem.units().coefficient;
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
    const double spare = std::max(misfit.observations() - freedom, 1.0);
    const double variance = residual.squaredNorm() / spare;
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
                                    square(result_.data_error * misfit.observations() / spare),
                                    freedom, result_.data_error};
    auto& curve = result_.regularization_curve;
    curve.insert(std::ranges::upper_bound(curve, trial.regularization, {},
                                          &RegularizationTrial::regularization),
                 trial);
  }

  [[nodiscard]] Step last_step() const {
    return {.atom_count = static_cast<int>(result_.model.atoms.size()),
            .data_error = result_.data_error,
            .objective = collocation_.objective(),
            .regularization = result_.regularization};
  }

  // Returns whether the callback asks to stop.
  bool report(Step step) {
    step.iteration = ++result_.model.iterations;
    return reporter_.report(step, [] {});
  }

  // An interruption leaves the estimate as it is.
  Outcome simplify() {
    const Model estimate = result_.model;
    const double freedom = collocation_.freedom() + 1;
    const double misfit = misfit_of(estimate);
    const auto excess_of = [&](const Model& model) {
      return (misfit_of(model) - misfit) / freedom;
    };
    EstimateCompressor compressor(problem_.compute(), estimate,
                                  problem_.sensitivity().lowest_radius(),
                                  std::sqrt(freedom / misfit_of({})));
    const bool may_be_sparse = excess_of(compressor.first_atoms()) < tuning::few_sources_misfit ||
                               compressor.suggests_few_sources();
    // Sliding knows nothing of tracks.
    if (may_be_sparse && !is_whitened_ && finds_few_sources()) return Outcome::few_sources;
    // Beside a wide gap, the error bars differ too much for one tolerance.
    if (freedom > tuning::most_compressed_freedom || collocation_.has_wide_gaps())
      return Outcome::estimate;
    const double most_atoms = std::min(
        tuning::most_compressed_share * static_cast<double>(estimate.atoms.size()), freedom);
    std::optional<Model> compressed = compressor.compressed(static_cast<Index>(most_atoms));
    if (compressed && excess_of(*compressed) < tuning::most_compression_misfit) {
      result_.model = std::move(*compressed);
      result_.uncompressed_atoms = estimate.atoms.size();
    }
    return Outcome::estimate;
  }

  // Sliding takes over if it ends by itself, with a model that would predict new data better.
  bool finds_few_sources() {
    const Model& estimate = result_.model;
    FitResult sparse{.model = {.reference_radius = estimate.reference_radius,
                               .gm = estimate.gm,
                               .reference = estimate.reference}};
    minimise({.method = Method::sliding, .max_iterations = tuning::most_sparse_steps}, few_rows_,
             spare_bytes_, sparse);
    if (sparse.stop_reason == StopReason::interrupted) throw Interrupted{};
    const auto score_of = [&](const Model& model, double parameters) {
      return misfit_of(model) + 2 * parameters;
    };
    if (sparse.stop_reason == StopReason::max_iterations ||
        score_of(sparse.model, parameters_of(sparse.model.atoms)) >
            score_of(estimate, collocation_.freedom()) + tuning::score_margin) {
      return false;
    }
    sparse.warnings.insert(sparse.warnings.begin(), result_.warnings.begin(),
                           result_.warnings.end());
    sparse.data_error =
        problem_.misfit().data_error(residual_of(sparse.model, problem_).squaredNorm());
    sparse.noise = result_.noise;
    sparse.model.iterations = estimate.iterations;
    const std::vector<Step> steps = std::exchange(sparse.history, std::move(result_.history));
    result_ = std::move(sparse);
    for (const Step& step : steps) report(step);
    return true;
  }

  std::span<const Observations> data_;
  const FitOptions& options_;
  const Problem& problem_;
  double spare_bytes_;
  FitResult& result_;
  Problem few_rows_;
  GlobalCollocation collocation_;
  Reporter reporter_;
  bool is_whitened_ = false;
};

}  // namespace

void collocate_globally(const Compute& compute, std::span<const Observations> data,
                        const FitOptions& options, bool is_automatic, double spare_bytes,
                        FitResult& result) {
  const Problem problem =
      set_up_problem(compute, data, result.model, Campaign::satellite, result.warnings);
  if (problem.misfit().squared_data() == 0) {
    // There is nothing to learn from.
    result.method = Method::sliding;
    minimise({.method = Method::sliding, .run = options.run}, problem, spare_bytes, result);
    return;
  }
  if (problem.misfit().observations() < tuning::fewest_learning_rows) {
    result.warnings.push_back(
        message("fewer than ", tuning::fewest_learning_rows,
                " values cannot tell signal from noise, so error bars may be far too small"));
  }
  GlobalFit(data, options, problem, spare_bytes, result).run(is_automatic);
}

}  // namespace geopursuit
