#include "sphere/recurrence.hpp"

#include <cmath>
#include <utility>

#include "sphere/legendre.hpp"
#include "sphere/transform.hpp"
#include "support/kept.hpp"

namespace geopursuit {
namespace {

// For a factor f(k) of a_nm, the norms obey norm(k + 1) = norm(k - 1) f(k + 1) / f(k).
template <class Factor>
void split_factor(int last, const Factor& factor, std::vector<double>& norms,
                  std::vector<double>& steps) {
  long double norm = 1;
  long double next_norm = 1;
  long double current = factor(1.0L);
  for (int index = 0; index <= last; ++index) {
    norms.push_back(static_cast<double>(norm));
    steps.push_back(static_cast<double>(current * norm / next_norm));
    const long double next = factor(index + 2.0L);
    norm = std::exchange(next_norm, norm * next / current);
    current = next;
  }
}

}  // namespace

Recurrence::Recurrence(int degree) {
  split_factor(
      degree + 1, [](long double n) { return std::sqrt(4 * n * n - 1); }, norms_.by_degree,
      steps_.by_degree);
  split_factor(
      2 * degree + 1, [](long double sum) { return 1 / std::sqrt(sum); }, norms_.by_sum,
      steps_.by_sum);
  double sectoral = sectoral_factor(0);
  for (int order = 0; order <= degree; ++order) {
    sectoral_.push_back(sectoral / norms_.at(order, order));
    sectoral *= sectoral_step(order + 1);
  }
}

std::shared_ptr<const Recurrence> Recurrence::up_to(int degree) {
  if (degree > highest_transform_degree) return std::make_shared<Recurrence>(degree);
  static std::atomic<const Recurrence*> kept;
  return keep_once(kept, highest_transform_degree);
}

}  // namespace geopursuit
