#include "search/optimizer.hpp"

#include <nlopt.h>

#include <cmath>
#include <exception>
#include <memory>
#include <new>

namespace geopursuit {
namespace {

class Optimization {
 public:
  Optimization(nlopt_algorithm algorithm, const Objective& objective, const Box& box,
               const OptimizerBudget& budget)
      : optimizer_(nlopt_create(algorithm, box.lower.size()), nlopt_destroy),
        objective_(objective),
        box_(box) {
    if (!optimizer_) throw std::bad_alloc();
    nlopt_set_max_objective(optimizer_.get(), evaluate, this);
    nlopt_set_lower_bounds(optimizer_.get(), box.lower.data());
    nlopt_set_upper_bounds(optimizer_.get(), box.upper.data());
    nlopt_set_maxeval(optimizer_.get(), budget.evaluations);
    nlopt_set_maxtime(optimizer_.get(), budget.seconds);
    nlopt_set_ftol_abs(optimizer_.get(), budget.tolerance);
    nlopt_set_xtol_abs1(optimizer_.get(), budget.tolerance);
  }

  // NLopt's status is no guide, since ROUNDOFF_LIMITED occurs at true optima. The best point seen
  // is.
  Optimum from(const Vector& start) {
    Vector point = clamped(start);
    best_ = {point, 0};
    double ignored = 0;
    const nlopt_result status = nlopt_optimize(optimizer_.get(), point.data(), &ignored);
    if (failure_) std::rethrow_exception(failure_);
    if (status == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    return best_;
  }

 private:
  [[nodiscard]] Vector clamped(const Vector& point) const {
    return point.cwiseMax(box_.lower).cwiseMin(box_.upper);
  }

  // An exception must not unwind NLopt's C frames.
  static double evaluate(unsigned size, const double* coordinates, double* gradient, void* self) {
    Optimization& run = *static_cast<Optimization*>(self);
    try {
      const Vector given = Vector::Map(coordinates, size);
      if (!run.failure_ && given.allFinite()) {
        const Vector point = run.clamped(given);
        const double value = run.objective_(point, gradient);
        if (value > run.best_.value && std::isfinite(value)) run.best_ = {point, value};
        if (std::isfinite(value)) return value;
      }
    } catch (...) {
      run.failure_ = std::current_exception();
    }
    nlopt_force_stop(run.optimizer_.get());
    if (gradient != nullptr) Vector::Map(gradient, size).setZero();
    return 0;
  }

  std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimizer_;
  const Objective& objective_;
  const Box& box_;
  Optimum best_;
  std::exception_ptr failure_;
};

}  // namespace

Optimum maximize_locally(const Objective& objective, const Box& box, const Vector& start,
                         const OptimizerBudget& budget) {
  return Optimization(NLOPT_LD_SLSQP, objective, box, budget).from(start);
}

Optimum maximize_globally(const Objective& objective, const Box& box,
                          const OptimizerBudget& budget) {
  return Optimization(NLOPT_GN_ORIG_DIRECT_L, objective, box, budget)
      .from((box.lower + box.upper) / 2);
}

}  // namespace geopursuit
