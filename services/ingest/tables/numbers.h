// Numbers as people write them.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>

namespace accrete {

// What a cell shows of a convention that has two forms: the decimal mark, or the order of a date.
enum class Evidence { kNotNeeded, kAmbiguous, kFirst, kSecond };

inline constexpr Evidence kDecimalPoint = Evidence::kFirst;
inline constexpr Evidence kDecimalComma = Evidence::kSecond;

struct WrittenNumber {
  // Nothing if the text is no number.
  static std::optional<WrittenNumber> From(std::string_view text);

  [[nodiscard]] Evidence Mark() const;
  // As in "-1234.5", without the exponent. Nothing if the separators do not fit that mark.
  [[nodiscard]] std::optional<std::string> Plain(Evidence mark) const;

  bool negative = false;
  bool percent = false;
  // With its points and commas, and an underscore for each space or apostrophe within it.
  std::string digits;
  std::optional<int> exponent;
  // A code or a symbol that stands beside it.
  std::string currency;
};

// A number as a program writes it. Nothing for any other text.
template <typename T>
std::optional<T> NumberIn(std::string_view text) {
  T number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

// Whether a code or a symbol can stand for the currency with this code.
bool Denotes(std::string_view written, std::string_view code);

// A number as Plain gives it, times ten to a power.
std::string WithPointMoved(std::string plain, int exponent);

// The code or symbol of a currency in a workbook's number format, or nothing.
std::string CurrencyInFormat(std::string_view format);

// A workbook's number to the 15 digits that a spreadsheet shows, without an exponent.
std::string AsShown(std::string_view stored);

}  // namespace accrete
