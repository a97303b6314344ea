// Hands each step to the history, the checkpoint and the callbacks, and findings to the result.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>

#include "fit/tuning.hpp"
#include "geopursuit/fit.hpp"
#include "problem/observation_set.hpp"

namespace geopursuit {

// Unwinds a fit from within its learning.
struct StoppedByCallback : std::exception {};

class Reporter {
 public:
  Reporter(const RunOptions& run, FitResult& result) : run_(run), result_(result) {}

  // `store_model` brings the result's model up to date, if there is one yet. Returns whether the
  // callback asks to stop.
  bool report(const Step& step, const std::function<void()>& store_model) {
    result_.history.push_back(step);
    const std::chrono::duration<double> unsaved = Clock::now() - last_checkpoint_;
    if (store_model && !run_.checkpoint.empty() && unsaved.count() >= run_.checkpoint_seconds) {
      store_model();
      save_model(result_.model, run_.checkpoint);
      last_checkpoint_ = Clock::now();
    }
    return run_.callback && run_.callback(step);
  }

  // A step of collocation, which chooses no atom. The rest comes from the result so far.
  bool report(Stage stage, Index atoms, double objective,
              const std::function<void()>& store_model) {
    return report({.iteration = ++result_.model.iterations,
                   .atom_count = static_cast<int>(atoms),
                   .data_error = result_.data_error,
                   .objective = objective,
                   .regularization = result_.regularization,
                   .stage = stage},
                  store_model);
  }

  // The work has reached this share of the way from `first` to `last`.
  void advance(double first, double last, double share = 1) {
    done_ = std::max(done_, std::lerp(first, last, share));
    if (run_.progress) run_.progress(done_);
  }
  // One of an unknown number of steps towards `last`.
  void approach(double last) { advance(done_, last, tuning::progress_per_update); }

 private:
  using Clock = std::chrono::steady_clock;

  const RunOptions& run_;
  FitResult& result_;
  double done_ = 0;
  Clock::time_point last_checkpoint_ = Clock::now();
};

// How conjugate gradients ended under this limit, with advice in case they failed.
inline void report_termination(Termination termination, int limit, const char* advice,
                               FitResult& result) {
  const bool is_solved = termination == Termination::converged;
  result.stop_reason = is_solved ? StopReason::converged : StopReason::max_iterations;
  if (!is_solved) result.warnings.push_back(failure_of(termination, limit) + ". " + advice);
}

inline void list_outliers(const ObservationSets& sets, FitResult& result) {
  result.outliers.clear();
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const auto& [row, error] : sets[set].gross_errors)
      result.outliers.push_back({set, static_cast<std::size_t>(row), error});
  }
}

}  // namespace geopursuit
