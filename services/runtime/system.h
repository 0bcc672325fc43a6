// Small questions about the machine.
#pragma once

#include <string>

namespace accrete {

// Whether HOST:PORT can be reached only from this machine. Throws BadInput if it has no port.
bool IsLoopback(const std::string& address);

// A file of settings, a key or a certificate. Throws BadInput.
std::string ReadSmallFile(const std::string& path);

}  // namespace accrete
