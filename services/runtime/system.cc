#include "services/runtime/system.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <cerrno>
#include <charconv>
#include <fstream>
#include <system_error>

#include "ledger/error.h"

namespace accrete {

bool IsLoopback(const std::string& address) {
  const size_t colon = address.rfind(':');
  uint16_t port = 0;
  const char* end = address.data() + address.size();
  if (colon == std::string::npos || colon == 0 ||
      std::from_chars(address.data() + colon + 1, end, port) != std::from_chars_result{end, {}}) {
    throw BadInput(
        fmt::format("\"{}\" is not an address; write HOST:PORT, as in 127.0.0.1:7017", address));
  }
  const std::string host = address.substr(0, colon);
  in_addr ip{};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &ip) == 1 && ntohl(ip.s_addr) >> 24U == 127);
}

std::string ReadSmallFile(const std::string& path) {
  constexpr std::streamsize kMaxBytes = 1 << 20;
  std::ifstream file(path, std::ios::binary);
  std::string text(kMaxBytes + 1, '\0');
  file.read(text.data(), kMaxBytes + 1);
  if (!file.is_open() || file.bad()) {
    throw BadInput(
        fmt::format("{}: {}; check the path", path, std::generic_category().message(errno)));
  }
  if (file.gcount() > kMaxBytes) {
    throw BadInput(fmt::format("{} is larger than {} bytes; check the path", path, kMaxBytes));
  }
  text.resize(static_cast<size_t>(file.gcount()));
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

}  // namespace accrete
