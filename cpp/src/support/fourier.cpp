#include "support/fourier.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <numbers>

#include "support/kept.hpp"

namespace geopursuit {
namespace {

// All plans up to this length take about 60 MB. A longer one is cheap beside the work it serves.
constexpr Index longest_kept_plan = 1536;

std::unique_ptr<FourierKernel> make_kernel([[maybe_unused]] Instructions instructions,
                                           Index length) {
#ifdef GEOPURSUIT_HAS_AVX2
  if (instructions == Instructions::avx2) return avx2_fourier_kernel(length);
#endif
  return baseline_fourier_kernel(length);
}

}  // namespace

Fourier::Fourier(Instructions instructions, Index length)
    : kernel_(make_kernel(instructions, length)), roots_(length) {
  for (Index index = 0; 2 * index <= length; ++index) {
    roots_[index] = std::polar(
        1.0, 2 * std::numbers::pi * static_cast<double>(index) / static_cast<double>(length));
    if (index > 0) roots_[length - index] = std::conj(roots_[index]);
  }
}

std::shared_ptr<const Fourier> Fourier::of(const Compute& compute, Index length) {
  const Instructions instructions = compute.instructions();
  if (length > longest_kept_plan) return std::make_shared<Fourier>(instructions, length);
  static std::array<std::array<std::atomic<const Fourier*>, longest_kept_plan + 1>, 2> kept;
  return keep_once(kept[instructions == Instructions::avx2 ? 1 : 0][length], instructions, length);
}

Index Fourier::fast_length(Index least) {
  for (Index length = std::max<Index>(least, 1);; ++length) {
    Index rest = length;
    for (const Index prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return length;
  }
}

// Small primes have passes of their own, larger ones a dense product, the largest a convolution.
double Fourier::cost(Index length) {
  const auto pass = [](double prime) {
    return prime <= 11 ? 1.5 * std::log2(prime) : std::min(4 + 0.8 * prime, 80.0);
  };
  double passes = 0;
  Index rest = length;
  for (Index prime = 2; prime * prime <= rest; ++prime) {
    for (; rest % prime == 0; rest /= prime) passes += pass(static_cast<double>(prime));
  }
  return 200 + static_cast<double>(length) * (passes + pass(static_cast<double>(rest)));
}

}  // namespace geopursuit
