#include "model/uncertainty_file.hpp"

#include "support/names.hpp"

namespace geopursuit {
namespace {

template <class Values>
Json list_of(const Values& values) {
  return std::vector(values.begin(), values.end());
}

Vector decode_vector(const Json& list, const char* name, std::optional<int> length = {}) {
  Vector values(as_list(list, name, length).size());
  std::ranges::transform(list, values.begin(),
                         [&](const Json& value) { return decode<double>(value, name); });
  return values;
}

Vector read_vector(const Json& object, const char* name, std::optional<int> length = {}) {
  return decode_vector(member(object, name), name, length);
}

PerLayer read_per_layer(const Json& object, const char* name) {
  const Vector values = read_vector(object, name);
  require_between<Index>(message("the length of \"", name, '"'), values.size(), 1, most_layers);
  return values.array();
}

Json encode_points(const Coordinates& points) {
  return {
      {"longitude", points.longitude}, {"latitude", points.latitude}, {"radius", points.radius}};
}

Coordinates decode_points(const Json& entry) {
  return {read_list<double>(entry, "longitude"), read_list<double>(entry, "latitude"),
          read_list<double>(entry, "radius")};
}

Json encode_sources(const Field& field) {
  Json list = Json::array();
  for (const auto& [position, weight] : field.sources)
    list.push_back({position.x(), position.y(), position.z(), weight});
  return list;
}

Field read_sources(const Json& entry, const char* name) {
  Field field;
  for (const Json& source : as_list(member(entry, name), name)) {
    const Vector values = decode_vector(source, name, 4);
    field.sources.push_back({values.head<3>(), values[3]});
  }
  return field;
}

LayerPrior decode_prior(const Json& entry) {
  const PerLayer variances = read_per_layer(entry, "variances");
  LayerPrior prior{doubling_depths(read<double>(entry, "finest_depth"), variances.size()),
                   variances};
  for (const Json& patch : as_list(member(entry, "patches"), "patches")) {
    prior.patches.push_back({read_vector(patch, "direction", 3), read<double>(patch, "radius"),
                             read_per_layer(patch, "factors"), read_per_layer(patch, "weights")});
  }
  return prior;
}

Json encode_kind(const SurveyUncertainty& uncertainty) {
  Json entry = {{"finest_depth", uncertainty.prior.depths[0]},
                {"variances", list_of(uncertainty.prior.variances)},
                {"patches", Json::array()}};
  for (const Patch& patch : uncertainty.prior.patches) {
    entry["patches"].push_back({{"direction", list_of(patch.direction)},
                                {"radius", patch.radius},
                                {"factors", list_of(patch.factors)},
                                {"weights", list_of(patch.weights)}});
  }
  for (const StationSet& set : uncertainty.sets) {
    Json& own = entry["sets"].emplace_back(Json{{"quantity", set.quantity->name},
                                                {"place", name_of(set.place)},
                                                {"first", encode_points(set.first)}});
    if (set.second.size() > 0) own["second"] = encode_points(set.second);
    if (!set.time.empty()) own["time"] = set.time;
    if (!set.line.empty()) own["line"] = set.line;
  }
  for (const auto& [set, kind, scale, variance] : uncertainty.correlated_noise) {
    entry["sets"][set]["correlated_noise"].push_back(
        {{"kind", name_of(kind)}, {"scale", scale}, {"variance", variance}});
  }
  entry["doubt"] = encode_sources(uncertainty.mean_uncertainty);
  if (uncertainty.leading_set >= 0) {
    entry["leading_set"] = uncertainty.leading_set;
    entry["sets_with_levels"] = uncertainty.sets_with_levels;
    entry["unseen_variances"] = list_of(uncertainty.unseen_variances);
  }
  const Matrix& nuisance = uncertainty.nuisance;
  for (Index column = std::ssize(uncertainty.sets_with_levels); column < nuisance.cols(); ++column)
    entry["other_nuisance"].push_back(list_of(nuisance.col(column)));
  if (!uncertainty.uncompressed.sources.empty())
    entry["uncompressed"] = encode_sources(uncertainty.uncompressed);
  entry["first_layers"] = uncertainty.first_layers;
  entry["noise_variances"] = list_of(uncertainty.noise_variances);
  return entry;
}

SurveyUncertainty decode_survey(const Json& entry, const Body& body) {
  SurveyUncertainty uncertainty{.body = body,
                                .prior = decode_prior(entry),
                                .sets = {},
                                .first_layers = read_list<int>(entry, "first_layers"),
                                .noise_variances = read_vector(entry, "noise_variances")};
  for (const Json& set : as_list(member(entry, "sets"), "sets")) {
    uncertainty.sets.push_back(
        {from_name<Quantity>("quantity", read<std::string>(set, "quantity")),
         decode_points(member(set, "first")),
         set.contains("second") ? decode_points(set["second"]) : Coordinates{},
         from_name<Place>("place", read<std::string>(set, "place"))});
    if (!set.contains("correlated_noise")) continue;
    uncertainty.sets.back().time = read_list<double>(set, "time");
    if (set.contains("line")) uncertainty.sets.back().line = read_list<int>(set, "line");
    for (const Json& part : as_list(set["correlated_noise"], "correlated_noise")) {
      uncertainty.correlated_noise.push_back(
          {std::ssize(uncertainty.sets) - 1,
           from_name<CorrelatedNoise::Kind>("kind", read<std::string>(part, "kind")),
           read<double>(part, "scale"), read<double>(part, "variance")});
    }
  }
  if (entry.contains("leading_set") || entry.contains("sets_with_levels")) {
    uncertainty.leading_set = read<int>(entry, "leading_set");
    require_between<Index>("leading_set", uncertainty.leading_set, 0,
                           std::ssize(uncertainty.sets) - 1);
    for (const int set : read_list<int>(entry, "sets_with_levels"))
      uncertainty.sets_with_levels.push_back(set);
    uncertainty.unseen_variances = read_vector(entry, "unseen_variances");
  }
  uncertainty.mean_uncertainty = read_sources(entry, "doubt");
  if (entry.contains("uncompressed"))
    uncertainty.uncompressed = read_sources(entry, "uncompressed");
  check_uncertainty(uncertainty);
  Matrix& nuisance = uncertainty.nuisance;
  nuisance = level_columns(uncertainty.sets, uncertainty.sets_with_levels);
  const Json others = entry.value("other_nuisance", Json::array());
  for (const Json& column : as_list(others, "other_nuisance")) {
    append_columns(nuisance, decode_vector(column, "other_nuisance", nuisance.rows()));
  }
  return uncertainty;
}

Json encode_kind(const SampledUncertainty& uncertainty) {
  Json entry = {{"omitted", list_of(uncertainty.omitted)},
                {"log_map", list_of(uncertainty.log_map)},
                {"errors", Json::array()}};
  for (const Spectrum& error : uncertainty.errors) entry["errors"].push_back(list_of(error));
  return entry;
}

SampledUncertainty decode_samples(const Json& entry, const Body& body) {
  SampledUncertainty uncertainty{.body = body,
                                 .errors = {},
                                 .omitted = read_vector(entry, "omitted"),
                                 .log_map = read_vector(entry, "log_map")};
  for (const Json& error : as_list(member(entry, "errors"), "errors")) {
    uncertainty.errors.push_back(decode_vector(error, "errors"));
  }
  check_uncertainty(uncertainty);
  return uncertainty;
}

}  // namespace

int version_for(const Uncertainty& uncertainty) {
  const SurveyUncertainty* survey = uncertainty.survey();
  const bool is_plain =
      survey == nullptr || (survey->leading_set < 0 && survey->uncompressed.sources.empty());
  return is_plain ? 2 : 3;
}

Json encode_uncertainty(const Uncertainty& uncertainty) {
  return std::visit([](const auto& kind) { return encode_kind(kind); }, uncertainty.kind);
}

std::shared_ptr<const Uncertainty> decode_uncertainty(const Json& entry, const Body& body) {
  return std::make_shared<const Uncertainty>(entry.contains("errors")
                                                 ? Uncertainty{decode_samples(entry, body)}
                                                 : Uncertainty{decode_survey(entry, body)});
}

}  // namespace geopursuit
