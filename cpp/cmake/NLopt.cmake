# geopursuit_nlopt, from NLopt's sources.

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
  # The other algorithms have only to link, and would take most of the time.
  list(FILTER sources EXCLUDE REGEX "/src/(api|util|algs/direct|algs/slsqp)/[^/]+$")
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -O0)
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
