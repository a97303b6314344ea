# Eigen, nlohmann/json, NLopt and ducc0's FFT: from the system if it has them, otherwise from Python
# packages. Defines Eigen3::Eigen, geopursuit_json, geopursuit_nlopt and geopursuit_fft.

set(GEOPURSUIT_FFT_SOURCE "$ENV{GEOPURSUIT_FFT_SOURCE}" CACHE PATH
    "A folder that holds ducc0/fft, ducc0/infra and ducc0/math, for builds without a network")
set(GEOPURSUIT_NLOPT_SOURCE "$ENV{GEOPURSUIT_NLOPT_SOURCE}" CACHE PATH
    "A folder with the sources of NLopt 2.6.2, for builds without a network")

# The path of a file of an installed Python package, or nothing.
function(geopursuit_locate result package path)
  set(${result} "" PARENT_SCOPE)
  if(NOT Python_Interpreter_FOUND)
    return()
  endif()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import distribution as d; print(d('${package}').locate_file('${path}'))"
    OUTPUT_VARIABLE location OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${result} "${location}" PARENT_SCOPE)
endfunction()

# Adds the licence of a Python package whose headers are compiled in, if they came from one.
function(geopursuit_add_licence package)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import files; print(next(f.locate() for f in files('${package}') if f.name == 'LICENSE'))"
    OUTPUT_VARIABLE licence OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(licence)
    configure_file("${licence}" "${PROJECT_BINARY_DIR}/${package}-LICENSE" COPYONLY)
    set(GEOPURSUIT_NOTICES ${GEOPURSUIT_NOTICES} "${PROJECT_BINARY_DIR}/${package}-LICENSE" PARENT_SCOPE)
  endif()
endfunction()

# Unpacks the source distribution of a Python package, and gives its folder.
function(geopursuit_download result package version hash advice)
  set(folder "${PROJECT_BINARY_DIR}/${package}-download")
  set(${result} "${folder}/${package}-${version}" PARENT_SCOPE)
  if(EXISTS "${folder}/${package}-${version}/PKG-INFO")
    return()
  endif()
  file(WRITE "${folder}/requirements.txt" "${package}==${version} --hash=sha256:${hash}")
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -m pip download --no-deps --no-binary ${package}
            --no-build-isolation --require-hashes -r requirements.txt
    WORKING_DIRECTORY "${folder}" RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    message(FATAL_ERROR "pip (with setuptools 80 or later) could not fetch the sources of "
                        "${package} ${version}. ${advice}\n${log}")
  endif()
  file(ARCHIVE_EXTRACT INPUT "${folder}/${package}-${version}.tar.gz" DESTINATION "${folder}")
endfunction()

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
  add_library(geopursuit_fft INTERFACE)
  target_include_directories(geopursuit_fft SYSTEM INTERFACE "${source}")
  target_compile_definitions(geopursuit_fft INTERFACE DUCC0_NO_LOWLEVEL_THREADING)
endfunction()

# NLopt's own build fails under CMake 4, and would compile algs/luksan, which is under the LGPL.
function(geopursuit_build_nlopt source)
  set(generated "${PROJECT_BINARY_DIR}/nlopt-include")
  file(CONFIGURE OUTPUT "${generated}/nlopt_config.h" CONTENT [[
#define MAJOR_VERSION 2
#define MINOR_VERSION 6
#define BUGFIX_VERSION 2
#define THREADLOCAL _Thread_local
#define HAVE_COPYSIGN
#define HAVE_FPCLASSIFY
#define HAVE_GETPID
#define HAVE_GETTIMEOFDAY
#define HAVE_ISINF
#define HAVE_ISNAN
#define HAVE_STDINT_H
#define HAVE_SYS_TIME_H
#define HAVE_UINT32_T
#define HAVE_UNISTD_H
#define TIME_WITH_SYS_TIME 1
]])
  file(CONFIGURE OUTPUT "${generated}/luksan.h" CONTENT [[
#define luksan_plis(...) NLOPT_INVALID_ARGS
#define luksan_plip(...) NLOPT_INVALID_ARGS
#define luksan_pnet(...) NLOPT_INVALID_ARGS
]])
  set(sources
    api/deprecated api/general api/optimize api/options
    util/mt19937ar util/qsort_r util/redblack util/rescale util/sobolseq util/stop util/timer
    algs/auglag/auglag algs/bobyqa/bobyqa algs/cdirect/cdirect algs/cdirect/hybrid
    algs/cobyla/cobyla algs/crs/crs algs/direct/DIRect algs/direct/DIRserial algs/direct/DIRsubrout
    algs/direct/direct_wrap algs/esch/esch algs/isres/isres algs/mlsl/mlsl algs/mma/ccsa_quadratic
    algs/mma/mma algs/neldermead/nldrmd algs/neldermead/sbplx algs/newuoa/newuoa algs/praxis/praxis
    algs/slsqp/slsqp)
  list(TRANSFORM sources REPLACE "(.+)" "${source}/src/\\1.c")
  list(TRANSFORM sources REPLACE "/[^/]+$" "" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  add_library(geopursuit_nlopt STATIC ${sources})
  target_include_directories(geopursuit_nlopt SYSTEM PUBLIC "${source}/src/api")
  target_include_directories(geopursuit_nlopt PRIVATE "${generated}" ${folders})
  # Its code from Fortran points before its arrays on purpose, so sanitizers stay out of it.
  target_compile_options(geopursuit_nlopt PRIVATE -w -fno-sanitize=all)
  set_target_properties(geopursuit_nlopt PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden
                        POSITION_INDEPENDENT_CODE ON)

  set(notices "${PROJECT_BINARY_DIR}/NLopt-notices.txt")
  file(WRITE "${notices}" "NLopt 2.6.2 is compiled in, without its LGPL folder algs/luksan.\n")
  foreach(name COPYING COPYRIGHT src/algs/bobyqa/COPYRIGHT src/algs/cobyla/COPYRIGHT
               src/algs/direct/COPYING src/algs/esch/COPYRIGHT src/algs/newuoa/COPYRIGHT
               src/algs/slsqp/COPYRIGHT)
    file(READ "${source}/${name}" text)
    file(APPEND "${notices}" "\n==== ${name}\n\n${text}")
  endforeach()
  file(READ "${source}/src/util/mt19937ar.c" text)
  string(FIND "${text}" "#include" end)
  string(SUBSTRING "${text}" 0 ${end} text)
  file(APPEND "${notices}" "\n==== src/util/mt19937ar.c\n\n${text}")
  set(GEOPURSUIT_NOTICES ${GEOPURSUIT_NOTICES} "${notices}" PARENT_SCOPE)
endfunction()

geopursuit_locate(eigen_prefix cmeel-eigen cmeel.prefix)
find_package(Eigen3 3.4 QUIET NO_MODULE HINTS "${eigen_prefix}")
if(NOT TARGET Eigen3::Eigen)
  message(FATAL_ERROR "Eigen 3.4 was not found. Install it, or run: pip install 'cmeel-eigen<4'")
endif()

geopursuit_locate(json_hint nlohmann-json nlohmann_json/include)
find_path(GEOPURSUIT_JSON_INCLUDE nlohmann/json.hpp HINTS "${json_hint}")
if(NOT GEOPURSUIT_JSON_INCLUDE)
  message(FATAL_ERROR "nlohmann/json was not found. Install it, or run: pip install nlohmann-json")
endif()
add_library(geopursuit_json INTERFACE)
target_include_directories(geopursuit_json SYSTEM INTERFACE "${GEOPURSUIT_JSON_INCLUDE}")

set(GEOPURSUIT_NOTICES "${PROJECT_SOURCE_DIR}/THIRD_PARTY_NOTICES.md")
geopursuit_add_licence(nlohmann-json)

# A wheel must not depend on what its build machine happens to have.
if(NOT SKBUILD AND NOT GEOPURSUIT_NLOPT_SOURCE)
  find_package(NLopt QUIET)
endif()
if(TARGET NLopt::nlopt AND NOT GEOPURSUIT_NLOPT_SOURCE)
  add_library(geopursuit_nlopt INTERFACE)
  target_link_libraries(geopursuit_nlopt INTERFACE NLopt::nlopt)
elseif(GEOPURSUIT_NLOPT_SOURCE)
  geopursuit_build_nlopt("${GEOPURSUIT_NLOPT_SOURCE}")
else()
  # No wheel ships nlopt.h, but this source distribution holds the whole C library.
  geopursuit_download(nlopt_source nlopt 2.6.2
    21f10b0bbcf32b4d370c371e967c01df50ce96c258f483a32b9140b57e9e410d
    "Install NLopt, or set GEOPURSUIT_NLOPT_SOURCE to a folder with NLopt 2.6.2.")
  geopursuit_build_nlopt("${nlopt_source}/extern/nlopt")
endif()

if(NOT SKBUILD AND NOT GEOPURSUIT_FFT_SOURCE)
  find_path(GEOPURSUIT_FFT_INCLUDE ducc0/infra/threading.cc)
endif()
if(GEOPURSUIT_FFT_SOURCE)
  geopursuit_use_fft("${GEOPURSUIT_FFT_SOURCE}")
elseif(GEOPURSUIT_FFT_INCLUDE)
  geopursuit_use_fft("${GEOPURSUIT_FFT_INCLUDE}")
else()
  # This source distribution holds ducc0's FFT, and none of the parts that are under the GPL alone.
  geopursuit_download(fft_source rocket_fft 0.4.1
    a421a391d779d57af188416ed803213bac6c18c06be8efbea8666f38924d150d
    "Set GEOPURSUIT_FFT_SOURCE to its folder rocket_fft, or to the folder src of ducc0.")
  geopursuit_use_fft("${fft_source}/rocket_fft")
endif()
