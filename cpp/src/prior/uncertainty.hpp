// What a model needs for its error bars.
#pragma once

#include <variant>

#include "prior/sampled_uncertainty.hpp"
#include "prior/survey_uncertainty.hpp"

namespace geopursuit {

struct Uncertainty {
  std::variant<SurveyUncertainty, SampledUncertainty> kind;

  [[nodiscard]] const Body& body() const {
    return std::visit([](const auto& own) -> const Body& { return own.body; }, kind);
  }
  // Null for a global field.
  [[nodiscard]] const SurveyUncertainty* survey() const {
    return std::get_if<SurveyUncertainty>(&kind);
  }
};

}  // namespace geopursuit
