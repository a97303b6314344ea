#include "compression/candidates.hpp"

#include "compression/tuning.hpp"
#include "support/places.hpp"

namespace geopursuit {

Candidates::Candidates(const Target& target)
    : target_(target),
      grid_(target.compute(),
            tuning::candidate_degree_margin +
                static_cast<int>(tuning::candidate_degree_ratio * degree_of(target.spectrum()))),
      largest_scale_(std::exp(-tuning::least_depth_by_degree / grid_.degree())) {
  double depth = tuning::top_shell_by_degree / grid_.degree();
  while (depth < 1) {
    scales_.push_back(std::exp(-depth));
    depth *= tuning::shell_depth_ratio;
  }
}

Support Candidates::for_residual(const Spectrum& residual, Index atoms, Index count) const {
  const TwoSphereNorm& norm = target_.norm();
  const Spectrum weighted =
      scaled_by_degree(residual, [&](int degree) { return norm.weight(degree); });
  Matrix gains(grid_.size(), std::ssize(scales_));
  target_.compute().for_each(gains.cols(), [&](Index shell) {
    const double scale = scales_[shell];
    // The atoms so far will make up for a new one's low degrees.
    const double covered = tuning::covered_coefficients_per_atom * static_cast<double>(atoms);
    double energy = 0;
    for (int degree = 0; degree <= 2 * grid_.degree(); ++degree) {
      energy += (2 * degree + 1) * norm.weight(degree) * std::pow(scale, 2 * degree) /
                (1 + square(covered / square(degree + 1)));
    }
    gains.col(shell) = grid_
                           .synthesize(scaled_by_degree(
                               weighted, [&](int degree) { return std::pow(scale, degree); }))
                           .cwiseAbs2() /
                       energy;
  });
  Support found{Points(3, count)};
  Index kept = 0;
  for (const Index node :
       places_of_largest(gains.rowwise().maxCoeff(), tuning::nodes_per_candidate * count)) {
    Index shell = 0;
    gains.row(node).maxCoeff(&shell);
    const Vector3 kernel = scales_[shell] * grid_.directions().col(node);
    const double reach = tuning::candidate_separation * (1 - scales_[shell]);
    const auto distances =
        (found.kernels.leftCols(kept).colwise() - kernel).colwise().squaredNorm();
    if (kept > 0 && distances.minCoeff() < square(reach)) continue;
    found.kernels.col(kept) = kernel;
    if (++kept == count) break;
  }
  found.kernels.conservativeResize(3, kept);
  const Index size = target_.spectrum().size();
  found.harmonics = places_of_largest(residual.head(size).cwiseProduct(weighted.head(size)),
                                      tuning::harmonic_candidates);
  return found;
}

}  // namespace geopursuit
