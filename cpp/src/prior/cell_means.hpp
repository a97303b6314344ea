// A few cell means that stand in for all stations, as seen from one place.
#pragma once

#include <vector>

#include "prior/covariance.hpp"
#include "prior/survey_uncertainty.hpp"
#include "sphere/point_tree.hpp"

namespace geopursuit {

class CellMeans {
 public:
  struct Summary {
    std::vector<Site> sites;
    Vector noise_variances;
    Matrix correlated_noise;  // Its covariances, or empty without any.
    Matrix nuisance;
  };

  CellMeans(const SurveyUncertainty& uncertainty, const Network& network, const Layers& layers,
            const Covariance& covariance);

  // The cells are smallest within `radius` of the direction. With few stations, each is its own.
  [[nodiscard]] Summary around(const Vector3& direction, double radius, Index most,
                               const PerLayer& variances) const;

 private:
  // Of the rows of a node, weighted by their precisions.
  struct Cell {
    Vector3 centroid;
    double squared_radius;
    double precision;
    double weight;
    int first_layer;
  };
  struct Choice {
    double apparent_size;
    Index set;
    Index node;

    auto operator<=>(const Choice&) const = default;
  };

  [[nodiscard]] std::vector<Choice> choose(const Vector3& direction, double radius,
                                           Index most) const;
  // One of the cell's rows, a share of the way through them.
  [[nodiscard]] Index row_of(const Choice& choice, double share) const;
  [[nodiscard]] Matrix covariances_of(const CorrelatedNoise& noise,
                                      const std::vector<Choice>& choices) const;
  // Returns its noise variance.
  double describe(const Choice& choice, const PerLayer& variances, Site& site) const;

  const SurveyUncertainty& uncertainty_;
  const Network& network_;
  const Layers& layers_;
  const Covariance& covariance_;
  std::vector<PointTree> trees_;  // One for each set.
  std::vector<std::vector<Cell>> cells_;
  std::vector<Matrix> nuisances_;  // The mean of X in each cell, as a column.
};

}  // namespace geopursuit
