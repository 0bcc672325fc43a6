#include "services/server/grpc/router.h"

#include <grpc/grpc_security_constants.h>

#include <charconv>
#include <chrono>
#include <condition_variable>
#include <thread>

#include "ledger/log/sha256.h"
#include "services/server/grpc/status.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

constexpr std::chrono::seconds kLongestWaitForOwner(30);
// Longer than it takes to find that a node does not answer.
constexpr std::chrono::seconds kShortestService(10);

// The headers of a call that is passed on.
constexpr const char* kShard = "accrete-partition";
constexpr const char* kRehearsal = "accrete-rehearsal";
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
  if (auto token = BearerIn({header->second.data(), header->second.size()})) return token;
  throw Unauthenticated("the authorization header is not \"Bearer TOKEN\"; write it so");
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

std::filesystem::file_time_type LastRenewalOf(const ServerOptions& options) {
  auto last = std::filesystem::file_time_type::min();
  for (const std::string* path :
       {&options.tls_certificate, &options.tls_key, &options.cluster_authority}) {
    std::error_code absent;
    if (!path->empty()) last = std::max(last, std::filesystem::last_write_time(*path, absent));
  }
  return last;
}

void CancelIfGivenUp(const std::stop_token& stop, const Call& call, grpc::ClientContext& onward) {
  std::mutex mutex;
  std::condition_variable_any stopped;
  std::unique_lock lock(mutex);
  while (!stop.stop_requested() && !call.given_up())
    stopped.wait_for(lock, stop, std::chrono::milliseconds(50), [] { return false; });
  if (!stop.stop_requested()) onward.TryCancel();
}

}  // namespace

void Call::RequireWanted() const {
  if (given_up()) throw Abandoned();
}

std::optional<std::string> BearerIn(std::string_view authorization) {
  constexpr std::string_view kScheme = "Bearer ";
  if (!authorization.starts_with(kScheme) && !authorization.starts_with("bearer "))
    return std::nullopt;
  return std::string(authorization.substr(kScheme.size()));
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
  Call call{&context, [&context] { return context.IsCancelled(); }, TokenOf(context),
            CertificateNamesOf(context)};
  if (!secret_.empty() && !Headers(context, kOwnCallHeader).empty()) {
    RequireSecret(context);
    call.caller = Access::OfNode();
    return call;
  }
  if (const auto shard = Headers(context, kShard); !shard.empty()) {
    int32_t number = -1;
    std::from_chars(shard[0].data(), shard[0].data() + shard[0].size(), number);
    if (number < 0 || number >= ownership_.shards())
      throw BadInput("the call was passed on by a node of another cluster");
    call.forwarded_for = number;
    call.rehearsal = !Headers(context, kRehearsal).empty();
    if (!secret_.empty()) {
      RequireSecret(context);
      call.certificate_names = Headers(context, kCertificate);
    }
  }
  call.caller = access_.Identify(call.token, call.certificate_names);
  return call;
}

void Router::RequireSecret(const grpc::ServerContext& context) const {
  const std::vector<std::string> sent = Headers(context, kSecretHeader);
  if (sent.empty() || Sha256().Add(sent[0]).Finish() != Sha256().Add(secret_).Finish())
    throw Unauthenticated(
        "the node that made the call has another --cluster-secret-file; give all the same");
}

void Router::Route(const Call& call, int32_t shard, const std::function<void()>& here,
                   const There& there) const {
  using Clock = std::chrono::steady_clock;
  std::optional<Clock::time_point> lost_at;
  while (true) {
    const Clock::time_point start = Clock::now();
    try {
      if (ownership_.TermOf(shard) != 0) return here();
      const std::string address = call.forwarded_for ? "" : ownership_.OwnerOf(shard);
      if (address.empty()) throw NotOwner(shard, ownership_.TroubleWith(shard));
      const grpc::Status status = Forward(call, shard, address, there);
      // A server that is shutting down cancels the calls that reach it just then.
      if (status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED)
        throw NotOwner(shard, address + " says: " + status.error_message());
      return Relay(status);
    } catch (const NotOwner&) {
      // A stream may have been served for days.
      if (!lost_at || Clock::now() - start > kShortestService) lost_at = Clock::now();
      if (call.forwarded_for || shutdown_.requested() ||
          Clock::now() - *lost_at > kLongestWaitForOwner)
        throw;
    }
    call.RequireWanted();
    const Place place(waiting_);
    shutdown_.Sleep(std::chrono::milliseconds(100));
  }
}

grpc::Status Router::Forward(const Call& call, int32_t shard, const std::string& address,
                             const There& there) const {
  const Place place(passed_on_);
  Stub& peer = *peers_.Get({address, LastRenewalOf(options_)},
                           [&] { return StubOfPeer(options_, address); });
  const std::unique_ptr<grpc::ClientContext> context =
      call.context != nullptr ? grpc::ClientContext::FromServerContext(*call.context)
                              : std::make_unique<grpc::ClientContext>();
  // Only gRPC passes on by itself that a caller has left.
  std::jthread watch;
  if (call.context == nullptr)
    watch = std::jthread(CancelIfGivenUp, std::cref(call), std::ref(*context));
  context->AddMetadata(kShard, std::to_string(shard));
  if (call.rehearsal) context->AddMetadata(kRehearsal, "1");
  if (call.token) context->AddMetadata("authorization", "Bearer " + *call.token);
  if (!secret_.empty()) context->AddMetadata(kSecretHeader, secret_);
  for (const std::string& name : call.certificate_names) context->AddMetadata(kCertificate, name);
  return there(peer, *context);
}

}  // namespace accrete
