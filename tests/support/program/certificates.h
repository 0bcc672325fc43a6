// Keys and certificates for a test, made by openssl.
#pragma once

#include <filesystem>
#include <string>

namespace accrete {

// Makes NAME.pem and NAME.key in the folder, signed by `issuer` or by itself. The one named
// "server" is good for 127.0.0.1.
void Certify(const std::filesystem::path& folder, const std::string& name,
             const std::string& subject, const std::string& issuer);

}  // namespace accrete
