#include "problem/checks.hpp"

#include "forward/rows.hpp"
#include "problem/terrain.hpp"
#include "support/columns.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

std::string_view unit_of(const Observations& set) { return traits_of(set.quantity).unit; }

template <class Check>
void check_each_set(std::span<const Observations> data, const Check& check) {
  if (data.size() == 1) {
    check(data.front());
    return;
  }
  for (std::size_t index = 0; index < data.size(); ++index)
    check_at([&] { check(data[index]); }, "set ", index);
}

void require_above(std::span<const Observations> data, double lowest, const std::string& place,
                   double sphere) {
  const auto is_above = [&](double radius) { return radius > lowest; };
  check_each_set(data, [&](const Observations& set) {
    for (const auto& [name, radii] : {std::pair("radius", &set.coordinates.radius),
                                      std::pair("second radius", &set.second.radius)}) {
      if (std::ranges::all_of(*radii, is_above)) continue;
      require_each(name, *radii, is_above,
                   message("on or above ", place, radius_hint(std::ranges::min(*radii), sphere)));
    }
  });
}

}  // namespace

std::optional<std::string> weighting_fault(std::span<const Observations> data) {
  const auto bare = std::ranges::find_if(data, [](const auto& set) { return set.sigma.empty(); });
  if (bare == data.end()) return std::nullopt;
  for (const Observations& other : data) {
    if (unit_of(other) != unit_of(*bare)) {
      return message(
          "set ", bare - data.begin(), " has no sigma, but the sets mix units (", unit_of(*bare),
          " and ", unit_of(other),
          "). Residuals in different units can only be added once each is divided by its sigma");
    }
    if (!other.sigma.empty()) {
      return message("set ", bare - data.begin(),
                     " has no sigma but another has, so their relative weight "
                     "is unknown. Give sigma for every set or for none");
    }
  }
  return std::nullopt;
}

void check_observations(const Observations& observations) {
  if (observations.values.empty()) reject("values is empty: there are no data to fit");
  if (!traits_of(observations.quantity).can_be_fitted) {
    reject("quantity is '", name_of(observations.quantity), "', which can only be predicted");
  }
  const std::size_t length = observations.coordinates.size();
  check_positions(observations.coordinates, observations.second, observations.quantity);
  require_length("values", observations.values, length);
  require_each("values", observations.values, is_finite, "finite");
  if (!observations.time.empty()) require_length("time", observations.time, length);
  require_each("time", observations.time, is_finite, "finite");
  if (!observations.line.empty() && observations.line.size() != length)
    reject("line has ", observations.line.size(), " labels for ", length, " rows");
  require_at_least("slab_density", observations.slab_density, 0.0);
  if (observations.slab_density > 0 && !is_gravity(observations.quantity))
    reject("slab_density is given, but a slab has no ", name_of(observations.quantity),
           " to take off");
  if (observations.sigma.empty()) return;
  require_length("sigma", observations.sigma, length);
  require_each("sigma", observations.sigma, is_positive, "finite and positive");
}

bool is_radial(const Observations& set) {
  return traits_of(set.quantity).functional({earth_radius, earth_gm}).is_radial();
}

void check_data(std::span<const Observations> data) {
  if (data.empty()) reject("data is empty: there are no observations to fit");
  check_each_set(data, check_observations);
}

void require_above_sphere(std::span<const Observations> data, double radius) {
  require_above(data, lowest_on_sphere(radius), message("the reference sphere of ", radius, " m"),
                radius);
}

void require_above_ground(std::span<const Observations> data, const Body& body) {
  require_above(data, lowest_ground(body),
                message("the ground of a body whose reference sphere has ", body.radius, " m"),
                body.radius);
}

}  // namespace geopursuit
