// The FFT of ducc0, compiled once for each instruction set. None of its types crosses this header,
// because each copy has a namespace of its own (see avx2_copies.cpp).
#pragma once

#include <cstddef>
#include <memory>

namespace geopursuit {

// The sign of the exponent. Neither direction divides by the length.
enum class Exponent { negative, positive };

class FourierKernel {
 public:
  FourierKernel() = default;
  FourierKernel(const FourierKernel&) = delete;
  FourierKernel& operator=(const FourierKernel&) = delete;
  virtual ~FourierKernel() = default;

  // In entries.
  [[nodiscard]] virtual std::size_t scratch_size() const = 0;
  // Transforms one sequence or four. An entry is their real parts and then their imaginary ones.
  // Both arrays are overwritten, and the result lies in one of them.
  virtual double* run(double* entries, double* scratch, int sequences, Exponent sign) const = 0;
};

std::unique_ptr<FourierKernel> baseline_fourier_kernel(std::size_t length);
std::unique_ptr<FourierKernel> avx2_fourier_kernel(std::size_t length);

}  // namespace geopursuit
