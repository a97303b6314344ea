cmake_minimum_required(VERSION 3.21...4.0)

file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(geopursuit VERSION ${version} LANGUAGES C CXX)

option(GEOPURSUIT_PYTHON "Build the Python extension" OFF)
option(GEOPURSUIT_PROBES "Build the extension through which the tests reach inner parts" OFF)
option(GEOPURSUIT_BENCHMARKS "Build the compiled benchmarks" OFF)
option(GEOPURSUIT_EXERCISE "Build the program that runs every method, for sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(GEOPURSUIT_PYTHON OR GEOPURSUIT_PROBES)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
else()
  find_package(Python QUIET COMPONENTS Interpreter)
endif()
include(cpp/cmake/Dependencies.cmake)
include(cpp/cmake/Core.cmake)
include(cpp/cmake/Fourier.cmake)

if(NOT SKBUILD)
  include(cpp/cmake/Library.cmake)
endif()

function(geopursuit_add_extension name)
  pybind11_add_module(${name} NO_EXTRAS cpp/bindings/conversions.cpp ${ARGN})
  target_include_directories(${name} PRIVATE cpp/bindings)
  target_link_libraries(${name} PRIVATE geopursuit_core)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  # The bindings only convert, and compile much faster so.
  target_compile_options(${name} PRIVATE -O1)
endfunction()

if(GEOPURSUIT_PYTHON OR GEOPURSUIT_PROBES)
  geopursuit_locate(pybind11_prefix pybind11 pybind11)
  find_package(pybind11 3 CONFIG REQUIRED HINTS "${pybind11_prefix}")
endif()

if(GEOPURSUIT_PROBES)
  geopursuit_add_extension(probes tests/cpp/probes.cpp)
endif()

if(GEOPURSUIT_PYTHON)
  geopursuit_add_extension(_core cpp/bindings/model.cpp cpp/bindings/module.cpp
                           cpp/bindings/water.cpp)
  geopursuit_add_licence(pybind11)
  install(TARGETS _core DESTINATION geopursuit)
  install(FILES ${GEOPURSUIT_NOTICES} DESTINATION geopursuit/licenses)
endif()

if(GEOPURSUIT_BENCHMARKS)
  add_subdirectory(bench/compiled)
endif()

if(GEOPURSUIT_EXERCISE)
  add_executable(exercise tests/cpp/exercise.cpp)
  target_link_libraries(exercise PRIVATE geopursuit::geopursuit)
endif()
