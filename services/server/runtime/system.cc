#include "services/server/runtime/system.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"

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

std::string ReadSecret(const std::string& path) {
  const std::string text = ReadSmallFile(path);
  if (Trimmed(text).empty()) throw BadInput(path + " is empty; put the token in it");
  return std::string(Trimmed(text));
}

std::vector<Setting> ReadSettings(const std::string& path) {
  std::string text = ReadSmallFile(path);
  if (text.find('\0') != std::string::npos)
    throw BadInput(path + " is not UTF-8; save it as UTF-8");
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::istringstream lines(text);
  std::vector<Setting> settings;
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (Setting::IsIn(line))
      settings.push_back(Setting::From(line, fmt::format("{}:{}", path, number)));
  }
  return settings;
}

}  // namespace accrete
