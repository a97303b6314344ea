// Eigen's product and the FFT once more, for AVX2 with FMA.
//
// The linker keeps any one copy of an inline function. So no name may exist both as AVX2 code here
// and as baseline code elsewhere. The two libraries are renamed. The standard library cannot be, so
// this file is compiled for the baseline, and switches to AVX2 only after its headers.
#include <immintrin.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cassert>
#include <cctype>
#include <cerrno>
#include <cfloat>
#include <chrono>
#include <climits>
#include <cmath>
#include <complex>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iostream>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>
#include <optional>
#include <queue>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <tuple>
#include <type_traits>
#include <typeindex>
#include <typeinfo>
#include <utility>
#include <vector>

#include "support/fourier_kernel.hpp"
#include "support/product_kernel.hpp"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

// NOLINTBEGIN(bugprone-reserved-identifier): the libraries look for what the flags would define.
#define __SSE3__ 1
#define __SSSE3__ 1
#define __SSE4_1__ 1
#define __SSE4_2__ 1
#define __AVX__ 1
#define __AVX2__ 1
#define __FMA__ 1
// NOLINTEND(bugprone-reserved-identifier)
#undef __GLIBCXX__  // ducc0 would take its vectors from std, where they are baseline code.

#define Eigen EigenAvx2
#define ducc0 ducc0_avx2
#define GEOPURSUIT_AVX2_COPY
#include "support/fourier_kernel.cpp"
#include "support/product_kernel.cpp"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
