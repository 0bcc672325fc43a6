#include "services/support/setting.h"

#include <utility>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"

namespace accrete {

Setting Setting::From(std::string_view text, std::string place) {
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos)
    throw BadInput(place + ": there is no \"=\"; write NAME=VALUE");
  return {std::string(Trimmed(text.substr(0, equals))),
          std::string(Trimmed(text.substr(equals + 1))), std::move(place)};
}

std::string Setting::Unquoted() const {
  if (value.size() >= 2 && (value.front() == '"' || value.front() == '\'') &&
      value.back() == value.front())
    return value.substr(1, value.size() - 2);
  if (value.find(" #") != std::string::npos)
    throw BadInput(place +
                   ": a comment needs a line of its own; move it, or put the value in quotes");
  return value;
}

bool Setting::IsIn(std::string_view line) {
  return !Trimmed(line).empty() && !Trimmed(line).starts_with('#');
}

}  // namespace accrete
