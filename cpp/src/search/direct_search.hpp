// The paper's search: for each continuous family, DIRECT over all its parameters, then SLSQP from
// the better of that and the best starting atom.
#pragma once

#include <optional>

#include "search/finite_search.hpp"
#include "search/slepian_search.hpp"

namespace geopursuit {

class DirectSearch final : public AtomSearch {
 public:
  DirectSearch(const FitOptions& options, const Operator& forward, const Sensitivity& sensitivity);

  Candidate propose(const Approximation& approximation, int step) override;

 private:
  const FitOptions& options_;
  const Sensitivity& sensitivity_;
  FiniteSearch starting_;
  std::optional<SlepianSearch> slepians_;
};

}  // namespace geopursuit
