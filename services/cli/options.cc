#include "services/cli/options.h"

#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

#include "services/server/grpc/client.h"
#include "services/server/runtime/system.h"

namespace accrete {

Store OpenExisting(const std::string& directory, Store::Mode mode) {
  return {directory, Store::Exists(directory) ? mode : Store::Mode::kRead};
}

bool Connection::UsesServer() const {
  if (store.empty() == server.empty())
    throw BadInput("give either --store DIR or --server HOST:PORT");
  return !server.empty();
}

std::unique_ptr<Client> Connection::Connect() const {
  const char* from_environment = std::getenv("ACCRETE_TOKEN");
  std::string token = from_environment != nullptr ? from_environment : "";
  if (!token_file.empty()) token = ReadSecret(token_file);
  return accrete::Connect({.server = server,
                           .token = token,
                           .tls = tls,
                           .tls_authority = tls_ca,
                           .tls_certificate = tls_cert,
                           .tls_key = tls_key,
                           .timeout = std::chrono::seconds(timeout_seconds)});
}

std::unique_ptr<Backend> Connection::Open(const Progress& progress) const {
  if (given) return given();
  if (UsesServer()) return Connect();
  return OpenLocal(store, progress);
}

std::string SenderOf(const std::string& given) {
  if (!given.empty()) return given;
  const passwd* user = getpwuid(geteuid());
  return user != nullptr ? user->pw_name : fmt::format("uid {}", geteuid());
}

}  // namespace accrete
