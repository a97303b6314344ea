#include "support/fourier_kernel.hpp"

#include <ducc0/fft/fft1d_impl.h>

#include <cstring>
#include <ducc0/infra/threading.cc>

namespace geopursuit {
namespace {

class Kernel final : public FourierKernel {
 public:
  explicit Kernel(std::size_t length) : plan_(length) {}

  [[nodiscard]] std::size_t scratch_size() const override {
    return plan_.bufsize() + (width < 4 ? plan_.length() : 0);
  }

  double* run(double* entries, double* scratch, int sequences, Exponent sign) const override {
    if (sequences == 1) return run_as<double>(entries, scratch, sign);
    if (width == 4) return run_as<Register>(entries, scratch, sign);
    // Narrower registers take the four sequences in turns.
    const std::size_t parts = 2 * plan_.length();
    for (std::size_t first = 0; first < 4; first += width) {
      for (std::size_t part = 0; part < parts; ++part) {
        std::memcpy(scratch + width * part, entries + 4 * part + first, sizeof(Register));
      }
      const double* result = run_as<Register>(scratch, scratch + width * parts, sign);
      for (std::size_t part = 0; part < parts; ++part) {
        std::memcpy(entries + 4 * part + first, result + width * part, sizeof(Register));
      }
    }
    return entries;
  }

 private:
  static constexpr std::size_t width = ducc0::detail_fft::fft1d_simdlen<double>;
  using Register = std::conditional_t<width == 1, double, ducc0::detail_fft::fft1d_simd<double>>;

  template <class Real>
  double* run_as(double* entries, double* scratch, Exponent sign) const {
    using Entry = ducc0::Cmplx<Real>;
    return reinterpret_cast<double*>(plan_.exec(reinterpret_cast<Entry*>(entries),
                                                reinterpret_cast<Entry*>(scratch), 1.0,
                                                sign == Exponent::negative));
  }

  ducc0::detail_fft::pocketfft_c<double> plan_;
};

}  // namespace

#ifdef GEOPURSUIT_AVX2_COPY
std::unique_ptr<FourierKernel> avx2_fourier_kernel(std::size_t length) {
#else
std::unique_ptr<FourierKernel> baseline_fourier_kernel(std::size_t length) {
#endif
  return std::make_unique<Kernel>(length);
}

}  // namespace geopursuit
