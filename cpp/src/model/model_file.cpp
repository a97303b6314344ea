// Model and dictionary files: JSON with one atom to a line. docs/file-formats.md is the contract.
#include "model/model_file.hpp"

#include <string>

#include "atoms/atom.hpp"
#include "geopursuit/dictionary.hpp"
#include "model/json_values.hpp"
#include "model/normal_shares.hpp"
#include "model/prediction.hpp"
#include "model/stokes.hpp"
#include "model/uncertainty_file.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

// A file has the lowest version that can hold it.
constexpr int first_version = 1;
constexpr int normal_shares_version = 2;
constexpr int level_version = 3;  // Also of a slab's density and a CRS.
constexpr int latest_version = 3;
constexpr std::string_view model_format = "geopursuit-model";
constexpr std::string_view dictionary_format = "geopursuit-dictionary";

Json encode(const std::vector<Atom>& atoms) {
  Json list = Json::array();
  for (const Atom& atom : atoms) {
    Json entry = {{"family", name_of(family_of(atom))}};
    for_each_parameter(atom, [&](const char* name, auto value) { entry[name] = value; });
    list.push_back(std::move(entry));
  }
  return list;
}

// What version 1 leaves unsaid: a reference with its central term is whole, and so is its sum with
// the atoms.
std::vector<double> implied_shares(Harmonics reference) {
  reference.normal_shares.reset();
  return completed_shares(reference);
}

// The cosines and the sines are triangles with a row for each degree.
Json encode(const Harmonics& harmonics) {
  Json entry = {{"gm", harmonics.gm},
                {"radius", harmonics.radius},
                {"tide_system", harmonics.tide_system},
                {"max_degree", harmonics.max_degree}};
  auto row = harmonics.cilm.begin();
  for (const char* kind : {"cosine", "sine"}) {
    for (int degree = 0; degree <= harmonics.max_degree; ++degree) {
      entry[kind].push_back(std::vector(row, row + degree + 1));
      row += harmonics.max_degree + 1;
    }
  }
  return entry;
}

std::vector<Atom> decode_atoms(const Json& document) {
  std::vector<Atom> atoms;
  for (const Json& entry : as_list(member(document, "atoms"), "atoms")) {
    const auto decode_atom = [&] {
      Atom atom = default_atom(from_name<Family>("family", read<std::string>(entry, "family")));
      for_each_parameter(atom, [&]<class Value>(const char* name, Value& parameter) {
        parameter = read<Value>(entry, name);
      });
      check_atom(atom);
      atoms.push_back(atom);
    };
    check_at(decode_atom, "atom ", atoms.size());
  }
  return atoms;
}

Harmonics decode_harmonics(const Json& entry) {
  Harmonics harmonics{.max_degree = read<int>(entry, "max_degree"),
                      .gm = read<double>(entry, "gm"),
                      .radius = read<double>(entry, "radius"),
                      .tide_system = read<std::string>(entry, "tide_system")};
  require_between("max_degree", harmonics.max_degree, 0, highest_transform_degree);
  for (const char* kind : {"cosine", "sine"}) {
    int degree = 0;
    for (const Json& row : as_list(member(entry, kind), kind, harmonics.max_degree + 1)) {
      for (const Json& value : as_list(row, kind, degree + 1)) {
        harmonics.cilm.push_back(decode<double>(value, kind));
      }
      harmonics.cilm.resize(harmonics.cilm.size() + harmonics.max_degree - degree++);
    }
  }
  check_harmonics(harmonics);
  harmonics.normal_shares = entry.contains("normal_shares")
                                ? read_list<double>(entry, "normal_shares")
                                : implied_shares(harmonics);
  return harmonics;
}

Model decode_model(const Json& document) {
  Model model{.atoms = decode_atoms(document),
              .reference_radius = read<double>(document, "reference_radius"),
              .gm = read<double>(document, "gm"),
              .iterations = read<int>(document, "iterations")};
  for (const Json& entry : document["atoms"]) {
    check_at([&] { model.coefficients.push_back(read<double>(entry, "coefficient")); }, "atom ",
             model.coefficients.size());
  }
  if (document.contains("reference")) {
    check_at([&] { model.reference = decode_harmonics(document["reference"]); }, "reference");
  }
  if (document.contains("level")) {
    const Json& level = document["level"];
    model.level = {from_name<Quantity>("quantity", read<std::string>(level, "quantity")),
                   read<double>(level, "value")};
  }
  if (document.contains("slab_density"))
    model.slab_density = read<double>(document, "slab_density");
  if (document.contains("crs")) model.crs = read<std::string>(document, "crs");
  check_model(model);
  if (document.contains("uncertainty")) {
    const Body body{model.reference_radius, model.gm};
    check_at([&] { model.uncertainty = decode_uncertainty(document["uncertainty"], body); },
             "uncertainty");
  }
  return model;
}

}  // namespace

std::string model_text(const Model& model) {
  check_model(model);
  Json document = {{"format", model_format},
                   {"version", first_version},
                   {"reference_radius", model.reference_radius},
                   {"gm", model.gm},
                   {"iterations", model.iterations},
                   {"atoms", encode(model.atoms)}};
  auto coefficient = model.coefficients.begin();
  for (Json& entry : document["atoms"]) entry["coefficient"] = *coefficient++;
  if (model.reference) {
    document["reference"] = encode(*model.reference);
    const std::vector<double> shares = normal_shares_of(*model.reference);
    if (shares != implied_shares(*model.reference)) {
      document["reference"]["normal_shares"] = shares;
      document["version"] = normal_shares_version;
    }
  }
  if (model.uncertainty) {
    document["uncertainty"] = encode_uncertainty(*model.uncertainty);
    document["version"] = version_for(*model.uncertainty);
  }
  if (model.level) {
    document["level"] = {{"quantity", name_of(model.level->quantity)},
                         {"value", model.level->value}};
  }
  if (model.slab_density > 0) document["slab_density"] = model.slab_density;
  if (!model.crs.empty()) document["crs"] = model.crs;
  if (model.level || model.slab_density > 0 || !model.crs.empty())
    document["version"] = level_version;
  return text_of(document);
}

Model model_from_text(std::string_view text) {
  return decode_model(parse_document(text, {model_format}, latest_version));
}

void save_model(const Model& model, const std::filesystem::path& path) {
  replace_file(path, model_text(model));
}

Model load_model(const std::filesystem::path& path) {
  const auto load = [&] { return model_from_text(read_file(path)); };
  return check_at(load, "cannot read the model ", path_text(path));
}

void save_dictionary(const Dictionary& dictionary, const std::filesystem::path& path) {
  check_atoms(dictionary);
  replace_file(path, text_of({{"format", dictionary_format},
                              {"version", first_version},
                              {"atoms", encode(dictionary)}}));
}

Dictionary load_dictionary(const std::filesystem::path& path) {
  // A model file serves wherever a dictionary file does.
  const std::vector formats{dictionary_format, model_format};
  const auto load = [&] {
    return decode_atoms(parse_document(read_file(path), formats, latest_version));
  };
  return check_at(load, "cannot read the dictionary ", path_text(path));
}

}  // namespace geopursuit
