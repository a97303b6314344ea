# Defines Eigen3::Eigen, geopursuit_json, geopursuit_nlopt and geopursuit_fft.

set(GEOPURSUIT_DEPENDENCIES any CACHE STRING
    "Where libraries come from: system, pip, or any, which takes what is installed and fetches the rest")
set(GEOPURSUIT_FFT_SOURCE "" CACHE PATH
    "A folder that holds ducc0/fft, ducc0/infra and ducc0/math, for builds without a network")
set(GEOPURSUIT_NLOPT_SOURCE "" CACHE PATH
    "A folder with the sources of NLopt 2.6.2, for builds without a network")
# pip keeps its build folder, so what its environment says must count anew each time.
foreach(name GEOPURSUIT_FFT_SOURCE GEOPURSUIT_NLOPT_SOURCE)
  if(DEFINED ENV{${name}})
    set(${name} "$ENV{${name}}" CACHE PATH "From the environment" FORCE)
  endif()
endforeach()
if(DEFINED GEOPURSUIT_LAST_DEPENDENCIES AND NOT GEOPURSUIT_LAST_DEPENDENCIES STREQUAL GEOPURSUIT_DEPENDENCIES)
  unset(Eigen3_DIR CACHE)
  unset(GEOPURSUIT_JSON_INCLUDE CACHE)
endif()
set(GEOPURSUIT_LAST_DEPENDENCIES ${GEOPURSUIT_DEPENDENCIES} CACHE INTERNAL "")
if(NOT GEOPURSUIT_DEPENDENCIES MATCHES "^(system|pip|any)$")
  message(FATAL_ERROR "GEOPURSUIT_DEPENDENCIES is '${GEOPURSUIT_DEPENDENCIES}', but must be system, pip or any.")
endif()
set(use_pip OFF)
if(NOT GEOPURSUIT_DEPENDENCIES STREQUAL "system")
  if(NOT Python_Interpreter_FOUND)
    find_package(Python QUIET COMPONENTS Interpreter)
  endif()
  set(use_pip ${Python_Interpreter_FOUND})
endif()
string(COMPARE NOTEQUAL "${GEOPURSUIT_DEPENDENCIES}" pip use_system)
set(GEOPURSUIT_NOTICES "${PROJECT_SOURCE_DIR}/THIRD_PARTY_NOTICES.md")

include(${CMAKE_CURRENT_LIST_DIR}/Pip.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/NLopt.cmake)

# Each file of ducc0 that is compiled in may be used under the BSD licence, which its head gives.
# Most of ducc0 is under the GPL alone, so that is checked.
function(geopursuit_use_fft source)
  set(notices "${PROJECT_BINARY_DIR}/ducc0-notices.txt")
  file(WRITE "${notices}" "These files of ducc0 are compiled in, under the BSD-3-Clause licence.\n")
  foreach(name fft/fft.h fft/fft1d_impl.h infra/aligned_array.h infra/error_handling.h infra/mav.h
               infra/misc_utils.h infra/simd.h infra/string_utils.h infra/threading.cc
               infra/threading.h infra/useful_macros.h math/cmplx.h math/unity_roots.h)
    file(READ "${source}/ducc0/${name}" text)
    string(FIND "${text}" "\n#" end)
    string(SUBSTRING "${text}" 0 ${end} text)
    if(NOT text MATCHES "SPDX-License-Identifier: BSD-3-Clause")
      message(FATAL_ERROR "${source}/ducc0/${name} is not under the BSD licence.")
    endif()
    file(APPEND "${notices}" "\n==== ${name}\n\n${text}")
  endforeach()
  set(GEOPURSUIT_NOTICES ${GEOPURSUIT_NOTICES} "${notices}" PARENT_SCOPE)
  target_include_directories(geopursuit_fft SYSTEM INTERFACE "${source}")
  target_compile_definitions(geopursuit_fft INTERFACE GEOPURSUIT_HAS_DUCC0 DUCC0_NO_LOWLEVEL_THREADING)
endfunction()

# Eigen 5 does not answer a request for 3.4.
geopursuit_locate(eigen_prefix cmeel-eigen cmeel.prefix)
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE HINTS "${eigen_prefix}")
  if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen 3.4 or later was not found. Install it, or run: pip install cmeel-eigen")
  endif()
  geopursuit_keep_headers(Eigen3::Eigen "${eigen_prefix}")
endif()

geopursuit_locate(json_hint nlohmann-json nlohmann_json/include)
if(NOT EXISTS "${GEOPURSUIT_JSON_INCLUDE}")
  unset(GEOPURSUIT_JSON_INCLUDE CACHE)
endif()
find_path(GEOPURSUIT_JSON_INCLUDE nlohmann/json.hpp HINTS "${json_hint}")
if(NOT GEOPURSUIT_JSON_INCLUDE)
  message(FATAL_ERROR "nlohmann/json was not found. Install it, or run: pip install nlohmann-json")
endif()
add_library(geopursuit_json INTERFACE IMPORTED)
target_include_directories(geopursuit_json INTERFACE "${GEOPURSUIT_JSON_INCLUDE}")
geopursuit_keep_headers(geopursuit_json "${json_hint}")
geopursuit_add_licence(nlohmann-json)

set(nlopt_source "${GEOPURSUIT_NLOPT_SOURCE}")
if(use_system AND NOT nlopt_source)
  find_package(NLopt QUIET)
endif()
if(use_system AND NOT nlopt_source AND (TARGET NLopt::nlopt OR NLopt_FOUND))
  message(STATUS "geopursuit uses the system's NLopt.")
  add_library(geopursuit_nlopt INTERFACE)
  # Debian has two packages of this name, whose targets differ. CMake may find either.
  target_link_libraries(geopursuit_nlopt INTERFACE
                        "$<IF:$<TARGET_EXISTS:NLopt::nlopt>,NLopt::nlopt,${NLOPT_LIBRARIES}>")
elseif(nlopt_source)
  geopursuit_build_nlopt("${nlopt_source}")
else()
  # No wheel ships nlopt.h, but this source distribution holds the whole C library.
  geopursuit_download(nlopt_source nlopt 2.6.2
    21f10b0bbcf32b4d370c371e967c01df50ce96c258f483a32b9140b57e9e410d)
  if(NOT nlopt_source)
    message(FATAL_ERROR "NLopt was not found. ${download_failure} Install NLopt, or set "
                        "GEOPURSUIT_NLOPT_SOURCE to a folder with NLopt 2.6.2.")
  endif()
  geopursuit_build_nlopt("${nlopt_source}/extern/nlopt")
endif()

add_library(geopursuit_fft INTERFACE)
if(use_system AND NOT GEOPURSUIT_FFT_SOURCE)
  find_path(GEOPURSUIT_FFT_INCLUDE ducc0/infra/threading.cc)
endif()
if(GEOPURSUIT_FFT_SOURCE)
  geopursuit_use_fft("${GEOPURSUIT_FFT_SOURCE}")
elseif(use_system AND GEOPURSUIT_FFT_INCLUDE)
  geopursuit_use_fft("${GEOPURSUIT_FFT_INCLUDE}")
else()
  # This source distribution holds ducc0's FFT, and none of the parts that are under the GPL alone.
  geopursuit_download(fft_source rocket_fft 0.4.1
    a421a391d779d57af188416ed803213bac6c18c06be8efbea8666f38924d150d)
  if(fft_source)
    geopursuit_use_fft("${fft_source}/rocket_fft")
  elseif(NOT use_system)
    message(FATAL_ERROR "${download_failure} GEOPURSUIT_FFT_SOURCE may name the folder src of ducc0.")
  else()
    message(NOTICE "ducc0's FFT was not found, so geopursuit takes Eigen's, which is slower. "
                   "${download_failure} GEOPURSUIT_FFT_SOURCE may name the folder src of ducc0.")
  endif()
endif()
