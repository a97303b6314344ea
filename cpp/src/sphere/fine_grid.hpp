// The oversampled grid of a non-uniform FFT, by the double Fourier sphere method: between a
// spectrum and the nodes from which a window interpolates its field.
//
// Each order is summed on the fewest equally spaced circles that determine it. Continued across the
// poles, it is a trigonometric polynomial of the colatitude, which two FFTs resample twice as
// finely. A third runs along each row. Both steps divide out the window's response.
#pragma once

#include <memory>
#include <vector>

#include "sphere/degree_sums.hpp"
#include "sphere/window.hpp"
#include "support/fourier.hpp"

namespace geopursuit {

// Nodes along one axis, counted from the north pole or from longitude 0. They may wrap round.
struct NodeRange {
  Index first = 0;
  Index count = 0;
};

class FineGrid {
 public:
  // Regional data need only their part of the grid. The columns must be whole quads of it.
  FineGrid(const Compute& compute, int degree, const Window& window, NodeRange rows,
           NodeRange columns);

  // The nodes round a great circle.
  static Index period_for(int degree);
  // Of either direction on the whole sphere, in processor cycles, roughly.
  static double cost_for(int degree);

  // The nodes lie row by row.
  [[nodiscard]] Index stride() const { return columns_.count; }
  [[nodiscard]] Index size() const { return 8 * blocks_ * stride(); }

  void synthesize(const Spectrum& spectrum, double* nodes) const;
  [[nodiscard]] Spectrum adjoint(const double* nodes) const;

 private:
  // Eight complex numbers, which go through an FFT together: two in each of its four sequences.
  struct Octet {
    ComplexOf<Quad> halves[2];

    GEOPURSUIT_VECTORIZED double* parts() { return reinterpret_cast<double*>(halves); }
    [[nodiscard]] GEOPURSUIT_VECTORIZED const double* parts() const {
      return reinterpret_cast<const double*>(halves);
    }
  };

  template <class Phases, class Visit>
  void for_each_phase(Index batch, Phases phases, Octet* circles, const Visit& visit) const;
  void refine(const Octet* circles, Index group, Octet* rows) const;
  void coarsen(const Octet* rows, Index group, Octet* circles) const;
  void sum_rows(const Octet* orders, double* nodes) const;
  void gather_rows(const double* nodes, Octet* orders) const;

  Compute compute_;
  Index degree_;
  Index circle_count_;  // From pole to pole.
  Index groups_;        // Of eight orders. An octet has the even ones first.
  Index blocks_;        // Of eight rows.
  NodeRange rows_;
  NodeRange columns_;
  std::shared_ptr<const Fourier> coarse_;
  std::shared_ptr<const Fourier> fine_;
  DegreeSums sums_;
  std::vector<double> widths_;                   // The sine of each northern circle's colatitude.
  std::vector<double> order_factors_;            // As they stand in the octets.
  std::vector<ComplexOf<double>> wave_factors_;  // For each frequency along a meridian.
};

}  // namespace geopursuit
