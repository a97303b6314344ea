// Between greedy steps: move all kernels and wavelets downhill together, make the coefficients
// optimal, and drop the atoms that are worth less than a new one would be.
#pragma once

#include "forward/sensitivity.hpp"
#include "search/approximation.hpp"

namespace geopursuit {

class Slider {
 public:
  explicit Slider(const Sensitivity& sensitivity) : sensitivity_(sensitivity) {}

  void note_step(double gain) {
    ++steps_;
    gain_ = gain;
  }
  [[nodiscard]] bool is_settled() const { return steps_ == 0; }
  [[nodiscard]] bool is_due(const Approximation& approximation) const;

  // J ends below `ceiling`, which must be above its present value.
  void slide(Approximation& approximation, double ceiling);

 private:
  const Sensitivity& sensitivity_;
  Index steps_ = 0;  // Since the last slide.
  double gain_ = 0;  // Of the last step: the measure of what matters now.
};

}  // namespace geopursuit
