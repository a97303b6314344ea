#include "search/slepian_search.hpp"

#include <algorithm>

#include "atoms/atom.hpp"
#include "atoms/presets.hpp"
#include "search/atom_search.hpp"
#include "search/effort.hpp"
#include "search/tuning.hpp"
#include "sphere/geometry.hpp"
#include "sphere/grids.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"

namespace geopursuit {

SlepianSearch::SlepianSearch(const Problem& problem, int band_limit)
    : compute_(problem.compute()),
      basis_(band_limit),
      view_(problem.forward(), band_limit),
      image_gram_(problem.forward()
                      .sample(tuning::slepian_gram_rows)
                      .gram(fields_of(compute_, harmonics_up_to(band_limit)))
                      .selfadjointView<Eigen::Lower>()),
      penalty_weights_(problem.penalty().weights(band_limit)) {
  for (const double cosine : tuning::cap_cosines)
    cap_spectra_.push_back(basis_.polar_spectra(cosine));
}

double SlepianSearch::prepare(const Approximation& approximation, const Spectrum& numerators) {
  const OrthogonalBasis& basis = approximation.basis();
  const int degree = view_.degree();
  const Index known =
      std::exchange(cycle_, basis.cycle()) == basis.cycle() ? member_images_.cols() : 0;
  member_images_.conservativeResize(spectrum_size(degree), basis.size());
  member_spectra_.conservativeResize(spectrum_size(degree), basis.size());
  for (Index member = known; member < basis.size(); ++member) {
    member_images_.col(member) = view_.transform().adjoint(basis.images().col(member));
    member_spectra_.col(member) = spectrum_of(compute_, approximation.member(member), degree);
  }

  const double lambda = approximation.regularization();
  numerators_ = resized(numerators, degree);
  // B = G + lambda H - c c' + lambda (c E c' - u c' - c u'), as for a single atom.
  const Matrix& c = member_images_;
  const Matrix u =
      penalty_weights_.asDiagonal() * product_of(member_spectra_, basis.combinations());
  const Matrix half =
      product_of(lambda * (product_of(c, basis.products()) / 2 - u) - c / 2, c, Transpose::right);
  denominators_ = image_gram_ + half + half.transpose();
  denominators_.diagonal() += lambda * penalty_weights_;
  denominators_.diagonal().array() +=
      tuning::slepian_ridge * image_gram_.diagonal().maxCoeff() + tiny;
  return std::abs(numerators_.dot(solve_symmetric(denominators_, numerators_)));
}

// The best pose of each mode on a lattice. B is replaced by its mean over rotations, so only a has
// to be turned, and the best spin has a closed form.
std::vector<SlepianSearch::PosedMode> SlepianSearch::starts() const {
  const int band_limit = view_.degree();
  Spectrum isotropic = denominators_.diagonal();
  for (int degree = 0; degree <= band_limit; ++degree) {
    orders_of(isotropic, degree).setConstant(orders_of(isotropic, degree).mean());
  }
  std::vector<Vector> norms;
  norms.reserve(cap_spectra_.size());
  for (const Matrix& cap : cap_spectra_) {
    norms.emplace_back(cap.cwiseAbs2().transpose() * isotropic);
  }

  std::vector<CapMode> modes(isotropic.size());
  for (Index column = 0; column < isotropic.size(); ++column)
    modes[column] = SlepianBasis::mode_at(column);
  const Coordinates centres =
      ReuterGrid(tuning::slepian_oversampling * (band_limit + 1)).coordinates(1);
  std::vector<CapPose> poses(centres.size());
  Matrix turned(isotropic.size(), std::ssize(poses));
  compute_.for_each(turned.cols(), [&](Index centre) {
    const CapPose& pose =
        poses[centre] = {0, radians(centres.longitude[centre]),
                         radians(90 - tuning::off_pole * centres.latitude[centre]), 0};
    turned.col(centre) = basis_.rotator().rotate(numerators_, {0, -pose[2], -pose[1]});
  });
  std::vector<PosedMode> best(isotropic.size());
  for (std::size_t cap = 0; cap < tuning::cap_cosines.size(); ++cap) {
    Matrix products = Matrix::Zero(turned.cols(), turned.rows());
    add_product(compute_, products, turned, cap_spectra_[cap], Transpose::left);
    for (Index column = 0; column < products.cols(); ++column) {
      const int order = modes[column].order;
      if (order < 0) continue;
      const Vector sines = (order > 0 ? 1 : 0) * products.col(column - Index{2} * order);
      Index centre = 0;
      const double gain = (products.col(column).cwiseAbs2() + sines.cwiseAbs2()).maxCoeff(&centre) /
                          norms[cap][column];
      if (gain <= best[column].gain) continue;
      const double spin =
          order > 0 ? std::atan2(sines[centre], products(centre, column)) / order : 0;
      best[column] = {modes[column], poses[centre] + CapPose(tuning::cap_cosines[cap], 0, 0, spin),
                      gain};
    }
  }
  std::erase_if(best, [](const PosedMode& posed) { return posed.gain <= 0; });
  std::ranges::stable_sort(best, std::greater{}, &PosedMode::gain);
  return best;
}

SlepianSearch::PosedMode SlepianSearch::best_mode(const CapPose& pose,
                                                  const Avoidance<4>& avoidance) const {
  compute_.poll();
  const Matrix spectra =
      basis_.rotator().rotate(basis_.polar_spectra(pose[0]), orientation_of(pose));
  const Vector norms = spectra.cwiseProduct(product_of(denominators_, spectra)).colwise().sum();
  Index column = 0;
  const double gain =
      (spectra.transpose() * numerators_).cwiseAbs2().cwiseQuotient(norms).maxCoeff(&column);
  return {SlepianBasis::mode_at(column), pose, avoidance.apply(gain, pose)};
}

SlepianSearch::PosedMode SlepianSearch::polish(const PosedMode& start,
                                               const Avoidance<4>& avoidance,
                                               const OptimizerBudget& budget) const {
  if (start.gain <= 0) return start;
  const double width = 1.0 / (view_.degree() + 1);
  const Objective objective = [&](const Vector& point, double* gradient) {
    compute_.poll();
    const CapPose pose = start.pose + width * point;
    const Matrix spectra = basis_.with_gradient(start.mode, pose);
    const Spectrum weighted = denominators_ * spectra.col(0);
    const double weight = numerators_.dot(spectra.col(0)) / weighted.dot(spectra.col(0));
    Eigen::Matrix<double, 5, 1> gain =
        spectra.transpose() * (2 * weight * (numerators_ - weight * weighted));
    gain[0] = weight * numerators_.dot(spectra.col(0));
    gain = avoidance.apply(gain, pose) / start.gain;
    if (gradient != nullptr) CapPose::Map(gradient) = width * gain.tail<4>();
    return gain[0];
  };
  constexpr double turn = 2 * pi;
  const Box box{CapPose(-tuning::largest_cap_cosine - start.pose[0], -turn, -turn, -turn) / width,
                CapPose(tuning::largest_cap_cosine - start.pose[0], turn, turn, turn) / width};
  const Optimum optimum = maximize_locally(objective, box, CapPose::Zero(), budget);
  return {start.mode, start.pose + width * optimum.point, optimum.value * start.gain};
}

Candidate SlepianSearch::confirm(const Approximation& approximation, const PosedMode& posed,
                                 double to_beat) const {
  if (posed.gain <= to_beat) return {};
  const Slepian atom = basis_.atom(posed.mode, posed.pose);
  return {atom, approximation.gain(Field{.terms = terms_of(basis_.spectrum(atom))})};
}

Candidate SlepianSearch::scan(const Approximation& approximation, const Spectrum& numerators,
                              double to_beat) {
  if (prepare(approximation, numerators) <= to_beat) return {};
  const Avoidance<4> avoidance(approximation, Family::slepian);
  std::vector<PosedMode> modes = starts();
  if (modes.empty()) return {};
  const bool dominant = is_dominant(modes.front().gain, approximation);
  const OptimizerBudget budget = polishing_budget(dominant);
  modes.resize(
      std::min<std::size_t>(modes.size(), dominant ? tuning::precise_modes : tuning::rough_modes));
  std::erase_if(modes, [&](const PosedMode& posed) {
    return posed.gain < tuning::slepian_start_share * to_beat;
  });
  compute_.for_each(std::ssize(modes),
                    [&](Index index) { modes[index] = polish(modes[index], avoidance, budget); });
  if (modes.empty()) return {};
  return confirm(approximation, std::ranges::max(modes, {}, &PosedMode::gain), to_beat);
}

Candidate SlepianSearch::direct(const Approximation& approximation, double to_beat,
                                const Candidate& start, const OptimizerBudget& budget) {
  const Spectrum numerators = view_.numerators(approximation);
  const double bound = prepare(approximation, numerators);
  if (bound <= to_beat) return {};
  const Avoidance<4> avoidance(approximation, Family::slepian);
  const Objective objective = [&](const Vector& pose, double* /*gradient*/) {
    return best_mode(pose, avoidance).gain / bound;
  };
  const Box box{CapPose(-tuning::largest_cap_cosine, -pi, 0, -pi),
                CapPose(tuning::largest_cap_cosine, pi, pi, pi)};
  PosedMode best = best_mode(maximize_globally(objective, box, budget).point, avoidance);
  if (const auto* slepian = std::get_if<Slepian>(&start.atom)) {
    best = std::ranges::max(best, best_mode(pose_of(*slepian), avoidance), {}, &PosedMode::gain);
  }
  Candidate found = confirm(approximation, polish(best, avoidance, budget), to_beat);
  if (bound > tuning::band_limited_share * approximation.objective()) {
    keep_better(found, scan(approximation, numerators, std::max(to_beat, found.gain)));
  }
  return found;
}

}  // namespace geopursuit
