# On x86-64: the vector loops, and second copies of Eigen's product and ducc0's FFT, for AVX2.

include(CheckCXXSourceCompiles)
set(avx2_options "")
# GCC for Windows does not align its stack for AVX, so the assembler must not rely on that.
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(avx2_options -Wa,-muse-unaligned-vector-move)
endif()
set(CMAKE_REQUIRED_FLAGS "${avx2_options}")
check_cxx_source_compiles([[
  #ifndef __x86_64__
  #error
  #endif
  int main() { return __builtin_cpu_supports("avx2"); }]] GEOPURSUIT_HAS_AVX2)
unset(CMAKE_REQUIRED_FLAGS)
if(NOT GEOPURSUIT_HAS_AVX2)
  return()
endif()

add_library(geopursuit_avx2 STATIC "${source_folder}/support/avx2_copies.cpp")
target_include_directories(geopursuit_avx2 PRIVATE "${source_folder}")
target_link_libraries(geopursuit_avx2 PRIVATE Eigen3::Eigen geopursuit_fft)
target_compile_definitions(geopursuit_avx2 PRIVATE NDEBUG EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_compile_options(geopursuit_avx2 PRIVATE -O2 -fno-sanitize=all -ffp-contract=fast -Wno-psabi ${avx2_options})
target_link_libraries(geopursuit_core PUBLIC geopursuit_avx2)
target_compile_definitions(geopursuit_core PUBLIC GEOPURSUIT_HAS_AVX2)
target_compile_options(geopursuit_core PUBLIC ${avx2_options})
