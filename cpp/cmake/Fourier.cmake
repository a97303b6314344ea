# Adds the FFT to geopursuit_core, once for each instruction set.

set(fourier_kernel "${PROJECT_SOURCE_DIR}/cpp/src/support/fourier_kernel.cpp")
# Its templates are slow to compile, so it is a unit of its own that rarely changes.
# With sanitizers they would take many minutes.
set_source_files_properties("${fourier_kernel}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-O2;-fno-sanitize=all")
target_link_libraries(geopursuit_core PRIVATE geopursuit_fft)

if(GEOPURSUIT_HAS_AVX2)
  # Renamed as Eigen is. A few functions of std are not inlined, but the linker reads this archive
  # after the baseline's objects, and keeps the first copy of each.
  target_sources(geopursuit_avx2 PRIVATE "${fourier_kernel}")
  target_link_libraries(geopursuit_avx2 PRIVATE geopursuit_fft)
  target_compile_definitions(geopursuit_avx2 PRIVATE ducc0=ducc0_avx2)
endif()
