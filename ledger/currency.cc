#include "ledger/currency.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "ledger/base/error.h"

namespace accrete {
namespace {

// ISO 4217 codes by their number of decimals.
constexpr std::array<std::pair<int, std::string_view>, 4> kCodes = {{
    {0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF"},
    {3, "BHD IQD JOD KWD LYD OMR TND"},
    {4, "CLF UYW"},
    {2,
     "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BOV BRL BSD BTN BWP BYN "
     "BZD CAD CDF CHE CHF CHW CNY COP COU CRC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP "
     "GEL GHS GIP GMD GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IRR JMD KES KGS KHR KPW KYD KZT LAK "
     "LBP LKR LRD LSL MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK "
     "NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD "
     "SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH USD UYU UZS VED VES WST XCD XCG YER "
     "ZAR ZMW ZWG ZWL"},
}};

std::optional<int> DecimalsOf(std::string_view code) {
  if (code.size() != 3 || code.find(' ') != std::string_view::npos) return std::nullopt;
  for (const auto& [decimals, codes] : kCodes) {
    if (codes.find(code) != std::string_view::npos) return decimals;
  }
  return std::nullopt;
}

bool AllDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace

bool Currency::IsCode(std::string_view code) { return DecimalsOf(code).has_value(); }

Currency Currency::FromCode(std::string_view code) {
  if (const std::optional<int> decimals = DecimalsOf(code)) return {code, *decimals};
  throw BadInput(
      fmt::format("\"{:.40}\" is not a currency; use an ISO 4217 code such as EUR", code));
}

double Currency::scale() const {
  double scale = 1;
  for (int i = 0; i < decimals_; ++i) scale *= 10;
  return scale;
}

Money Currency::Parse(std::string_view text) const {
  const bool negative = text.starts_with('-');
  const std::string_view digits = text.substr(negative ? 1 : 0);
  const size_t point = digits.find('.');
  const std::string_view whole = digits.substr(0, point);
  std::string_view fraction = point == std::string_view::npos ? "0" : digits.substr(point + 1);
  if (!AllDigits(whole) || !AllDigits(fraction)) {
    throw BadInput(fmt::format(
        R"("{:.40}" is not an amount; write digits with a decimal point, as in "1234.50")", text));
  }
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  const auto places = static_cast<size_t>(decimals_);
  if (fraction.size() > places) {
    throw BadInput(fmt::format("\"{:.40}\" has {} decimals; {} has {}, so round it", text,
                               fraction.size(), code_.empty() ? "the finest currency" : code_,
                               decimals_));
  }
  int64_t minor = 0;
  const auto append = [&](char digit) {
    minor = minor * 10 + (digit - '0');
    if (minor >= Money::kLimit) {
      throw BadInput(fmt::format("\"{:.40}\" is too large; keep an amount below {}", text,
                                 Format(Money(Money::kLimit))));
    }
  };
  for (const char digit : whole) append(digit);
  for (size_t i = 0; i < places; ++i) append(i < fraction.size() ? fraction[i] : '0');
  return Money(negative ? -minor : minor);
}

Money Currency::ParseTotal(std::string text) {
  std::erase(text, '.');
  return Money(std::stoll(text));
}

std::string Currency::Format(Money amount) const {
  const auto bits = static_cast<uint64_t>(amount.minor());
  const bool negative = amount.minor() < 0;
  std::string text = fmt::format("{:0{}}", negative ? 0 - bits : bits, decimals_ + 1);
  if (decimals_ > 0) text.insert(text.size() - static_cast<size_t>(decimals_), ".");
  return negative ? "-" + text : text;
}

}  // namespace accrete
