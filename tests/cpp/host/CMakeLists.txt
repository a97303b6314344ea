# A host that takes the library in by add_subdirectory. It has an older standard, an Eigen and
# OpenMP of its own, and no build type.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED)
set(libraries m)  # Its variables must not reach the library's build.
add_subdirectory(../../.. geopursuit)

add_executable(exercise ../exercise.cpp)
target_link_libraries(exercise PRIVATE geopursuit::geopursuit Eigen3::Eigen OpenMP::OpenMP_CXX)
