#include "services/ingest/tables/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "ledger/currency.h"
#include "services/ingest/tables/cells.h"

namespace accrete {
namespace {

constexpr size_t kLongestNumber = 100;
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> kSymbols = {{
    {"US$", "USD"},
    {"R$", "BRL"},
    {"Fr.", "CHF"},
    {"kr", "DKK NOK SEK ISK"},
    {"zł", "PLN"},
    {"Kč", "CZK"},
    {"₩", "KRW"},
    {"₪", "ILS"},
    {"₺", "TRY"},
    {"€", "EUR"},
    {"£", "GBP"},
    {"¥", "JPY CNY"},
    {"₹", "INR"},
    {"$", "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP"},
}};

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

bool IsCode(std::string_view text) {
  return text.size() == 3 && std::ranges::all_of(text, [](char c) { return c >= 'A' && c <= 'Z'; });
}

// Takes `affix` off either end.
bool Strip(std::string_view& text, std::string_view affix) {
  if (!text.starts_with(affix) && !text.ends_with(affix)) return false;
  text = Trimmed(text.starts_with(affix) ? text.substr(affix.size())
                                         : text.substr(0, text.size() - affix.size()));
  return true;
}

bool StripSign(std::string_view& text) {
  if (text.size() > 2 && text.starts_with('(') && text.ends_with(')')) {
    text = Trimmed(text.substr(1, text.size() - 2));
    return true;
  }
  return Strip(text, "-") || Strip(text, "\u2212") || Strip(text, "\u2013");
}

std::string StripCurrency(std::string_view& text) {
  for (const auto& [symbol, codes] : kSymbols) {
    if (Strip(text, symbol)) return std::string(symbol);
  }
  if (text.size() <= 3) return "";
  for (const std::string_view end : {text.substr(0, 3), text.substr(text.size() - 3)}) {
    if (IsCode(end) && Strip(text, end)) return std::string(end);
  }
  return "";
}

std::optional<int> StripExponent(std::string_view& text) {
  const size_t e = text.find_first_of("eE");
  if (e == std::string_view::npos) return std::nullopt;
  const std::string_view power = text.substr(e + (text.substr(e + 1).starts_with('+') ? 2 : 1));
  int16_t exponent = 0;
  const auto [end, error] = std::from_chars(power.begin(), power.end(), exponent);
  if (error != std::errc() || end != power.end()) return std::nullopt;
  text = text.substr(0, e);
  return exponent;
}

// Threes, or the twos and a three of India.
bool IsGrouped(std::string_view whole, char separator) {
  size_t at = whole.find(separator);
  if (at == 0 || at > 3 || whole.front() == '0') return false;
  const size_t last = whole.rfind(separator);
  const size_t width = whole.find(separator, at + 1) - at;
  for (; at < last; at += width) {
    if ((width != 3 && width != 4) || whole.find(separator, at + 1) != at + width) return false;
  }
  return whole.size() - last == 4;
}

}  // namespace

std::optional<WrittenNumber> WrittenNumber::From(std::string_view text) {
  if (text.size() > kLongestNumber) return std::nullopt;
  WrittenNumber number;
  // The sign may stand inside or outside the unit.
  number.negative = StripSign(text);
  number.percent = Strip(text, "%");
  if (!number.percent) number.currency = StripCurrency(text);
  if (!number.negative) number.negative = StripSign(text);
  if (!number.negative && text.starts_with('+')) text.remove_prefix(1);
  number.exponent = StripExponent(text);
  constexpr std::array<std::string_view, 6> kGaps = {" ",      "'",      "\u2019",
                                                     "\u00A0", "\u202F", "\u2009"};
  while (!text.empty()) {
    const bool plain = IsDigit(text[0]) || text[0] == '.' || text[0] == ',';
    const auto* gap =
        std::ranges::find_if(kGaps, [&](auto g) { return !plain && text.starts_with(g); });
    if (!plain && gap == kGaps.end()) return std::nullopt;
    number.digits += plain ? text[0] : '_';
    text.remove_prefix(plain ? 1 : gap->size());
  }
  if (!number.Plain(kDecimalPoint) && !number.Plain(kDecimalComma)) return std::nullopt;
  return number;
}

Evidence WrittenNumber::Mark() const {
  if (digits.find_first_of(".,") == std::string::npos) return Evidence::kNotNeeded;
  if (!Plain(kDecimalComma)) return kDecimalPoint;
  if (!Plain(kDecimalPoint)) return kDecimalComma;
  // Nobody separates the thousands of a percentage or of a mantissa.
  if (!percent && !exponent) return Evidence::kAmbiguous;
  return digits.find('.') != std::string::npos ? kDecimalPoint : kDecimalComma;
}

std::optional<std::string> WrittenNumber::Plain(Evidence mark) const {
  const size_t point = digits.find(mark == kDecimalComma ? ',' : '.');
  std::string whole = digits.substr(0, point);
  const std::string fraction = point == std::string::npos ? "" : digits.substr(point + 1);
  if (const auto gap = std::ranges::find_if_not(whole, IsDigit); gap != whole.end()) {
    const char separator = *gap;
    if (!IsGrouped(whole, separator)) return std::nullopt;
    std::erase(whole, separator);
  }
  if ((whole.empty() && fraction.empty()) || !std::ranges::all_of(whole + fraction, IsDigit))
    return std::nullopt;
  return (negative ? "-" : "") + (whole.empty() ? "0" : whole) + (fraction.empty() ? "" : ".") +
         fraction;
}

bool Denotes(std::string_view written, std::string_view code) {
  return written == code || std::ranges::any_of(kSymbols, [&](const auto& symbol) {
           return symbol.first == written && IsCode(code) &&
                  symbol.second.find(code) != std::string_view::npos;
         });
}

std::string WithPointMoved(std::string plain, int exponent) {
  const std::string sign = plain.starts_with('-') ? "-" : "";
  const std::string zeros(static_cast<size_t>(std::abs(exponent)), '0');
  plain =
      zeros + plain.substr(sign.size()) + (plain.find('.') == std::string::npos ? "." : "") + zeros;
  const size_t point = plain.find('.');
  plain.erase(point, 1).insert(point + static_cast<size_t>(exponent), ".");
  plain.erase(0, std::min(plain.find_first_not_of('0'), plain.find('.') - 1));
  plain.erase(plain.find_last_not_of('0') + 1);
  if (plain.ends_with('.')) plain.pop_back();
  return sign + plain;
}

std::string CurrencyInFormat(std::string_view format) {
  // What a reader sees of it: no colours, conditions, locales or padding.
  std::string shown;
  for (size_t i = 0; i < format.size(); ++i) {
    if (format[i] == '_' || format[i] == '*') {
      for (++i; i + 1 < format.size() && (format[i + 1] & 0xC0) == 0x80;) ++i;
    } else if (format[i] == '[') {
      const std::string_view inner = format.substr(i, format.find(']', i) - i);
      if (inner.starts_with("[$")) shown += inner.substr(2, inner.find('-') - 2);
      i += inner.size();
    } else if (format[i] != '\\' && format[i] != '"') {
      shown += format[i];
    }
  }
  for (size_t i = 0; i + 3 <= shown.size(); ++i) {
    if (Currency::IsCode(shown.substr(i, 3))) return shown.substr(i, 3);
  }
  for (const auto& [symbol, codes] : kSymbols) {
    if (shown.find(symbol) != std::string::npos) return std::string(symbol);
  }
  return "";
}

std::string AsShown(std::string_view stored) {
  double number = 0;
  std::from_chars(stored.begin(), stored.end(), number);
  const double size = std::abs(number);
  // What is left of a difference that should be zero.
  if (size < 1e-9) return "0";
  const int decimals = std::clamp(14 - static_cast<int>(std::floor(std::log10(size))), 0, 9);
  std::string text = fmt::format("{:.{}f}", number, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace accrete
