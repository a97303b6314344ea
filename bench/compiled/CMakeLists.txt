add_executable(benchmarks benchmarks.cpp scalar_loop.cpp)
target_link_libraries(benchmarks PRIVATE geopursuit_core)
set_source_files_properties(scalar_loop.cpp PROPERTIES COMPILE_OPTIONS
                            "-fno-tree-vectorize;-fno-tree-slp-vectorize;-fno-openmp;-fno-openmp-simd;-Wno-unknown-pragmas")
