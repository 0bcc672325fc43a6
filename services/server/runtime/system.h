// Small questions about the machine, and its files of settings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace accrete {

// Whether HOST:PORT can be reached only from this machine. Throws BadInput if it has no port.
bool IsLoopback(const std::string& address);

// A file of settings, a key or a certificate. Throws BadInput.
std::string ReadSmallFile(const std::string& path);

// The same for a file that holds one word, such as a token.
std::string ReadSecret(const std::string& path);

struct Setting {
  std::string name;
  std::string value;
  // Where it stands, for errors.
  std::string place;

  // From NAME=VALUE. The value may be a secret, so the error does not repeat it. Throws BadInput.
  static Setting From(std::string_view text, std::string place);
};

// One on each line, but for empty lines and those that start with #. Throws BadInput.
std::vector<Setting> ReadSettings(const std::string& path);

}  // namespace accrete
