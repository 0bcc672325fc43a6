// serve, open and resume.
#include <pthread.h>

#include <csignal>

#include "ledger/base/parallel.h"
#include "ledger/base/printable.h"
#include "services/cli/checkpoint_files.h"
#include "services/cli/commands/commands.h"
#include "services/cli/served_commands.h"
#include "services/server/grpc/client.h"
#include "services/server/http/store_desk.h"
#include "services/server/runtime/system.h"
#include "services/server/service.h"

namespace accrete::commands {
namespace {

// Made before any thread starts, so that only this one takes them.
class StopSignals {
 public:
  StopSignals() {
    sigemptyset(&signals_);
    sigaddset(&signals_, SIGTERM);
    sigaddset(&signals_, SIGINT);
    pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  }

  void Await(const std::function<bool()>& or_until) const {
    const timespec moment{.tv_nsec = 100'000'000};
    while (!or_until()) {
      if (sigtimedwait(&signals_, nullptr, &moment) > 0) break;
    }
  }

 private:
  sigset_t signals_{};
};

struct OpenCommand : Command {
  std::string store;
  std::string address = "127.0.0.1:0";

  void Declare(Flags& flags) override {
    flags.Name("open", "Explore a store in a browser or a spreadsheet, read-only")
        .Example("--store books")
        .Example("--store books --http 127.0.0.1:7080")
        .Store(store)
        .Required()
        .Narrowing("--http", address, "HOST:PORT", "On loopback; port 0 takes a free one");
  }

  [[nodiscard]] bool Finishes() const override { return false; }

  [[nodiscard]] Exit Run(const Console& console) const override {
    if (!IsLoopback(address))
      throw BadInput(
          address +
          " is open to other machines; use `accrete serve --http`, which has TLS and rights");
    const StopSignals signals;
    StoreDesk desk(store);
    const Site site({.http = address}, desk, RunServedCommand, nullptr);
    console.out << site.url() << std::endl;
    console.err << "Open that address in a browser. Ctrl-C stops it." << std::endl;
    signals.Await([] { return false; });
    return Exit::kDone;
  }
};

struct ServeCommand : Command {
  std::string config;
  std::string store;
  std::string signing_key;
  std::string checkpoints;
  ServiceOptions service;
  KafkaFlags kafka;
  std::string encoding = "protobuf";
  // Zero: one for each core.
  size_t threads = 0;

  void Declare(Flags& flags) override {
    flags.Name("serve", "Run as a service, on gRPC, HTTP and Kafka")
        .Example("--store books --listen 127.0.0.1:7017")
        .Example("--config /etc/accrete/accrete.conf")
        .Narrowing("--config", config, "FILE", "Any of these options, as NAME = VALUE a line")
        .Store(store)
        .Threads(threads)
        .WorkLimit(service.work_limit)
        .Value("--listen", service.server.listen, "HOST:PORT", "For gRPC; port 0 takes a free one")
        .Narrowing("--http", service.server.http, "HOST:PORT",
                   "Also serve the explorer and the queries here")
        .Value("--tls-cert", service.server.tls_certificate, "FILE",
               "The server's certificate chain")
        .Value("--tls-key", service.server.tls_key, "FILE", "Its private key")
        .Narrowing("--tls-client-ca", service.server.tls_client_authority, "FILE",
                   "The authority of client certificates")
        .Narrowing("--access", service.server.access_list, "FILE",
                   "The callers and their rights, in JSON")
        .Switch("--insecure", service.server.insecure,
                "Listen beyond loopback without TLS and authentication")
        .Signing(signing_key, checkpoints)
        .Value("--metrics", service.metrics, "IP:PORT", "Serve Prometheus metrics here")
        .Switch("--metrics-public", service.metrics_public,
                "Allow that address to be beyond loopback")
        .Kafka(kafka)
        .Values("--kafka-topics", service.feed.topics, "LIST", "The topics to consume")
        .CommaSeparated()
        .Value("--kafka-dead-letter-topic", service.dead_letter_topic, "NAME",
               "For refused messages")
        .Value("--kafka-entries-topic", service.entries_topic, "NAME",
               "For posted entries; '' for none")
        .Value("--kafka-entries-encoding", encoding, "protobuf|json", "Of those entries")
        .Switch("--kafka-skip-expired", service.feed.skip_expired,
                "Accept a loss of messages without stopping")
        .Narrowing("--cluster", service.cluster.name, "NAME",
                   "Share the books with the nodes of this name")
        .Narrowing("--kafka-commits-topic", service.cluster.commits_topic, "NAME",
                   "Where a cluster keeps its commits")
        .Narrowing("--advertise", service.cluster.advertise, "HOST:PORT",
                   "Where other nodes reach this one")
        .Switch("--no-standby", service.cluster.no_standby,
                "Keep only the books of this node's own partitions")
        .Narrowing("--cluster-tls-ca", service.server.cluster_authority, "FILE",
                   "The authority of their certificates")
        .Narrowing("--cluster-secret-file", service.server.cluster_secret, "FILE",
                   "By which the nodes know each other");
  }

  [[nodiscard]] bool Finishes() const override { return false; }

  [[nodiscard]] Exit Run(const Console& /*console*/) const override {
    const ThreadLimit limit(threads);
    const ServiceOptions options = Options();
    const StopSignals signals;
    Service running(options);
    signals.Await([&] { return running.stopping(); });
    running.Stop();
    return Exit::kDone;
  }

  [[nodiscard]] ServiceOptions Options() const {
    if (store.empty()) throw BadInput("--store is required");
    ServiceOptions options = service;
    options.store = store;
    options.commands = RunServedCommand;
    options.checkpoints = checkpoints;
    options.interrupted = [] {
      sigset_t pending;
      sigpending(&pending);
      return sigismember(&pending, SIGTERM) == 1 || sigismember(&pending, SIGINT) == 1;
    };
    if (!signing_key.empty()) options.server.signing_key = SigningKeyIn(signing_key);
    options.entries_encoding = EncodingNamed(encoding);
    if (!kafka.brokers.empty() || !kafka.config.empty() || !kafka.options.empty() ||
        !service.feed.topics.empty())
      options.kafka.emplace(kafka.brokers, kafka.config, kafka.options);
    return options;
  }
};

struct ResumeCommand : Command {
  Connection connection;

  void Declare(Flags& flags) override {
    flags.Name("resume", "Go on after a Kafka topic lost messages or was replaced")
        .Example("--store books")
        .Example("--server 127.0.0.1:7017")
        .StoreOrServer(connection);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const std::vector<Resumed> resumed = connection.UsesServer() ? AskServer() : ChangeStore();
    for (const auto& [partition, reason] : resumed) {
      console.out << "Topic " << partition.first << " partition " << partition.second
                  << " will be read from its start. It had stopped for this: " << Printable(reason)
                  << "\n";
    }
    if (resumed.empty()) console.out << "Nothing has stopped.\n";
    return Exit::kDone;
  }

  [[nodiscard]] std::vector<Resumed> AskServer() const {
    const v1::ResumeFeedsResponse response = connection.Connect()->ResumeFeeds();
    std::vector<Resumed> resumed;
    for (const v1::ResumedFeed& feed : response.feeds())
      resumed.push_back({{feed.topic(), feed.partition()}, feed.reason()});
    return resumed;
  }

  [[nodiscard]] std::vector<Resumed> ChangeStore() const {
    Store store = OpenExisting(connection.store, Store::Mode::kWrite);
    std::vector<Resumed> resumed;
    {
      const std::unique_ptr<View> view = store.Snapshot();
      Overlay changes(view.get());
      resumed = ResumeCommits(changes);
      if (resumed.empty()) {
        resumed = ResumeInputs(changes, [](int32_t) { return true; });
        // Its next owner would have the position from the commits topic.
        if (!resumed.empty() && IsShared(*view))
          throw BadInput("the store belongs to a cluster; give a running node as --server");
      }
      store.Write(changes);
    }
    store.Close();
    return resumed;
  }
};

}  // namespace

std::unique_ptr<Command> Serve() { return std::make_unique<ServeCommand>(); }
std::unique_ptr<Command> Open() { return std::make_unique<OpenCommand>(); }
std::unique_ptr<Command> Resume() { return std::make_unique<ResumeCommand>(); }

}  // namespace accrete::commands
