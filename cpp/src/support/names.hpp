// The names that files, messages and the Python package use for enumerators.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "geopursuit/fit.hpp"
#include "support/errors.hpp"

namespace geopursuit {

constexpr auto names(Family /*tag*/) {
  return std::array{"harmonic", "slepian", "kernel", "wavelet"};
}
constexpr auto names(Quantity /*tag*/) {
  return std::array{"potential",       "potential_difference", "gravity_disturbance",
                    "gravity_anomaly", "radial_gradient",      "geoid_height",
                    "water_height"};
}
constexpr auto names(Method /*tag*/) {
  return std::array{"rfmp", "rofmp", "lrfmp", "lrofmp", "sliding", "tikhonov"};
}
constexpr auto names(Search /*tag*/) { return std::array{"scan", "direct"}; }
constexpr auto names(Schedule /*tag*/) { return std::array{"constant", "decreasing"}; }
constexpr auto names(StopReason /*tag*/) {
  return std::array{"noise_level",    "noise_level_unreachable", "converged", "no_signal",
                    "no_improvement", "max_iterations",          "callback",  "interrupted"};
}

template <class Enum>
const char* name_of(Enum value) {
  return names(value).at(static_cast<std::size_t>(value));
}

template <class Enum>
Enum from_name(std::string_view argument, std::string_view name) {
  std::string choices;
  int index = 0;
  for (const char* choice : names(Enum{})) {
    if (name == choice) return static_cast<Enum>(index);
    choices += message(index++ == 0 ? "'" : ", '", choice, "'");
  }
  reject(argument, " is '", name, "', but must be one of ", choices);
}

}  // namespace geopursuit
