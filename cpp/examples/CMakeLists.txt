cmake_minimum_required(VERSION 3.21)
project(geopursuit_example LANGUAGES CXX)

find_package(geopursuit REQUIRED)

add_executable(fit_and_predict fit_and_predict.cpp)
target_link_libraries(fit_and_predict PRIVATE geopursuit::geopursuit)
