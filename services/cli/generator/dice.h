// Made-up numbers, the same on any machine.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cstdint>
#include <iterator>
#include <string>

namespace accrete {

enum class Topic : uint64_t { kCurve, kGroup, kLot, kCash, kReview, kNoise, kLifelike };

// SplitMix64. The standard's distributions differ from library to library.
class Draws {
 public:
  Draws(uint64_t seed, Topic topic, uint64_t number) : state_(seed) {
    state_ = Next() + static_cast<uint64_t>(topic);
    state_ = Next() + number;
    state_ = Next();
  }

  uint64_t Next() {
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30U) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27U) * 0x94D049BB133111EBU;
    return mixed ^ mixed >> 31U;
  }
  uint64_t Below(uint64_t end) { return Next() % end; }
  double Between(double least, double most) {
    return least + (most - least) * static_cast<double>(Below(10'001)) / 1e4;
  }

 private:
  uint64_t state_;
};

inline void AppendAmount(std::string& text, double amount) {
  const auto cents = static_cast<uint64_t>(amount * 100);
  fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}.{}{}"), cents / 100, cents / 10 % 10,
                 cents % 10);
}

inline std::string Amount(double amount) {
  std::string text;
  AppendAmount(text, amount);
  return text;
}

}  // namespace accrete
