// The blocks of the composite likelihood: small groups of stations, whose likelihoods are summed
// as if they were independent.
#pragma once

#include <vector>

#include "collocation/layout.hpp"

namespace geopursuit {

struct StationGroup {
  std::vector<Index> rows;
  Index own_count;  // The rest, which come last, only surround these.
  Vector3 direction;
  double radius;  // Of its own stations, in radians, as a root mean square.
};

// A block's compact parts. Their rows are numbered within the block.
std::vector<StationGroup> parts_of(const Network& network, const StationGroup& block);

// Compact blocks that hold each station once, then tiers of ever wider and thinner ones.
std::vector<std::vector<StationGroup>> learning_tiers(const Network& network, const Layout& layout);

// Compact blocks that own each station once, each with its surroundings.
std::vector<StationGroup> surrounded_blocks(const Compute& compute, const Network& network);

}  // namespace geopursuit
