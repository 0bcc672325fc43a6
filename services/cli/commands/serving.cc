// serve.
#include <pthread.h>

#include <csignal>

#include "services/cli/commands/commands.h"
#include "services/cli/common.h"
#include "services/server/service.h"

namespace accrete::commands {
namespace {

ServiceOptions ServiceOf(const Arguments& arguments) {
  if (arguments.store.empty()) throw BadInput("--store is required");
  ServiceOptions options{
      .store = arguments.store,
      .server = {.listen = arguments.listen,
                 .tls_certificate = arguments.tls_cert,
                 .tls_key = arguments.tls_key,
                 .tls_client_authority = arguments.tls_ca,
                 .access_list = arguments.access,
                 .insecure = arguments.insecure,
                 .cluster_authority = arguments.cluster_ca,
                 .cluster_secret = arguments.cluster_secret},
      .metrics = arguments.metrics,
      .metrics_public = arguments.metrics_public,
      .feed = {arguments.kafka_topics, arguments.skip_expired},
      .cluster = arguments.cluster,
      .dead_letter_topic = arguments.dead_letter_topic,
      .entries_topic = arguments.entries_topic,
      .entries_encoding = EncodingOf(arguments),
  };
  if (!arguments.kafka_brokers.empty() || !arguments.kafka_config.empty() ||
      !arguments.kafka_options.empty() || !arguments.kafka_topics.empty()) {
    options.kafka = KafkaOf(arguments);
  }
  return options;
}

}  // namespace

Exit Serve(const Invocation& call) {
  const ServiceOptions options = ServiceOf(call.arguments);
  // Blocked before any thread starts, so that only this one takes them.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));

  Service service(options);
  const timespec moment{.tv_nsec = 100'000'000};
  while (!service.stopping()) {
    if (sigtimedwait(&signals, nullptr, &moment) > 0) break;
  }
  service.Stop();
  return Exit::kDone;
}

}  // namespace accrete::commands
