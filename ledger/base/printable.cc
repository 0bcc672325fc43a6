#include "ledger/base/printable.h"

#include <fmt/core.h>

#include <cstdint>

namespace accrete {
namespace {

struct Character {
  char32_t code = 0;
  size_t bytes = 1;
};

// All that matter here have two or three bytes. For any other, the code is 0.
Character FirstCharacter(std::string_view text) {
  const auto byte = [&](size_t at) -> char32_t {
    return at < text.size() ? static_cast<uint8_t>(text[at]) : 0U;
  };
  const auto continues = [&](size_t at) { return (byte(at) & 0xC0U) == 0x80U; };
  if (byte(0) == 0xC2 && continues(1)) return {byte(1), 2};
  if ((byte(0) != 0xE2 && byte(0) != 0xEF) || !continues(1) || !continues(2)) return {};
  return {(byte(0) & 0x0FU) << 12U | (byte(1) & 0x3FU) << 6U | (byte(2) & 0x3FU), 3};
}

bool IsHiddenControl(char32_t code) {
  return (code >= 0x80 && code <= 0x9F) || (code >= 0x202A && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::optional<char32_t> FindHiddenControl(std::string_view text) {
  for (const char lead : {'\xC2', '\xE2'}) {
    for (size_t at = text.find(lead); at != std::string_view::npos; at = text.find(lead, at + 1)) {
      if (const char32_t code = FirstCharacter(text.substr(at)).code; IsHiddenControl(code))
        return code;
    }
  }
  return std::nullopt;
}

std::string Printable(std::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const auto [code, bytes] = FirstCharacter(text);
    if (IsHiddenControl(code) || code == 0x2028 || code == 0x2029 || code >= 0xFFFE) {
      shown += fmt::format("\\u{:04X}", static_cast<uint32_t>(code));
    } else {
      shown += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return shown;
}

}  // namespace accrete
