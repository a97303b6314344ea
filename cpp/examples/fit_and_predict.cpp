// Fits potentials from a file of "longitude,latitude,radius,value" rows, saves the model, and
// predicts a geoid height.
#include <exception>
#include <fstream>
#include <geopursuit/geopursuit.hpp>
#include <iomanip>
#include <iostream>
#include <string>

namespace gp = geopursuit;

namespace {

gp::Observations read_points(const char* path) {
  std::ifstream file(path);
  std::string header;
  std::getline(file, header);
  gp::Observations data;
  double longitude = 0;
  double latitude = 0;
  double radius = 0;
  double value = 0;
  char comma = 0;
  while (file >> longitude >> comma >> latitude >> comma >> radius >> comma >> value) {
    data.coordinates.longitude.push_back(longitude);
    data.coordinates.latitude.push_back(latitude);
    data.coordinates.radius.push_back(radius);
    data.values.push_back(value);
  }
  if (!file.eof()) throw std::runtime_error(std::string("cannot read all rows of ") + path);
  return data;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 3) throw std::runtime_error("usage: fit_and_predict points.csv model.json");

  const gp::FitResult result = gp::fit(read_points(arguments[1]));
  gp::save_model(result.model, arguments[2]);

  const gp::Coordinates everest{
      .longitude = {86.9}, .latitude = {28.0}, .radius = {gp::earth_radius}};
  const double height = gp::predict(result.model, everest, gp::Quantity::geoid_height).front();
  std::cout << result.model.atoms.size() << " atoms; geoid height at Everest: " << std::fixed
            << std::setprecision(3) << height << " m\n";
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
