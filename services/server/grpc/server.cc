#include "services/server/grpc/server.h"

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>

#include <chrono>

#include <openssl/err.h>
#include <openssl/ssl.h>
#include "health.pb.h"
#include "services/server/grpc/ledger_service.h"
#include "services/server/runtime/log.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

// Above the sum of the limits on calls of each kind, so that those speak first.
constexpr int kMaxThreads = 1024;
constexpr size_t kMaxTransportBytes = size_t{512} << 20U;
constexpr std::chrono::seconds kGrace(5);

// gRPC would listen, and then fail every handshake.
bool KeyFitsCertificate(const ServerOptions& options) {
  const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> tls(SSL_CTX_new(TLS_server_method()),
                                                         SSL_CTX_free);
  // Otherwise OpenSSL would ask at the terminal for the password of a key.
  SSL_CTX_set_default_passwd_cb(tls.get(), [](char*, int, int, void*) { return 0; });
  const bool fits =
      SSL_CTX_use_certificate_chain_file(tls.get(), options.tls_certificate.c_str()) == 1 &&
      SSL_CTX_use_PrivateKey_file(tls.get(), options.tls_key.c_str(), SSL_FILETYPE_PEM) == 1 &&
      SSL_CTX_check_private_key(tls.get()) == 1;
  ERR_clear_error();
  return fits;
}

// The files are read again and again, so a certificate can be renewed while the server runs.
std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const ServerOptions& options) {
  if (options.tls_certificate.empty()) return grpc::InsecureServerCredentials();
  constexpr unsigned kSecondsBetweenReads = 2;
  grpc::experimental::TlsServerCredentialsOptions tls(
      std::make_shared<grpc::experimental::FileWatcherCertificateProvider>(
          options.tls_key, options.tls_certificate, options.tls_client_authority,
          kSecondsBetweenReads));
  tls.watch_identity_key_cert_pairs();
  tls.set_cert_request_type(GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  if (!options.tls_client_authority.empty()) {
    tls.watch_root_certs();
    // With an access list, some callers may come with a token instead.
    tls.set_cert_request_type(options.access_list.empty()
                                  ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                                  : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  }
  return grpc::experimental::TlsServerCredentials(tls);
}

}  // namespace

void ServerOptions::Check() const {
  if (tls_certificate.empty() != tls_key.empty() ||
      (!tls_client_authority.empty() && tls_key.empty())) {
    throw BadInput("TLS needs both --tls-cert and --tls-key; give them");
  }
  const bool guarded = !tls_key.empty() && (!access_list.empty() || !tls_client_authority.empty());
  for (const std::string& address : {listen, http.empty() ? listen : http}) {
    if (IsLoopback(address) || guarded || insecure) continue;
    throw BadInput(address +
                   " is open to other machines; add --tls-cert and --tls-key with --access or "
                   "--tls-client-ca, or accept the risk with --insecure");
  }
  if (!access_list.empty()) Access{access_list};
  if (!cluster_secret.empty()) ReadSecret(cluster_secret);
  for (const std::string* path :
       {&tls_certificate, &tls_key, &tls_client_authority, &cluster_authority}) {
    if (!path->empty() && ReadSmallFile(*path).find("-----BEGIN") == std::string::npos) {
      throw BadInput(*path + " is not in PEM form; convert it with openssl");
    }
  }
  if (!tls_key.empty() && !KeyFitsCertificate(*this)) {
    throw BadInput(tls_key + " is not the key of " + tls_certificate +
                   ", or has a password; check --tls-key and --tls-cert");
  }
}

struct Server::Impl {
  Impl(const ServerOptions& options, Writer& writer, Metrics& metrics, const Shutdown& shutdown)
      : router(options, writer.ownership(), shutdown),
        service(writer, router, metrics, shutdown, options.signing_key) {}

  Router router;
  LedgerService service;
  std::unique_ptr<grpc::Server> server;
  std::string address;
};

Server::Server(const ServerOptions& options, Writer& writer, Metrics& metrics,
               const Shutdown& shutdown)
    : impl_(std::make_unique<Impl>(options, writer, metrics, shutdown)) {
  options.Check();
  gpr_set_log_function([](gpr_log_func_args* line) {
    LogLine(Level::kWarning, "grpc", {{"detail", line->message}});
  });
  google::protobuf::SetLogHandler([](auto, const char*, int, const std::string& message) {
    LogLine(Level::kWarning, "protobuf", {{"detail", message}});
  });
  grpc::EnableDefaultHealthCheckService(true);
  // Using it keeps the linker from dropping it, and so lets reflection find it.
  grpc::health::v1::HealthCheckRequest::descriptor();
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddListeningPort(options.listen, CredentialsOf(options), &port);
  // Otherwise a second server could share the port unnoticed.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Other nodes ping while they wait.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 1'000);
  // A client that has vanished would otherwise keep its stream for hours.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.SetMaxReceiveMessageSize(LedgerService::kMaxRequestBytes);
  builder.SetResourceQuota(
      grpc::ResourceQuota().SetMaxThreads(kMaxThreads).Resize(kMaxTransportBytes));
  builder.RegisterService(&impl_->service);
  impl_->server = builder.BuildAndStart();
  if (!impl_->server || port == 0) {
    throw Failure("cannot listen on " + options.listen + "; check that the port is free");
  }
  impl_->server->GetHealthCheckService()->SetServingStatus(v1::LedgerService::service_full_name(),
                                                           true);
  impl_->address = options.listen.substr(0, options.listen.rfind(':') + 1) + std::to_string(port);
}

Server::~Server() {
  impl_->server->GetHealthCheckService()->Shutdown();
  impl_->server->Shutdown(std::chrono::system_clock::now() + kGrace);
}

const std::string& Server::address() const { return impl_->address; }

Desk& Server::desk() { return impl_->service; }

}  // namespace accrete
