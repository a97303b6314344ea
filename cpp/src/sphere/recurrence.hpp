// The recurrence of the solid harmonics with one factor to a step:
//
//   R_nm = norm_nm Q_n (x + i y)^m,    Q_m = 1,    Q_n+1 = step_nm z Q_n - |x|^2 Q_n-1
//
// Both factors split into functions of n, n - m and n + m. So a few short tables serve every order.
#pragma once

#include <memory>
#include <vector>

#include "support/compute.hpp"

namespace geopursuit {

class Recurrence {
 public:
  // The tables reach one degree further.
  explicit Recurrence(int degree);

  // One that is shared, unless the degree is unusually high.
  static std::shared_ptr<const Recurrence> up_to(int degree);

  [[nodiscard]] GEOPURSUIT_VECTORIZED double norm(Index degree, Index order) const {
    return sectoral_[order] * norms_.at(degree, order);
  }
  [[nodiscard]] GEOPURSUIT_VECTORIZED double step(Index degree, Index order) const {
    return steps_.at(degree, order);
  }

 private:
  struct Split {
    std::vector<double> by_degree;
    std::vector<double> by_sum;

    [[nodiscard]] GEOPURSUIT_VECTORIZED double at(Index degree, Index order) const {
      return by_degree[degree] * by_sum[degree - order] * by_sum[degree + order];
    }
  };

  Split norms_;
  Split steps_;
  std::vector<double> sectoral_;
};

}  // namespace geopursuit
