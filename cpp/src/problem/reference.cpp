#include "problem/reference.hpp"

#include "model/normal_shares.hpp"
#include "model/stokes.hpp"
#include "support/errors.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

// The normal field from degree 2 down is hundreds of times the rest. So values that are this much
// smaller without it cannot hold it.
constexpr double clearly_smaller = 0.2;

Vector given_values(const Observations& set) {
  return Vector::Map(set.values.data(), std::ssize(set.values));
}

Vector predicted(const Compute& compute, const Observations& set, const Harmonics& field) {
  return synthesize(compute, field, set.coordinates, set.second, set.quantity);
}

bool lacks_normal_field(const Compute& compute, const Observations& set,
                        const Harmonics& reference) {
  if (traits_of(set.quantity).is_anomalous) return true;
  std::vector<double> shares = normal_shares_of(reference);
  shares.resize(3);
  const Harmonics negative = without_normal_field(
      {.cilm = {0, 0}, .gm = reference.gm, .radius = reference.radius, .normal_shares = shares});
  const Vector values = given_values(set);
  // Some components of the tensor have no central term, and the rest is no larger than the data.
  const bool has_central_term =
      traits_of(set.quantity).functional({reference.radius, reference.gm}).factor(0) != 0;
  return values.norm() <= (has_central_term ? clearly_smaller : 1) *
                              (values + predicted(compute, set, negative)).norm();
}

}  // namespace

Harmonics adapted_reference(const Compute& compute, std::span<const Observations> data,
                            const Harmonics& reference, std::vector<std::string>& warnings) {
  Harmonics adapted = reference;
  adapted.normal_shares = normal_shares_of(reference);
  bool has_whole_set = false;
  bool has_stripped_set = false;
  for (const Observations& set : data) {
    if (!lacks_normal_field(compute, set, adapted)) {
      has_whole_set = true;
    } else if (!traits_of(set.quantity).is_anomalous) {
      has_stripped_set = true;
      warnings.push_back(message(
          "the ", name_of(set.quantity),
          " data lack the normal field that the reference holds, so they are taken as those of the "
          "disturbing potential, and only the reference's disturbing part is subtracted"));
    }
  }
  if (has_whole_set) adapted.normal_shares = completed_shares(reference);
  // A restored prediction then compares with the data.
  return has_stripped_set && !has_whole_set ? without_normal_field(adapted) : adapted;
}

Vector reduced_values(const Compute& compute, const Observations& set, const Harmonics& reference) {
  if (lacks_normal_field(compute, set, reference)) {
    return given_values(set) - predicted(compute, set, without_normal_field(reference));
  }
  return given_values(set) - predicted(compute, set, reference);
}

}  // namespace geopursuit
