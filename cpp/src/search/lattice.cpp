#include "search/lattice.hpp"

#include <algorithm>
#include <utility>

#include "search/tuning.hpp"
#include "sphere/geometry.hpp"
#include "sphere/grids.hpp"

namespace geopursuit {
namespace {

// From the deep up, while the data still tell more about an atom than the penalty does. Polishing
// may carry an atom above the top shell.
std::vector<double> shell_scales(const Sensitivity& sensitivity, double regularization) {
  std::vector<double> scales{tuning::deepest_shell};
  while (true) {
    const double depth = -std::log(scales.back());
    const Profile below = sensitivity.profile(Family::wavelet, scales.back(), regularization);
    const double scale = std::exp(-std::max(depth / tuning::largest_depth_ratio,
                                            depth - tuning::shell_step / below.degree_deviation));
    const Profile profile = sensitivity.profile(Family::wavelet, scale, regularization);
    const bool resolved = below.penalty_share < tuning::largest_penalty_share &&
                          below.rms_degree * sensitivity.spacing() < tuning::largest_degree_spacing;
    if (scale > tuning::highest_shell || profile.last_degree > tuning::highest_lattice_degree ||
        (scales.size() >= tuning::fewest_shells && !resolved)) {
      return scales;
    }
    scales.push_back(scale);
  }
}

int gamma_for(double spacing) {
  return std::clamp(static_cast<int>(std::ceil(pi / spacing)), tuning::coarsest_gamma,
                    tuning::finest_gamma);
}

// Well enough to rank by.
Vector image_norms(const Problem& problem, const Zonal& model, const ReuterGrid& grid) {
  const double footprint =
      tuning::norm_spacing * (problem.sensitivity().lowest_radius() - model.scale);
  const ReuterGrid coarse(std::min(gamma_for(footprint), tuning::finest_norm_gamma));
  const Points directions = coarse.directions();
  std::vector<Field> fields;
  for (const auto& direction : directions.colwise()) {
    fields.push_back(Zonal{model.family, direction, model.scale}.field());
  }
  const Index rows = std::clamp<Index>(tuning::norm_rows_per_centre * coarse.size(),
                                       tuning::fewest_norm_rows, tuning::most_norm_rows);
  const Vector norms = problem.forward().sample(rows).squared_norms(fields).cwiseMax(tiny);
  return coarse.resample(norms.array().log(), grid).array().exp();
}

}  // namespace

Lattice::Lattice(const Problem& problem, std::vector<Family> families, double regularization)
    : compute_(problem.compute()), families_(std::move(families)) {
  const Sensitivity& sensitivity = problem.sensitivity();
  std::vector<Source> sources;
  for (const double scale : shell_scales(sensitivity, regularization)) {
    const Profile profile = sensitivity.profile(Family::wavelet, scale, regularization);
    const double width = 1 / profile.rms_degree;
    const ReuterGrid grid(gamma_for(tuning::centre_spacing * width));
    const Points directions = grid.directions();
    const Index first_source = std::ssize(sources);
    degree_ = std::max(degree_, profile.last_degree);
    for (const Family family : families_) {
      const Zonal model{family, Vector3::UnitZ(), scale};
      shells_.push_back({family, scale, width, directions, image_norms(problem, model, grid),
                         problem.penalty().squared_norm(model.field()), first_source});
      // Kernels and wavelets share their outer sources.
      for (Index index = (std::ssize(sources) - first_source) / grid.size();
           index < model.source_count(); ++index) {
        for (const auto& direction : directions.colwise()) {
          sources.push_back(Zonal{family, direction, scale}.source(static_cast<int>(index)));
        }
      }
    }
  }
  sources_ = std::make_unique<RingTransform>(problem.compute(), positions_of(sources), degree_,
                                             tuning::negligible_lattice_power);
}

std::vector<Candidate> Lattice::peaks(const Spectrum& numerators, double regularization,
                                      Index count) const {
  struct Node {
    double gain;
    const Shell* shell;
    Index point;
  };
  const Vector at_sources = sources_->synthesize(numerators);
  std::vector<std::vector<Candidate>> peaks(families_.size());
  compute_.for_each(std::ssize(families_), [&](Index index) {
    const Family family = families_[index];
    std::vector<Node> nodes;
    for (const Shell& shell : shells_) {
      if (shell.family != family) continue;
      const Index size = shell.directions.cols();
      Eigen::ArrayXd gains = at_sources.segment(shell.first_source, size);
      if (family == Family::wavelet) {
        gains -= at_sources.segment(shell.first_source + size, size).array();
      }
      gains = gains.square() / (shell.image_norms.array() + regularization * shell.penalty);
      for (Index first = 0; first < size; first += tuning::peak_run) {
        const double* run = &gains[first];
        const double* best = std::max_element(run, run + std::min(tuning::peak_run, size - first));
        nodes.push_back({*best, &shell, first + (best - run)});
      }
    }
    std::ranges::make_heap(nodes, {}, &Node::gain);
    std::vector<Node> kept;
    for (Index tried = 0;
         tried < tuning::nodes_per_peak * count && std::ssize(kept) < count && !nodes.empty();
         ++tried) {
      std::ranges::pop_heap(nodes, {}, &Node::gain);
      const Node node = nodes.back();
      nodes.pop_back();
      const Vector3 direction = node.shell->directions.col(node.point);
      const bool shadowed = std::ranges::any_of(kept, [&](const Node& other) {
        return (other.shell->directions.col(other.point) - direction).norm() <
               tuning::peak_separation * std::min(node.shell->width, other.shell->width);
      });
      if (shadowed) continue;
      kept.push_back(node);
      peaks[index].push_back({Zonal{family, direction, node.shell->scale}.atom(), node.gain});
    }
  });
  std::vector<Candidate> all;
  for (const std::vector<Candidate>& own : peaks) all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace geopursuit
