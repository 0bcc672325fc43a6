// Exact amounts, as a count of a currency's minor unit.
#pragma once

#include <compare>
#include <cstdint>
#include <tuple>

namespace accrete {

// Arithmetic that would overflow throws BadInput.
class Money {
 public:
  // One amount, given or calculated, stays below this many minor units.
  static constexpr int64_t kLimit = 100'000'000'000'000'000;

  constexpr Money() = default;
  explicit constexpr Money(int64_t minor_units) : minor_(minor_units) {}

  // Rounds half to even. Throws BadInput beyond kLimit, or if it is not a number.
  static Money Round(double minor_units);

  [[nodiscard]] constexpr int64_t minor() const { return minor_; }
  [[nodiscard]] constexpr double value() const { return static_cast<double>(minor_); }
  [[nodiscard]] constexpr bool zero() const { return minor_ == 0; }

  Money& operator+=(Money other) {
    if (__builtin_add_overflow(minor_, other.minor_, &minor_)) Overflow();
    return *this;
  }
  Money& operator-=(Money other) {
    if (__builtin_sub_overflow(minor_, other.minor_, &minor_)) Overflow();
    return *this;
  }
  friend Money operator+(Money left, Money right) { return left += right; }
  friend Money operator-(Money left, Money right) { return left -= right; }
  friend Money operator-(Money amount) { return Money() - amount; }
  friend constexpr auto operator<=>(Money, Money) = default;
  static auto Fields(auto& self) {
    auto& [minor] = self;
    return std::tie(minor);
  }

 private:
  [[noreturn]] static void Overflow();

  int64_t minor_ = 0;
};

}  // namespace accrete
