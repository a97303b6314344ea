# The Python extension _core, and the tests' probes.

geopursuit_locate(pybind11_prefix pybind11 pybind11)
find_package(pybind11 3 CONFIG REQUIRED HINTS "${pybind11_prefix}")
geopursuit_keep_headers(pybind11::pybind11_headers "${pybind11_prefix}")

function(geopursuit_add_extension name)
  pybind11_add_module(${name} NO_EXTRAS ${ARGN} bindings/conversions.cpp)
  target_include_directories(${name} PRIVATE bindings)
  target_link_libraries(${name} PRIVATE geopursuit_core)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  # The bindings only convert, and compile much faster so.
  target_compile_options(${name} PRIVATE -O1)
endfunction()

if(GEOPURSUIT_PROBES)
  geopursuit_add_extension(probes ../tests/cpp/probes.cpp)
endif()

if(GEOPURSUIT_PYTHON)
  geopursuit_add_extension(_core bindings/model.cpp bindings/module.cpp bindings/water.cpp)
  geopursuit_add_licence(pybind11)
  install(TARGETS _core DESTINATION geopursuit COMPONENT python)
  install(FILES ${GEOPURSUIT_NOTICES} DESTINATION geopursuit/licenses COMPONENT python)
endif()
