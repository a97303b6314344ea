#include "sliding/lbfgs.hpp"

#include <algorithm>
#include <deque>
#include <ranges>
#include <vector>

namespace geopursuit {
namespace {

// Evaluations cost far more than corrections, so most of a slide's are kept.
constexpr std::size_t memory = 30;
// Single iterations gain unevenly, so the stop goes by the mean of a few, or by a prediction that
// is far below the tolerance.
constexpr std::size_t window = 5;
constexpr double hopeless_prediction = 0.01;
// The usual line search (Nocedal and Wright 2006, section 3.5). It gives up below 1/4096 of a step.
constexpr double sufficient_decrease = 1e-4;
constexpr double shortest_backtrack = 0.1;
constexpr double longest_backtrack = 0.5;
constexpr int most_backtracks = 12;
// A step and a change of the gradient that are this near orthogonal show only rounding.
constexpr double least_cosine = 1e-10;

struct Correction {
  Vector step;
  Vector change;  // Of the gradient.
  double curvature;
  double weight = 0;
};

// The quasi-Newton step.
Vector two_loop_recursion(Vector gradient, std::deque<Correction>& corrections) {
  for (Correction& correction : std::views::reverse(corrections)) {
    correction.weight = correction.step.dot(gradient) / correction.curvature;
    gradient -= correction.weight * correction.change;
  }
  gradient *= corrections.empty()
                  ? 0.5
                  : corrections.back().curvature / corrections.back().change.squaredNorm();
  for (const Correction& correction : corrections) {
    gradient += (correction.weight - correction.change.dot(gradient) / correction.curvature) *
                correction.step;
  }
  return -gradient;
}

Optimum descend_whitened(const Differentiable& function, Index size, int most_iterations,
                         double tolerance) {
  Vector gradient(size);
  Optimum best{Vector::Zero(size), 0};
  best.value = function(best.point, gradient);
  std::deque<Correction> corrections;
  std::vector<double> values{best.value};
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    Vector step = two_loop_recursion(gradient, corrections);
    if (-step.dot(gradient) <= hopeless_prediction * tolerance) break;
    Vector next_gradient(size);
    double value = 0;
    for (int backtrack = 0;; ++backtrack) {
      if (backtrack == most_backtracks) return best;
      const double slope = step.dot(gradient);
      value = function(best.point + step, next_gradient);
      if (value <= best.value + sufficient_decrease * slope) break;
      // To the vertex of the parabola through both values.
      const double vertex = -slope / (2 * (value - best.value - slope));
      step *=
          vertex > shortest_backtrack ? std::min(vertex, longest_backtrack) : shortest_backtrack;
    }
    const Vector change = next_gradient - gradient;
    if (step.dot(change) > least_cosine * step.norm() * change.norm()) {
      corrections.push_back({step, change, step.dot(change)});
      if (corrections.size() > memory) corrections.pop_front();
    }
    best = {best.point + step, value};
    gradient = next_gradient;
    values.push_back(value);
    if (values.size() > window && values[values.size() - 1 - window] - value < window * tolerance) {
      break;
    }
  }
  return best;
}

}  // namespace

Optimum descend(const Differentiable& function, const Matrix& root, Index size, int most_iterations,
                double tolerance) {
  if (root.size() == 0) return descend_whitened(function, size, most_iterations, tolerance);
  const auto lower = root.triangularView<Eigen::Lower>();
  const Differentiable whitened = [&](const Vector& point, Vector& gradient) {
    const double value = function(lower.transpose() * point, gradient);
    gradient = lower * gradient;
    return value;
  };
  const Optimum descent = descend_whitened(whitened, size, most_iterations, tolerance);
  return {lower.transpose() * descent.point, descent.value};
}

}  // namespace geopursuit
