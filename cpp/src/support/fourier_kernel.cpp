#include "support/fourier_kernel.hpp"

#include <complex>
#include <cstdint>
#include <cstring>
#include <vector>

#ifdef GEOPURSUIT_HAS_DUCC0
#ifdef GEOPURSUIT_HAS_AVX2
#define DUCC0_NO_SIMD  // This copy then serves only old processors, and compiles in half the time.
#endif
#include <ducc0/fft/fft1d_impl.h>

#include <ducc0/infra/threading.cc>
#else
#include <unsupported/Eigen/FFT>
#endif

namespace geopursuit {
namespace {

#ifdef GEOPURSUIT_HAS_DUCC0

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

#else

class Kernel final : public FourierKernel {
 public:
  explicit Kernel(std::size_t length) : length_(static_cast<Eigen::Index>(length)) {
    plan_.SetFlag(Plan::Unscaled);
    std::vector<Complex> entries(2 * length);
    transform(plan_, entries.data(), entries.data() + length, Exponent::negative);
    transform(plan_, entries.data(), entries.data() + length, Exponent::positive);
  }

  [[nodiscard]] std::size_t scratch_size() const override { return 2 * length_; }

  double* run(double* entries, double* scratch, int sequences, Exponent sign) const override {
    Plan plan = plan_;  // It writes into itself, so threads cannot share it.
    auto* input = reinterpret_cast<Complex*>(scratch);
    Complex* output = input + length_;
    for (double* real = entries; real < entries + sequences; ++real) {
      double* imaginary = real + sequences;
      for (Eigen::Index index = 0; index < length_; ++index) {
        input[index] = {real[2 * sequences * index], imaginary[2 * sequences * index]};
      }
      transform(plan, input, output, sign);
      for (Eigen::Index index = 0; index < length_; ++index) {
        real[2 * sequences * index] = output[index].real();
        imaginary[2 * sequences * index] = output[index].imag();
      }
    }
    return entries;
  }

 private:
  using Plan = Eigen::FFT<double>;
  using Complex = std::complex<double>;

  void transform(Plan& plan, const Complex* input, Complex* output, Exponent sign) const {
    if (length_ == 1) {
      *output = *input;  // Eigen's plans begin at 2.
    } else if (sign == Exponent::negative) {
      plan.fwd(output, input, length_);
    } else {
      plan.inv(output, input, length_);
    }
  }

  Eigen::Index length_;
  Plan plan_;
};

#endif

}  // namespace

#ifdef GEOPURSUIT_AVX2_COPY
std::unique_ptr<FourierKernel> avx2_fourier_kernel(std::size_t length) {
#else
std::unique_ptr<FourierKernel> baseline_fourier_kernel(std::size_t length) {
#endif
  return std::make_unique<Kernel>(length);
}

}  // namespace geopursuit
