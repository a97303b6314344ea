// Models with fewer atoms.
#pragma once

#include "compression/compressor.hpp"
#include "geopursuit/model.hpp"

namespace geopursuit {

Model compress(const Compute& compute, const Model& model, double tolerance);
Model compress(const Compute& compute, const Harmonics& harmonics, double tolerance);

// A global estimate, as far as its error bars allow on the ground and at the data's radius.
class EstimateCompressor {
 public:
  // The radius is in units of the model's. The data see an error of this share of the field there.
  EstimateCompressor(const Compute& compute, const Model& estimate, double data_radius,
                     double seen_share);

  // Enough to show a field of few sources.
  Model first_atoms();
  // Whether they do much better than a dense field would allow.
  [[nodiscard]] bool suggests_few_sources() const;
  // Nothing, if it takes more atoms. The error bars include the difference.
  std::optional<Model> compressed(Index most_atoms);

 private:
  const Model& estimate_;
  double allowed_;
  Target target_;
  Compressor compressor_;
};

}  // namespace geopursuit
