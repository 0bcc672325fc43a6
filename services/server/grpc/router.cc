#include "services/server/grpc/router.h"

#include <grpc/grpc_security_constants.h>

#include <charconv>
#include <chrono>

#include "ledger/log/sha256.h"
#include "services/server/grpc/channel.h"
#include "services/server/grpc/status.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

constexpr std::chrono::seconds kLongestWaitForOwner(30);

// The headers of a call that is passed on.
constexpr const char* kShard = "accrete-partition";
constexpr const char* kRehearsal = "accrete-rehearsal";
constexpr const char* kSecret = "accrete-secret-bin";
constexpr const char* kCertificate = "accrete-certificate-bin";

std::vector<std::string> Headers(const grpc::ServerContext& call, const char* name) {
  std::vector<std::string> values;
  for (auto [at, end] = call.client_metadata().equal_range(name); at != end; ++at)
    values.emplace_back(at->second.data(), at->second.size());
  return values;
}

std::optional<std::string> TokenOf(const grpc::ServerContext& call) {
  const auto header = call.client_metadata().find("authorization");
  if (header == call.client_metadata().end()) return std::nullopt;
  const std::string value(header->second.data(), header->second.size());
  const bool bearer = value.starts_with("Bearer ") || value.starts_with("bearer ");
  if (!bearer)
    throw Unauthenticated("the authorization header is not \"Bearer TOKEN\"; write it so");
  return value.substr(value.find(' ') + 1);
}

std::vector<std::string> CertificateNamesOf(const grpc::ServerContext& call) {
  std::vector<std::string> names;
  const auto authentication = call.auth_context();
  if (!authentication) return names;
  for (const char* property : {GRPC_X509_CN_PROPERTY_NAME, GRPC_X509_SAN_PROPERTY_NAME}) {
    for (const grpc::string_ref& name : authentication->FindPropertyValues(property)) {
      names.emplace_back(name.data(), name.size());
    }
  }
  return names;
}

// A node that has stalled stops answering pings, and the call then fails instead of hanging.
grpc::ChannelArguments Impatient() {
  grpc::ChannelArguments arguments;
  for (const char* name : {GRPC_ARG_KEEPALIVE_TIME_MS, GRPC_ARG_KEEPALIVE_TIMEOUT_MS,
                           GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, GRPC_ARG_MAX_RECONNECT_BACKOFF_MS})
    arguments.SetInt(name, 3'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return arguments;
}

}  // namespace

void Call::RequireWanted() const {
  if (context.IsCancelled()) throw Abandoned();
}

Router::Router(const ServerOptions& options, const Ownership& ownership, const Shutdown& shutdown)
    : options_(options),
      ownership_(ownership),
      shutdown_(shutdown),
      access_(options.access_list.empty() ? Access() : Access(options.access_list)),
      secret_(options.cluster_secret.empty() ? "" : ReadSecret(options.cluster_secret)) {}

// A token is passed on as it came. A certificate cannot be, so the cluster's secret vouches for its
// names.
Call Router::Identify(const grpc::ServerContext& context) const {
  Call call{context, TokenOf(context), CertificateNamesOf(context)};
  if (const auto shard = Headers(context, kShard); !shard.empty()) {
    int32_t number = -1;
    std::from_chars(shard[0].data(), shard[0].data() + shard[0].size(), number);
    if (number < 0 || number >= ownership_.shards())
      throw BadInput("the call was passed on by a node of another cluster");
    call.forwarded_for = number;
    call.rehearsal = !Headers(context, kRehearsal).empty();
    if (!secret_.empty()) {
      const std::vector<std::string> sent = Headers(context, kSecret);
      if (sent.empty() || Sha256().Add(sent[0]).Finish() != Sha256().Add(secret_).Finish())
        throw Unauthenticated(
            "the node that passed the call on has another --cluster-secret-file; give all the "
            "same");
      call.certificate_names = Headers(context, kCertificate);
    }
  }
  call.caller = access_.Identify(call.token, call.certificate_names);
  return call;
}

void Router::Route(const Call& call, int32_t shard, const std::function<void()>& here,
                   const There& there) const {
  const auto limit = std::chrono::steady_clock::now() + kLongestWaitForOwner;
  while (true) {
    try {
      if (ownership_.TermOf(shard) != 0) return here();
      const std::string address = call.forwarded_for ? "" : ownership_.OwnerOf(shard);
      if (address.empty()) throw NotOwner(shard);
      const grpc::Status status = Forward(call, shard, address, there);
      if (status.error_code() == grpc::UNAVAILABLE)
        throw NotOwner(shard, address + " says: " + status.error_message());
      return Relay(status);
    } catch (const NotOwner&) {
      if (call.forwarded_for || shutdown_.requested() || std::chrono::steady_clock::now() > limit)
        throw;
    }
    call.RequireWanted();
    shutdown_.Sleep(std::chrono::milliseconds(100));
  }
}

grpc::Status Router::Forward(const Call& call, int32_t shard, const std::string& address,
                             const There& there) const {
  Stub& peer = *peers_.Get(address, [&] {
    ClientOptions client{.server = address,
                         .tls = !options_.tls_key.empty(),
                         .tls_authority = options_.cluster_authority};
    // Without an access list, the other node admits only those who have a certificate.
    if (!options_.tls_client_authority.empty() && options_.access_list.empty()) {
      client.tls_certificate = options_.tls_certificate;
      client.tls_key = options_.tls_key;
    }
    return std::make_unique<Stub>(ChannelTo(client, Impatient()));
  });
  const std::unique_ptr<grpc::ClientContext> context =
      grpc::ClientContext::FromServerContext(call.context);
  context->AddMetadata(kShard, std::to_string(shard));
  if (call.rehearsal) context->AddMetadata(kRehearsal, "1");
  if (call.token) context->AddMetadata("authorization", "Bearer " + *call.token);
  if (!secret_.empty()) context->AddMetadata(kSecret, secret_);
  for (const std::string& name : call.certificate_names) context->AddMetadata(kCertificate, name);
  return there(peer, *context);
}

}  // namespace accrete
