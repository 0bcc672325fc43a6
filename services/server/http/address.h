// The parts of a request's address.
#pragma once

#include <string>
#include <string_view>

#include "services/server/http/exchange.h"

namespace accrete {

struct Address {
  // Throws BadInput.
  explicit Address(std::string_view target);

  // Empty if there is none.
  [[nodiscard]] std::string Parameter(std::string_view name) const;

  std::string path;
  // Decoded, and in their order.
  NamedTexts parameters;
};

// For a header, which holds only printable ASCII.
std::string PercentEncoded(std::string_view text);

}  // namespace accrete
