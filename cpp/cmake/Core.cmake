# geopursuit_core: the solvers and transforms, shared by the C++ library, the extension and the benchmarks.

set(source_folder "${PROJECT_SOURCE_DIR}/cpp/src")
add_library(geopursuit_core OBJECT)
# Each folder uses only those before it. It compiles as one unit, which shares Eigen's templates and
# halves the time to install; so private names must differ within a folder.
set_target_properties(geopursuit_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(folder support sphere atoms forward prior model problem linear collocation global compression
               water greedy search sliding fit)
  file(GLOB sources CONFIGURE_DEPENDS "${source_folder}/${folder}/*.cpp")
  target_sources(geopursuit_core PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()
target_include_directories(geopursuit_core PUBLIC "${PROJECT_SOURCE_DIR}/cpp/include" "${source_folder}")
target_link_libraries(geopursuit_core PUBLIC Eigen3::Eigen geopursuit_nlopt PRIVATE geopursuit_json)
target_compile_definitions(geopursuit_core PUBLIC EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
# Without errno, square roots vectorise. No Quad crosses a function boundary, so its ABI is moot.
target_compile_options(geopursuit_core PUBLIC -fno-math-errno -fopenmp-simd -ffp-contract=fast
                       -Wall -Wextra -Wno-psabi $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # A host project that names no build type still wants this library fast.
  target_compile_options(geopursuit_core PRIVATE -O3 -DNDEBUG)
endif()

find_package(Threads REQUIRED)
target_link_libraries(geopursuit_core PUBLIC Threads::Threads)
# The threads are the library's own, but their number follows OpenMP's settings where there are any.
find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(geopursuit_core PUBLIC OpenMP::OpenMP_CXX)
endif()

include(CheckCXXSourceCompiles)
check_cxx_source_compiles([[
  #ifndef __x86_64__
  #error
  #endif
  int main() { return __builtin_cpu_supports("avx2"); }]] GEOPURSUIT_HAS_AVX2)
if(GEOPURSUIT_HAS_AVX2)
  # A second copy of Eigen's product. The linker merges inline functions of the same name, and would
  # then run AVX2 code on any processor: so Eigen is renamed, and -O2 inlines those of std.
  add_library(geopursuit_avx2 STATIC "${source_folder}/support/product_kernel.cpp")
  target_include_directories(geopursuit_avx2 PRIVATE "${source_folder}")
  target_link_libraries(geopursuit_avx2 PRIVATE Eigen3::Eigen)
  target_compile_definitions(geopursuit_avx2 PRIVATE GEOPURSUIT_AVX2_COPY Eigen=EigenAvx2 NDEBUG
                             EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
  target_compile_options(geopursuit_avx2 PRIVATE -mavx2 -mfma -O2)
  target_link_libraries(geopursuit_core PUBLIC geopursuit_avx2)
  target_compile_definitions(geopursuit_core PUBLIC GEOPURSUIT_HAS_AVX2)
endif()
