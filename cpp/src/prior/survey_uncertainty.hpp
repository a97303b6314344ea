// The error bars of a survey: the error variance of collocation (Moritz 1978), or kriging variance,
//
//   c_pp - c_p' (C + N)^-1 c_p.
//
// It needs the prior and the stations, but not their values.
#pragma once

#include <vector>

#include "atoms/field.hpp"
#include "prior/variance_map.hpp"

namespace geopursuit {

struct SurveyUncertainty {
  Body body;
  Prior prior;
  std::vector<StationSet> sets;
  // For each row. The layers before its first have no atoms near it, and count among its noise.
  std::vector<int> first_layers;
  Vector noise_variances;
  Field mean_uncertainty{};  // Sources that the stations do not see. Their potential is one more
                             // deviation.
};

void check_uncertainty(const SurveyUncertainty& uncertainty);

// Of the estimate of a quantity: the prior's variance less what the stations tell.
//
// Each point is judged from the stations near it, and from the means of ever larger cells of those
// farther off. So its cost does not grow with the survey.
Vector standard_deviation(const Compute& compute, const SurveyUncertainty& uncertainty,
                          const Coordinates& first, const Coordinates& second, Quantity quantity);

}  // namespace geopursuit
