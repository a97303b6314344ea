#include "search/direct_search.hpp"

#include "atoms/presets.hpp"
#include "search/zonal_search.hpp"

namespace geopursuit {
namespace {

Dictionary starting_atoms(const FitOptions& options) {
  Dictionary atoms = options.dictionary.value_or(starting_dictionary());
  if (!options.dictionary) {
    std::erase_if(atoms, [&](const Atom& atom) {
      const auto* slepian = std::get_if<Slepian>(&atom);
      return family_of(atom) == Family::harmonic || !learns(options, family_of(atom)) ||
             (slepian != nullptr && slepian->band_limit != options.slepian_band_limit);
    });
  }
  if (learns(options, Family::harmonic)) {
    const Dictionary harmonics = harmonics_up_to(highest_harmonic(options));
    atoms.insert(atoms.begin(), harmonics.begin(), harmonics.end());
  }
  return atoms;
}

}  // namespace

DirectSearch::DirectSearch(const FitOptions& options, const Operator& forward,
                           const Sensitivity& sensitivity)
    : options_(options),
      sensitivity_(sensitivity),
      starting_(forward, sensitivity, starting_atoms(options)) {
  if (learns(options, Family::slepian)) slepians_.emplace(forward, options.slepian_band_limit);
}

Candidate DirectSearch::propose(const Approximation& approximation, int /*step*/) {
  const std::vector<Candidate> starts = starting_.best_of_each_family(approximation);
  const auto start_of = [&](Family family) { return starts[static_cast<std::size_t>(family)]; };
  Candidate best = std::ranges::max(starts, {}, &Candidate::gain);
  for (const Family family : {Family::kernel, Family::wavelet}) {
    if (!learns(options_, family)) continue;
    const ZonalSearch search(approximation, sensitivity_, family);
    Candidate start = search.search_ball(options_.direct);
    keep_better(start, start_of(family));
    keep_better(best, search.polish(start, options_.direct));
  }
  if (slepians_) {
    keep_better(best, slepians_->direct(approximation, best.gain, start_of(Family::slepian),
                                        options_.direct));
  }
  return best;
}

}  // namespace geopursuit
