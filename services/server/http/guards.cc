#include "services/server/http/guards.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <fmt/core.h>

#include <algorithm>

#include "services/queries/queries.h"
#include "services/server/grpc/call.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

std::string Lower(std::string_view text) { return absl::AsciiStrToLower(std::string(text)); }

bool NamesLoopback(const std::string& host) {
  const bool has_port =
      host.find(':', host.starts_with('[') ? host.find(']') : 0) != std::string::npos;
  try {
    return IsLoopback(has_port ? host : host + ":80");
  } catch (const BadInput&) {
    return false;
  }
}

}  // namespace

std::optional<std::string> TokenIn(const Exchange& exchange) {
  constexpr std::string_view kBasic = "basic ";
  const std::string_view header = exchange.Header("Authorization");
  if (header.empty()) return std::nullopt;
  std::optional<std::string> token = BearerIn(header);
  if (std::string pair; Lower(header).starts_with(kBasic) &&
                        absl::Base64Unescape(std::string(header.substr(kBasic.size())), &pair)) {
    if (const size_t colon = pair.find(':'); colon != std::string::npos)
      token = pair.substr(colon + 1);
  }
  // gRPC could not pass any other on.
  if (token && std::ranges::all_of(*token, [](char c) { return c >= ' ' && c <= '~'; }))
    return token;
  throw Unauthenticated(
      "the Authorization header holds no token; send it as Bearer, or as the password of Basic");
}

void RequireLoopbackHost(const Exchange& exchange) {
  if (const std::string host = Lower(exchange.Header("Host")); !NamesLoopback(host))
    throw Forbidden(
        fmt::format("the host \"{:.100}\" is not this machine; use localhost or 127.0.0.1, or "
                    "serve with --access",
                    host));
}

void RequireOwnOrigin(const Exchange& exchange) {
  const std::string host = Lower(exchange.Header("Host"));
  const std::string origin = Lower(exchange.Header("Origin"));
  const bool foreign = !origin.empty() && origin != "http://" + host && origin != "https://" + host;
  // An image or a script has no origin. A link that a person follows may come from anywhere.
  const std::string_view site = exchange.Header("Sec-Fetch-Site");
  const bool embedded = (site == "cross-site" || site == "same-site") &&
                        exchange.Header("Sec-Fetch-Dest") != "document";
  if (foreign || embedded)
    throw Forbidden("the request comes from another site's page; open the address itself");
}

}  // namespace accrete
