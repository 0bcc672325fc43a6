#include "services/server/grpc/peers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "ledger/base/descriptor.h"
#include "services/server/grpc/channel.h"
#include "services/server/grpc/status.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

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

bool IsFileOfStore(std::string_view name) {
  if (name.starts_with("db/")) name.remove_prefix(3);
  return !name.empty() && name.front() != '.' && std::ranges::all_of(name, [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-';
  });
}

// Writes the files of a snapshot as their pieces come.
class SnapshotFiles {
 public:
  explicit SnapshotFiles(std::filesystem::path directory) : directory_(std::move(directory)) {
    std::filesystem::create_directory(directory_ / "db");
  }

  void Take(const std::string& name, std::string_view piece) {
    if (name != name_ || !file_) Open(name);
    while (!piece.empty()) {
      const ssize_t written = write(file_.number(), piece.data(), piece.size());
      Require(written > 0);
      piece.remove_prefix(static_cast<size_t>(written));
    }
  }

  void Finish() {
    if (file_) Require(fsync(file_.number()) == 0);
    for (const std::filesystem::path& path : {directory_ / "db", directory_})
      Require(fsync(Descriptor(path, O_RDONLY | O_DIRECTORY).number()) == 0);
  }

 private:
  void Open(const std::string& name) {
    if (!IsFileOfStore(name)) throw Failure("it sent a file that is not a store's");
    if (file_) Require(fsync(file_.number()) == 0);
    name_ = name;
    file_ = Descriptor(directory_ / name, O_WRONLY | O_CREAT | O_EXCL);
    Require(static_cast<bool>(file_));
  }

  void Require(bool worked) const {
    if (worked) return;
    throw Failure(fmt::format("cannot write {}: {}", (directory_ / name_).string(),
                              std::generic_category().message(errno)));
  }

  std::filesystem::path directory_;
  std::string name_;
  Descriptor file_;
};

}  // namespace

std::unique_ptr<Stub> StubOfPeer(const ServerOptions& options, const std::string& address) {
  ClientOptions client{.server = address,
                       .tls = !options.tls_key.empty(),
                       .tls_authority = options.cluster_authority};
  // Without an access list, the other node admits only those who have a certificate.
  if (!options.tls_client_authority.empty() && options.access_list.empty()) {
    client.tls_certificate = options.tls_certificate;
    client.tls_key = options.tls_key;
  }
  return std::make_unique<Stub>(ChannelTo(client, Impatient()));
}

void FetchSnapshot(const ServerOptions& options, const std::string& address,
                   const std::filesystem::path& directory, const std::function<bool()>& given_up) {
  const std::unique_ptr<Stub> peer = StubOfPeer(options, address);
  grpc::ClientContext context;
  if (!options.cluster_secret.empty()) {
    context.AddMetadata(kSecretHeader, ReadSecret(options.cluster_secret));
    context.AddMetadata(kOwnCallHeader, "1");
  }
  SnapshotFiles files(directory);
  const auto stream = peer->GetSnapshot(&context, {});
  for (v1::GetSnapshotResponse response; stream->Read(&response);) {
    if (given_up()) throw Failure("the service is stopping");
    files.Take(response.file(), response.piece());
  }
  const grpc::Status status = stream->Finish();
  if (status.error_code() == grpc::UNAUTHENTICATED)
    throw Failure("it does not know this node; give all the same --cluster-secret-file");
  if (!status.ok()) throw Failure(CodeName(status.error_code()) + ": " + status.error_message());
  files.Finish();
}

}  // namespace accrete
