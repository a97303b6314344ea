cmake_minimum_required(VERSION 3.21...4.0)

file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(geopursuit VERSION ${version} LANGUAGES C CXX)

option(GEOPURSUIT_PYTHON "Build the Python extension" OFF)
option(GEOPURSUIT_PROBES "Build the extension through which the tests reach inner parts" OFF)
option(GEOPURSUIT_BENCHMARKS "Build the compiled benchmarks" OFF)
option(GEOPURSUIT_EXERCISE "Build the program that runs every method" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_LIBRARY_OUTPUT_DIRECTORY AND NOT CMAKE_RUNTIME_OUTPUT_DIRECTORY)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endif()

# Each `pip install` clears the top folder's CMakeFiles. The objects of a subfolder outlast that.
add_subdirectory(cpp)
