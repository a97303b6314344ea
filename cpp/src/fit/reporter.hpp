// Hands each step to the history, the checkpoint and the callback.
#pragma once

#include <chrono>
#include <functional>

#include "geopursuit/fit.hpp"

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

 private:
  using Clock = std::chrono::steady_clock;

  const RunOptions& run_;
  FitResult& result_;
  Clock::time_point last_checkpoint_ = Clock::now();
};

}  // namespace geopursuit
