#include "simd/dispatch.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace bitwear {

namespace portable {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}
namespace avx512 {
extern const Kernels kKernels;
}
namespace neon {
extern const Kernels kKernels;
}

namespace {

#if defined(__x86_64__)
bool hasAll(unsigned features, unsigned wanted) { return (features & wanted) == wanted; }

/// The features here are the compiler flags in CMakeLists.txt. XCR0 tells whether the system saves the registers.
std::vector<const Kernels*> vectorKernels() {
  unsigned a = 0;
  unsigned b = 0;
  unsigned c = 0;
  unsigned d = 0;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || !hasAll(c, bit_OSXSAVE | bit_AVX | bit_POPCNT)) return {};
  unsigned xcr0 = 0;
  __asm__ volatile("xgetbv" : "=a"(xcr0), "=d"(d) : "c"(0));
  if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0) return {};
  if (!hasAll(xcr0, 0x06) || !hasAll(b, bit_AVX2 | bit_BMI | bit_BMI2)) return {};
  if (!hasAll(xcr0, 0xe6) || !hasAll(b, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL) ||
      !hasAll(c, bit_AVX512VBMI | bit_AVX512VBMI2 | bit_AVX512BITALG | bit_AVX512VPOPCNTDQ)) {
    return {&avx2::kKernels};
  }
  return {&avx512::kKernels, &avx2::kKernels};
}
#elif defined(__aarch64__)
std::vector<const Kernels*> vectorKernels() { return {&neon::kKernels}; }
#else
std::vector<const Kernels*> vectorKernels() { return {}; }
#endif

}  // namespace

const std::vector<const Kernels*>& availableKernels() {
  static const std::vector<const Kernels*> available = [] {
    std::vector<const Kernels*> kernels = vectorKernels();
    kernels.push_back(&portable::kKernels);
    return kernels;
  }();
  return available;
}

}  // namespace bitwear
