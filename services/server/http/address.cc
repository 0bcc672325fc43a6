#include "services/server/http/address.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>
#include <google/protobuf/stubs/common.h>

#include <algorithm>
#include <charconv>

#include "ledger/base/error.h"

namespace accrete {
namespace {

std::string PercentDecoded(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<uint8_t>(text[i] == '+' ? ' ' : text[i]);
    if (byte == '%') {
      const std::string_view digits = text.substr(i + 1, 2);
      if (std::from_chars(digits.begin(), digits.end(), byte, 16).ptr - digits.begin() != 2)
        throw BadInput(
            "the address has a % without two hexadecimal digits; write a per cent sign as %25");
      i += 2;
    }
    plain += static_cast<char>(byte);
  }
  if (plain.find('\0') != std::string::npos ||
      !google::protobuf::internal::IsStructurallyValidUTF8(plain))
    throw BadInput("the address has a zero byte, or text that is not UTF-8; encode it as UTF-8");
  return plain;
}

}  // namespace

Address::Address(std::string_view target) {
  const size_t mark = std::min(target.find('?'), target.size());
  path = PercentDecoded(target.substr(0, mark));
  const std::string query(target.substr(std::min(mark + 1, target.size())));
  for (const std::string& pair :
       std::vector<std::string>(absl::StrSplit(query, '&', absl::SkipEmpty()))) {
    const size_t equals = std::min(pair.find('='), pair.size());
    parameters.emplace_back(PercentDecoded(pair.substr(0, equals)),
                            PercentDecoded(pair.substr(std::min(equals + 1, pair.size()))));
  }
}

std::string Address::Parameter(std::string_view name) const {
  const auto found = std::ranges::find(parameters, name, &NamedTexts::value_type::first);
  return found != parameters.end() ? found->second : "";
}

std::string PercentEncoded(std::string_view text) {
  std::string encoded;
  for (const char c : text)
    encoded += c >= ' ' && c <= '~' && c != '%' ? std::string(1, c)
                                                : fmt::format("%{:02X}", static_cast<uint8_t>(c));
  return encoded;
}

}  // namespace accrete
