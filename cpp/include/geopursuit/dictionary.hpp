/// Finite dictionaries. A learnt one is the atoms of a model.
#pragma once

#include <filesystem>
#include <vector>

#include "geopursuit/atoms.hpp"
#include "geopursuit/export.hpp"

namespace geopursuit {

using Dictionary = std::vector<Atom>;

/// The 13903 atoms from which Schneider and Michel start their learning.
GEOPURSUIT_API Dictionary starting_dictionary();

/// The 95152 atoms of Schneider and Michel's manually chosen dictionary.
GEOPURSUIT_API Dictionary manual_dictionary();

/// Writes JSON. The file is replaced whole or not at all.
GEOPURSUIT_API void save_dictionary(const Dictionary& dictionary,
                                    const std::filesystem::path& path);

/// Reads a dictionary file, or the atoms of a model file.
GEOPURSUIT_API Dictionary load_dictionary(const std::filesystem::path& path);

}  // namespace geopursuit
