#include "scalar_loop.hpp"

#include "forward/kernel_loops.hpp"

namespace geopursuit {
namespace {

// A type of this file's own, so that the linker cannot swap in the vectorised copy of the loop.
struct ScalarResponse : PotentialResponse {};

}  // namespace

void scalar_image(const Operator& forward, const Field& field, Vector& values) {
  values.setZero();
  for (const Operator::Block& block : forward.blocks()) {
    const StationBlock rows(forward.sets().front().ends.front(), block.first, block.count);
    for (const Source& source : field.sources) {
      add_source(rows, ScalarResponse{}, source, &values[block.row]);
    }
  }
}

}  // namespace geopursuit
