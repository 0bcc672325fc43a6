// Small questions about the machine, and its files of settings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "services/support/setting.h"

namespace accrete {

// Whether HOST:PORT can be reached only from this machine. Throws BadInput if it has no port.
bool IsLoopback(const std::string& address);

// A file of settings, a key or a certificate. Throws BadInput.
std::string ReadSmallFile(const std::string& path);

// The same for a file that holds one word, such as a token.
std::string ReadSecret(const std::string& path);

// One on each line, but for empty lines and those that start with #. Throws BadInput.
std::vector<Setting> ReadSettings(const std::string& path);

}  // namespace accrete
