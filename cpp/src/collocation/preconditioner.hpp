// A sparse inverse Cholesky factor of the data's covariance (Vecchia 1988; Schaefer, Katzfuss and
// Owhadi 2021). In an order from coarse to fine, each station is predicted from its nearest earlier
// ones, and what they miss is nearly independent.
#pragma once

#include "collocation/layout.hpp"
#include "prior/covariance.hpp"
#include "prior/survey_uncertainty.hpp"

namespace geopursuit {

class Preconditioner {
 public:
  Preconditioner(const Compute& compute, const Network& network, const Layout& layout,
                 const Sites& sites, const SurveyUncertainty& uncertainty);

  [[nodiscard]] Vector apply(const Vector& values) const;

 private:
  // A column for each station: those that predict it, and their weights in its innovation.
  Eigen::MatrixXi neighbours_;
  Matrix weights_;
};

}  // namespace geopursuit
