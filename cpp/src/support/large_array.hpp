// Memory for work that touches it only once or twice, where clearing it and the system's handing
// it out page by page would cost as much as the work.
#pragma once

#include <cstddef>
#include <memory>

#include "support/platform.hpp"

namespace geopursuit {

// Its entries are undefined.
template <class Entry>
std::unique_ptr<Entry[]> large_array(std::size_t size) {
  std::unique_ptr<Entry[]> array(new Entry[size]);
  prefer_huge_pages(array.get(), size * sizeof(Entry));
  return array;
}

// The same for one of Eigen's types.
template <class Dense, class... Sizes>
Dense large(Sizes... sizes) {
  Dense dense(sizes...);
  prefer_huge_pages(dense.data(), dense.size() * sizeof(*dense.data()));
  return dense;
}

}  // namespace geopursuit
