#include "search/survey_search.hpp"

#include <algorithm>
#include <random>

#include "collocation/layout.hpp"
#include "search/effort.hpp"
#include "search/zonal_search.hpp"
#include "sphere/regional_lattice.hpp"
#include "support/places.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

Points centres_under(const Problem& problem) {
  Points stations(3, 0);
  for (const RowSet& set : problem.forward().plain().sets()) {
    append_columns(stations, set.ends.front().positions());
  }
  const Points directions = stations.colwise().normalized();
  const double height = std::max(0.0, quantile_of(stations.colwise().norm(), 0.1) - 1);
  const double last = std::min(1.0, tuning::last_shell_by_width * width_of(directions));
  Points centres(3, 0);
  double depth = std::max(tuning::top_shell_by_spacing * problem.sensitivity().spacing(),
                          -2 * std::log(problem.sensitivity().largest_scale()));
  do {
    const double spacing = tuning::survey_centre_spacing * std::min(depth + height, 1.0);
    const Points shell =
        std::exp(-depth) * lattice_around(directions, spacing, 1.5 * spacing).directions;
    append_columns(centres, shell);
    depth *= 2;
  } while (depth < 2 * last);
  return centres;
}

}  // namespace

SurveySearch::SurveySearch(const Problem& problem, const Repertoire& repertoire)
    : problem_(problem),
      families_(repertoire.families),
      centres_(centres_under(problem)),
      sum_(problem.compute(), problem.forward().plain().sets(), centres_,
           FastSum::Precision::fitting),
      image_norms_(Vector::Zero(centres_.cols())),
      penalties_(centres_.cols()) {
  std::ranges::sort(families_);
  if (repertoire.starting != nullptr) starting_.emplace(problem, *repertoire.starting);
  std::mt19937_64 bits;
  Vector signs(problem.forward().stored_rows());
  for (int probe = 0; probe < tuning::norm_probes; ++probe) {
    for (double& sign : signs) sign = bits() % 2 == 0 ? 1 : -1;
    image_norms_ += correlations(signs).cwiseAbs2() / tuning::norm_probes;
  }
  for (Index centre = 0; centre < centres_.cols(); ++centre) {
    const std::array kernel{Source{centres_.col(centre), 1}};
    penalties_[centre] = problem.penalty().product(kernel, kernel);
  }
}

Vector SurveySearch::correlations(const Vector& values) const {
  return sum_.adjoint(problem_.forward().transposed_whitened(values));
}

Zonal SurveySearch::atom_at(Index centre, Family family) const {
  return {family, centres_.col(centre).normalized(), centres_.col(centre).norm()};
}

double SurveySearch::gain_at(const Approximation& approximation, Index centre) const {
  return ZonalSearch(approximation, families_.front()).gain(atom_at(centre, families_.front()));
}

// The ranking leaves out the penalty's product with the model, which the exact gains then bring in.
void SurveySearch::scan(const Approximation& approximation, int step) {
  const Vector estimates =
      correlations(approximation.target()).array().square() /
      ((image_norms_ + approximation.regularization() * penalties_).array() + tiny);
  const std::vector<Index> leaders = places_of_largest(estimates, tuning::survey_pool_size);
  pool_.resize(leaders.size());
  problem_.compute().for_each(std::ssize(pool_), [&](Index place) {
    pool_[place] = {gain_at(approximation, leaders[place]), leaders[place], step};
  });
  std::ranges::make_heap(pool_);
  gain_at_scan_ = pool_.front().gain;
}

void SurveySearch::renew_top(const Approximation& approximation, int step) {
  while (!pool_.empty() && pool_.front().step != step) {
    std::ranges::pop_heap(pool_);
    Entry& entry = pool_.back();
    entry = {gain_at(approximation, entry.centre), entry.centre, step};
    std::ranges::push_heap(pool_);
  }
}

Candidate SurveySearch::propose(const Approximation& approximation, int step) {
  renew_top(approximation, step);
  if (pool_.empty() || pool_.front().gain <= tuning::survey_stale_share * gain_at_scan_) {
    scan(approximation, step);
  }
  std::ranges::pop_heap(pool_);
  const Index centre = pool_.back().centre;
  pool_.pop_back();
  std::vector<Candidate> candidates(families_.size());
  problem_.compute().for_each(std::ssize(families_), [&](Index index) {
    const ZonalSearch search(approximation, families_[index]);
    const Zonal start = atom_at(centre, families_[index]);
    const double gain = search.gain(start);
    candidates[index] =
        search.polish({start.atom(), gain}, polishing_budget(is_dominant(gain, approximation)));
  });
  if (starting_)
    std::ranges::copy(starting_->best_of_each_family(approximation),
                      std::back_inserter(candidates));
  return std::ranges::max(candidates, {}, &Candidate::gain);
}

}  // namespace geopursuit
