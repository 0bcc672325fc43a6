// Reads and writes amounts with a currency's number of decimals.
#pragma once

#include <string>
#include <string_view>
#include <tuple>

#include "ledger/money.h"

namespace accrete {

class Currency {
 public:
  // Stands in until a book is opened. It has the most decimals that any currency has.
  Currency() = default;
  Currency(std::string_view code, int decimals) : code_(code), decimals_(decimals) {}

  // Looks up an ISO 4217 code. Throws BadInput.
  static Currency FromCode(std::string_view code);
  static bool IsCode(std::string_view code);

  [[nodiscard]] const std::string& code() const { return code_; }
  [[nodiscard]] int decimals() const { return decimals_; }
  // Minor units in one major unit.
  [[nodiscard]] double scale() const;

  // Reads "-1234.50". Zeros beyond the currency's decimals are allowed. Throws BadInput.
  [[nodiscard]] Money Parse(std::string_view text) const;
  // Reads back whatever Format wrote, which for a total may lie beyond Money::kLimit.
  [[nodiscard]] static Money ParseTotal(std::string text);
  // Of what Format wrote. Empty text counts too.
  [[nodiscard]] static bool IsZero(std::string_view text) {
    return text.find_first_not_of("0.") == std::string_view::npos;
  }
  [[nodiscard]] std::string Format(Money amount) const;

  friend bool operator==(const Currency&, const Currency&) = default;
  static auto Fields(auto& self) {
    auto& [code, decimals] = self;
    return std::tie(code, decimals);
  }

 private:
  std::string code_;
  int decimals_ = 4;
};

}  // namespace accrete
