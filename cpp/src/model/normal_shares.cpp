#include "model/normal_shares.hpp"

#include <algorithm>
#include <cmath>

#include "sphere/body.hpp"

namespace geopursuit {
namespace {

// GM varies by far less between models, and a disturbing field's C00 is below 1e-6.
constexpr double whole_central_term = 0.01;
// Mars's C20 is 5 % off its ellipsoid's. A disturbing field's is that small part alone.
constexpr double whole_flattening = 0.5;

double zonal_of(const HarmonicsView& harmonics, int degree) {
  return harmonics.cilm[static_cast<std::size_t>(degree) * (harmonics.max_degree + 1)];
}

std::vector<double> apparent_shares(const HarmonicsView& harmonics, const Zonals& normal) {
  const bool central = std::abs(zonal_of(harmonics, 0) - 1) < whole_central_term;
  // A point mass shows nothing of a flattening, and stands for the whole field.
  if (harmonics.max_degree < 2) return std::vector<double>(normal.size(), central ? 1 : 0);
  const bool flattened =
      std::abs(zonal_of(harmonics, 2) - normal[2]) < whole_flattening * std::abs(normal[2]);
  std::vector<double> shares(harmonics.max_degree + 1, flattened ? 1 : 0);
  shares[0] = central ? 1 : 0;
  return shares;
}

}  // namespace

std::vector<double> normal_shares_of(const HarmonicsView& harmonics) {
  const Zonals normal = NormalField({harmonics.radius, harmonics.gm}).zonals();
  std::vector<double> shares =
      harmonics.normal_shares ? *harmonics.normal_shares : apparent_shares(harmonics, normal);
  shares.resize(normal[2] == 0 ? 1 : normal.size());
  for (std::size_t degree = 1; degree < shares.size(); degree += 2)
    shares[degree] = shares[degree - 1];
  while (!shares.empty() && shares.back() == 0) shares.pop_back();
  return shares;
}

std::vector<double> completed_shares(const Harmonics& reference) {
  Harmonics completed{
      .gm = reference.gm, .radius = reference.radius, .normal_shares = normal_shares_of(reference)};
  std::vector<double>& shares = *completed.normal_shares;
  if (std::ssize(shares) > reference.max_degree) shares.resize(normal_degree + 1, shares.back());
  return normal_shares_of(completed);
}

Harmonics without_normal_field(const Harmonics& harmonics) {
  const std::vector<double> shares = normal_shares_of(harmonics);
  const Zonals normal = NormalField({harmonics.radius, harmonics.gm}).zonals();
  Harmonics rest = harmonics;
  rest.normal_shares.emplace();
  rest.max_degree = std::max(harmonics.max_degree, (static_cast<int>(shares.size()) - 1) / 2 * 2);
  const std::size_t old_side = harmonics.max_degree + 1;
  const std::size_t side = rest.max_degree + 1;
  if (side > old_side) {
    rest.cilm.assign(2 * side * side, 0);
    for (std::size_t entry = 0; entry < harmonics.cilm.size(); ++entry) {
      const std::size_t row = entry / old_side;
      rest.cilm[(row / old_side * side + row % old_side) * side + entry % old_side] =
          harmonics.cilm[entry];
    }
  }
  for (std::size_t degree = 0; degree < shares.size(); degree += 2) {
    rest.cilm[degree * side] -= shares[degree] * normal[degree];
  }
  return rest;
}

}  // namespace geopursuit
