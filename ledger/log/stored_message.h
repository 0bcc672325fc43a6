// Reads a message of log.proto.
#pragma once

#include <string_view>

#include "ledger/base/error.h"

namespace accrete {

template <typename Message>
Message ParseStored(std::string_view bytes) {
  Message message;
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw Damage("a stored " + message.GetTypeName() + " cannot be read");
  }
  return message;
}

}  // namespace accrete
