/// Fitting a model. The pursuits and Tikhonov lower J(f) = |(data - T f) / sigma|^2 +
/// lambda |f|^2_H2. Collocation learns the second term, and sigma, from the data.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "geopursuit/atoms.hpp"
#include "geopursuit/dictionary.hpp"
#include "geopursuit/export.hpp"
#include "geopursuit/harmonics.hpp"
#include "geopursuit/model.hpp"
#include "geopursuit/observations.hpp"

namespace geopursuit {

enum class Method {
  rfmp,         ///< Regularized functional matching pursuit on a finite dictionary.
  rofmp,        ///< Its restarted orthogonal variant.
  lrfmp,        ///< RFMP that learns its atoms.
  lrofmp,       ///< ROFMP that learns its atoms.
  sliding,      ///< LRFMP that also re-fits, moves and drops the atoms it has chosen.
  tikhonov,     ///< The minimiser of J in harmonics.
  collocation,  ///< The estimate under a learnt prior, with error bars.
  /// Collocation. From orbit, a field of a few sources is found by sliding instead, and a small
  /// estimate is compressed. If a pursuit's setting differs from its default, it is sliding.
  automatic,
};

/// How the learning methods find an atom.
enum class Search {
  scan,    ///< Harmonic transforms rank a lattice of atoms, and SLSQP polishes the best.
  direct,  ///< The paper's: ORIG_DIRECT_L, then SLSQP, for each family.
};

enum class Schedule {
  constant,
  decreasing,  ///< lambda / N at step N.
};

enum class StopReason {
  noise_level,              ///< The relative data error is at or below the given level.
  noise_level_unreachable,  ///< J is near its minimum, and the data error above the given level.
  converged,                ///< J is near its minimum, or collocation's equations are solved.
  no_signal,                ///< What is left of the data looks like noise.
  no_improvement,           ///< No atom lowers J.
  max_iterations,
  callback,      ///< The callback asked for it.
  interrupted,   ///< RunOptions::interrupted asked for it.
  max_degree,    ///< The data hold more than the band limit of Tikhonov or collocation.
  memory_limit,  ///< Sliding one more atom would need more memory than there is.
};

/// What a step did.
enum class Stage {
  pursuit,  ///< It chose an atom.
  prior,    ///< Collocation updated its prior, and has no model yet.
  solver,   ///< Collocation moved all atoms at once.
};

/// The state after one step. Only a pursuit's has an atom.
struct Step {
  int iteration = 0;  ///< From 1, and from Model::iterations + 1 after an initial model.
  Atom atom{};        ///< The atom that was chosen, before any sliding.
  int atom_count = 0;
  double data_error = 0;  ///< |(data - T f) / sigma| / |data / sigma|.
  double objective = 0;   ///< J.
  double regularization = 0;
  Stage stage = Stage::pursuit;
};

/// Limits on each optimisation of Search::direct. The defaults are the paper's.
struct DirectLimits {
  int evaluations = 5000;
  double seconds = 200;     ///< A fit that reaches this limit does not repeat exactly.
  double tolerance = 1e-8;  ///< On the objective and the parameters of SLSQP.
};

/// How a fit runs. Only a tight memory_limit can change its steps.
struct RunOptions {
  int threads = 0;  ///< 0 takes OpenMP's default.
  /// Called on the calling thread after each step. Return true to stop.
  std::function<bool(const Step&)> callback{};
  /// Called on the calling thread about ten times a second, within steps too. Return true to stop.
  std::function<bool()> interrupted{};
  std::filesystem::path checkpoint{};  ///< Where to save the model so far. Empty for nowhere.
  double checkpoint_seconds = 60;
  std::optional<double> memory_limit{};  ///< Bytes. By default, what the system has free.
  /// Called on the calling thread with an estimate of the share that is done. It never falls.
  /// Tikhonov, and a default fit that finds few sources, report only their end.
  std::function<void(double)> progress{};
};

struct FitOptions {
  Method method = Method::automatic;
  std::optional<double> regularization{};  ///< lambda. By default it is chosen from the data.
  Schedule schedule = Schedule::constant;
  /// Stop at this relative data error. By default the stop is automatic, and 0 runs to the limit.
  std::optional<double> noise_level{};
  int max_iterations = 5000;  ///< The most atoms that this fit adds.
  int restart = 100;          ///< The steps after which ROFMP and LROFMP start a new basis.

  /// What the learning methods may learn.
  std::vector<Family> families{Family::harmonic, Family::slepian, Family::kernel, Family::wavelet};
  /// The highest harmonic, at most 720. By default 100, or what the data resolve for Tikhonov
  /// and for collocation from orbit.
  std::optional<int> max_degree{};
  int slepian_band_limit = 5;  ///< Of learnt Slepians, at most 20.
  Search search = Search::scan;
  DirectLimits direct{};
  /// The finite dictionary of RFMP and ROFMP, or the starting dictionary of a learning method.
  std::optional<Dictionary> dictionary{};
  bool iterative = false;  ///< Offer only the first N atoms of a finite dictionary at step N.

  /// The sphere of the model, in metres. By default the initial model's, that of a reference of
  /// another body, or earth_radius. If it is given, it stands for the ground, and no station may
  /// lie below it. If not, a survey's may: collocation raises it to the highest on the ground, and
  /// a learning method lowers it to the lowest. Neither moves that of an initial model.
  std::optional<double> reference_radius{};
  /// By default that of the initial model or the reference, or of the body of that radius.
  std::optional<double> gm{};
  std::optional<Harmonics> reference{};  ///< Subtracted from the data, and kept in the model.
  /// A model to go on from. It brings its own sphere and reference, and collocation takes no more.
  std::optional<Model> initial{};
  RunOptions run{};
  /// The default of reference_radius, for a body other than the Earth. It binds no station.
  std::optional<double> body_radius{};
};

/// One lambda that the automatic choice tried.
struct RegularizationTrial {
  double regularization = 0;
  double score = 0;  ///< Generalised cross-validation, relative to that of the zero model.
  double degrees_of_freedom = 0;
  double data_error = 0;
};

/// A row that its neighbours contradict. The fit sets it aside.
struct Outlier {
  std::size_t set = 0;
  std::size_t row = 0;
  double error = 0;  ///< Its value less what they predict, in the set's unit.
};

/// In the unit of its set.
struct Estimate {
  double value = 0;
  double standard_deviation = 0;
};

/// What a line's values have in excess of the field and of their set's level.
struct Line {
  std::int64_t label = 0;     ///< Lines that the fit has found count from 0.
  std::size_t first_row = 0;  ///< Of its set.
  Estimate offset{};          ///< At its middle.
  Estimate drift{};           ///< From its start to its end.
};

/// The lines of one set of a survey, or the arcs of an orbit. Those have no crossings.
struct Levelling {
  std::size_t set = 0;
  std::vector<Line> lines{};
  /// Every so many rows were fitted, if filtered values only interpolate between those.
  std::size_t stride = 1;
  double correlated_noise = 0;  ///< Its standard deviation, beside the offsets and drifts.
  std::size_t crossings = 0;
  /// Root mean squares of two lines' difference where they cross, before and after their offsets
  /// and drifts are taken off. They are 0 without crossings.
  double misfit_before = 0;
  double misfit_after = 0;
};

struct FitResult {
  Model model{};
  double regularization = 0;  ///< lambda; under Schedule::decreasing, that of step 1.
  double data_error = 0;
  StopReason stop_reason = StopReason::converged;
  std::vector<Step> history{};  ///< Empty for Tikhonov, which takes no steps.
  /// Relative to the data. Known where lambda or the stop was automatic.
  std::optional<double> estimated_noise_level{};
  std::vector<RegularizationTrial> regularization_curve{};  ///< By rising lambda.
  std::vector<std::string> warnings{};
  Method method = Method::sliding;  ///< Never Method::automatic.
  /// The noise's standard deviation in each set, in its unit. Empty where it was not estimated.
  std::vector<double> noise{};
  std::vector<Outlier> outliers{};  ///< From collocation, or from the first fit for the arcs.
  /// How many atoms collocation's estimate had, if the model is a compression of it.
  std::optional<std::size_t> uncompressed_atoms{};
  /// The option that made Method::automatic take sliding, if one did.
  std::optional<std::string> deciding_setting{};
  /// For each set of a survey, what its values have in excess of the model's prediction. That of
  /// height anomalies is their datum's. The leading set, whose level the model has, has 0.
  std::vector<Estimate> offsets{};
  std::vector<Levelling> levelling{};  ///< For each set that has lines or arcs.
};

/// Fits all sets jointly. Except under collocation, sets of different units each need their sigma.
///
/// Throws std::bad_alloc beforehand, with the estimate as its message, if memory would not
/// suffice. An exception from a callback passes through unchanged.
GEOPURSUIT_API FitResult fit(std::span<const Observations> data, const FitOptions& options = {});

inline FitResult fit(const Observations& data, const FitOptions& options = {}) {
  return fit(std::span(&data, 1), options);
}

}  // namespace geopursuit
