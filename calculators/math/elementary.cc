#include "calculators/math/elementary.h"

#include <sleef.h>

#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>

// SLEEF's header declares them only where the whole file is built for AVX.
extern "C" __attribute__((target("avx"))) __m256d Sleef_cinz_expd4_u10avx(__m256d);
extern "C" __attribute__((target("avx512f"))) __m512d Sleef_cinz_expd8_u10avx512fnofma(__m512d);
#endif

namespace accrete {
namespace {

thread_local uint64_t exp_count = 0;

// Each returns the values that are left over.
#ifdef __x86_64__
__attribute__((target("avx512f"))) std::span<double> ExpByEight(std::span<double> values) {
  for (__m512d eight; values.size() >= 8; values = values.subspan(8)) {
    std::memcpy(&eight, values.data(), sizeof eight);
    eight = Sleef_cinz_expd8_u10avx512fnofma(eight);
    std::memcpy(values.data(), &eight, sizeof eight);
  }
  return values;
}

__attribute__((target("avx"))) std::span<double> ExpByFour(std::span<double> values) {
  for (__m256d four; values.size() >= 4; values = values.subspan(4)) {
    std::memcpy(&four, values.data(), sizeof four);
    four = Sleef_cinz_expd4_u10avx(four);
    std::memcpy(values.data(), &four, sizeof four);
  }
  return values;
}

std::span<double> ExpByTwo(std::span<double> values) {
  for (__m128d two; values.size() >= 2; values = values.subspan(2)) {
    std::memcpy(&two, values.data(), sizeof two);
    two = Sleef_cinz_expd2_u10sse2(two);
    std::memcpy(values.data(), &two, sizeof two);
  }
  return values;
}
#endif

}  // namespace

// SLEEF's "cinz" functions are bit-reproducible and use no fused multiply-add.
double Exp(double x) {
  ++exp_count;
  return Sleef_cinz_expd1_u10purec(x);
}
double Log(double x) { return Sleef_cinz_logd1_u10purec(x); }

Lanes WidestLanes() {
#ifdef __x86_64__
  if (static_cast<bool>(__builtin_cpu_supports("avx512f"))) return Lanes::kEight;
  return static_cast<bool>(__builtin_cpu_supports("avx")) ? Lanes::kFour : Lanes::kTwo;
#else
  return Lanes::kOne;
#endif
}

void ExpEach(std::span<double> values, [[maybe_unused]] Lanes lanes) {
  exp_count += values.size();
#ifdef __x86_64__
  if (lanes >= Lanes::kEight) values = ExpByEight(values);
  if (lanes >= Lanes::kFour) values = ExpByFour(values);
  if (lanes >= Lanes::kTwo) values = ExpByTwo(values);
#endif
  for (double& value : values) value = Sleef_cinz_expd1_u10purec(value);
}

uint64_t ExpCount() { return exp_count; }

}  // namespace accrete
