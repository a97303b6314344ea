#include "water/water_prior.hpp"

#include "geopursuit/water.hpp"
#include "model/json_values.hpp"
#include "support/dense.hpp"
#include "support/files.hpp"

namespace geopursuit {
namespace {

constexpr std::string_view water_format = "geopursuit-water";
constexpr int water_version = 2;
// In metres. No sum of squares of such values overflows.
constexpr double largest_entry = 1e30;

Json entries_of(const Matrix& matrix) {
  return std::vector(matrix.data(), matrix.data() + matrix.size());
}

Json entries_of(const OrderBlocks& blocks) {
  Json list;
  for (Index block = 0; block < blocks.count(); ++block) list.push_back(entries_of(blocks[block]));
  return list;
}

Matrix decode_matrix(const Json& list, const char* name, Index rows, Index columns) {
  Matrix matrix(rows, columns);
  double* next = matrix.data();
  for (const Json& value : as_list(list, name, static_cast<int>(matrix.size()))) {
    *next = decode<double>(value, name);
    require_between(name, *next++, -largest_entry, largest_entry);
  }
  return matrix;
}

Matrix read_matrix(const Json& document, const char* name, Index rows, Index columns) {
  return decode_matrix(member(document, name), name, rows, columns);
}

OrderBlocks read_blocks(const Json& document, const char* name, int degree) {
  const OrderBlocks empty(degree);
  const auto& lists = as_list(member(document, name), name, static_cast<int>(empty.count()));
  return empty.mapped([&](const Matrix& shape, Index index) {
    Matrix block = decode_matrix(lists[index], name, shape.rows(), shape.cols());
    if (!block.isApprox(block.transpose()) || !cholesky_factor(block)) {
      reject("block ", index, " of \"", name, "\" is no covariance");
    }
    return block;
  });
}

std::pair<double, double> read_years(const Json& document, const char* name) {
  const Matrix years = read_matrix(document, name, 2, 1);
  return {years(0), years(1)};
}

Regions read_regions(const Json& document) {
  return Regions::from_runs(read_list<int>(document, "regions"));
}

}  // namespace

std::string water_prior_text(const WaterPrior& prior, const std::string& notes) {
  const bool is_on_sphere = prior.surface == Masses::Surface::sphere;
  Json document = {{"format", water_format},
                   {"version", is_on_sphere ? 1 : water_version},
                   {"notes", notes},
                   {"max_degree", prior.stripes.degree()},
                   {"lowest_degree", prior.has_degree_one ? 1 : 2},
                   {"baseline", prior.baseline},
                   {"years", prior.years},
                   {"still", entries_of(prior.static_field)},
                   {"variances", entries_of(prior.variances)},
                   {"regular_weights", entries_of(prior.regular_weights)},
                   {"stripes", entries_of(prior.stripes)},
                   {"trend_noise", entries_of(prior.trend_noise)}};
  if (!is_on_sphere) document["regions"] = prior.mascons->regions().runs();
  return text_of(document);
}

std::pair<WaterPrior, std::string> water_prior_from_text(std::string_view text) {
  const Json document = parse_document(text, {water_format}, water_version);
  const int degree = read<int>(document, "max_degree");
  require_between("max_degree", degree, lowest_water_degree, highest_water_degree);
  const bool is_on_sphere = read<int>(document, "version") == 1;
  const auto surface = is_on_sphere ? Masses::Surface::sphere : Masses::Surface::ellipsoid;
  const auto mascons = std::make_shared<const Mascons>(
      Compute(), degree, is_on_sphere ? Regions() : read_regions(document));
  const Index masses = Masses::size_for(*mascons, surface);
  WaterPrior prior{
      .mascons = mascons,
      .surface = surface,
      .has_degree_one = read<int>(document, "lowest_degree") == 1,
      .baseline = read_years(document, "baseline"),
      .years = read_years(document, "years"),
      .stripes = read_blocks(document, "stripes", degree),
      .trend_noise = read_blocks(document, "trend_noise", degree),
      .variances = read_matrix(document, "variances", masses, change_count),
      .regular_weights = read_matrix(document, "regular_weights", masses, regular_functions),
      .static_field = read_matrix(document, "still", spectrum_size(degree), 1)};
  require_at_least(R"(the least of "variances")", prior.variances.minCoeff(), 0.0);
  return {std::move(prior), read<std::string>(document, "notes")};
}

void save_water_prior(const WaterPrior& prior, const std::filesystem::path& path) {
  replace_file(path, water_prior_text(prior, ""));
}

std::shared_ptr<const WaterPrior> load_water_prior(const std::filesystem::path& path) {
  const auto load = [&] { return water_prior_from_text(read_file(path)).first; };
  return std::make_shared<const WaterPrior>(check_at(load, "cannot read ", path_text(path)));
}

}  // namespace geopursuit
