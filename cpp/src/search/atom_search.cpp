#include "search/atom_search.hpp"

#include "search/direct_search.hpp"
#include "search/finite_search.hpp"
#include "search/scan_search.hpp"

namespace geopursuit {

std::unique_ptr<AtomSearch> make_search(const FitOptions& options, const Operator& forward,
                                        const Sensitivity& sensitivity, double regularization) {
  if (options.dictionary && (options.method == Method::rfmp || options.method == Method::rofmp)) {
    return std::make_unique<FiniteSearch>(forward, sensitivity, *options.dictionary,
                                          options.iterative);
  }
  if (options.search == Search::direct) {
    return std::make_unique<DirectSearch>(options, forward, sensitivity);
  }
  return std::make_unique<ScanSearch>(options, forward, sensitivity, regularization);
}

}  // namespace geopursuit
