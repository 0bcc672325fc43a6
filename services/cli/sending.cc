// ingest, publish and serve.
#include <fmt/core.h>
#include <pthread.h>

#include <csignal>

#include "services/cli/commands.h"
#include "services/cli/common.h"
#include "services/events/json.h"
#include "services/files/ingest.h"
#include "services/serve/service.h"

namespace accrete::commands {
namespace {

using Batch = std::span<const v1::Event* const>;

constexpr int kPendingShown = 10;

v1::AppendResponse SendToServer(const Arguments& arguments, EventFiles& files,
                                const Progress& progress) {
  if (!arguments.sender.empty()) {
    throw BadInput("a server records the authenticated caller; leave out --sender");
  }
  if (arguments.dry_run && !files.IsOneBatch()) {
    throw BadInput("a dry run on a server takes one batch; use --store, which may be in use");
  }
  const std::unique_ptr<Client> client = ConnectTo(arguments);
  files.Check(Overlay());
  const auto append = [&](Batch events) {
    v1::AppendRequest request;
    request.set_dry_run(arguments.dry_run);
    for (const v1::Event* event : events) *request.add_events() = *event;
    const v1::AppendResponse response = client->Append(request);
    return std::vector(response.receipts().begin(), response.receipts().end());
  };
  ReceiptSum sum;
  uint64_t done = 0;
  try {
    files.ForEachBatch([&](Batch events) {
      for (const v1::Receipt& receipt : append(events)) sum.Add(receipt);
      progress("sending", done += events.size(), files.size());
    });
  } catch (const BadInput& bad) {
    if (done == 0) throw;
    throw Failure(fmt::format("{}\n{} events were stored before that; mend it and send all again",
                              bad.what(), done));
  }
  return RecountPending(sum.Total(), files, append);
}

void PrintReceipt(const Invocation& call, const v1::Receipt& receipt) {
  const bool dry = call.arguments.dry_run;
  call.out << fmt::format(
      "{}: {} {}, {} {}, {}, {} pending; {}at commit {}\n", receipt.basis().book(),
      Counted(receipt.stored(), "event", "events"), dry ? "to store" : "stored",
      Counted(receipt.entries(), "entry", "entries"), dry ? "to post" : "posted",
      Counted(receipt.duplicates(), "duplicate", "duplicates"), receipt.pending_count(),
      dry ? "would be " : "", receipt.basis().commit());
}

void PrintMovements(const Invocation& call, const v1::AppendResponse& response) {
  Sheet table(call.out, call.arguments.format,
              {{"book"}, {"account"}, {"step"}, {"movement", Sheet::Kind::kAmount}});
  for (const v1::Receipt& receipt : response.receipts()) {
    for (const v1::Balance& movement : receipt.movements()) {
      table.Add({receipt.basis().book(), movement.account(), movement.step(), movement.balance()});
    }
  }
  table.Flush();
}

void PrintReceipts(const Invocation& call, const v1::AppendResponse& response) {
  if (PrintedJson(call, response)) return;
  if (call.arguments.format == Format::kTable) {
    for (const v1::Receipt& receipt : response.receipts()) PrintReceipt(call, receipt);
    if (call.arguments.dry_run) call.out << "Nothing was stored.\n\n";
  }
  if (call.arguments.dry_run) return PrintMovements(call, response);
  if (call.arguments.format != Format::kCsv) return;
  Sheet table(
      call.out, Format::kCsv,
      {{"book"}, {"commit"}, {"hash"}, {"stored"}, {"duplicates"}, {"entries"}, {"pending"}});
  for (const v1::Receipt& r : response.receipts()) {
    table.Add({r.basis().book(), std::to_string(r.basis().commit()), r.basis().hash(),
               std::to_string(r.stored()), std::to_string(r.duplicates()),
               std::to_string(r.entries()), std::to_string(r.pending_count())});
  }
  table.Flush();
}

Exit ReportPending(const Invocation& call, const v1::AppendResponse& response) {
  Exit exit = Exit::kDone;
  if (response.receipts().empty()) call.err << "warning: there are no events in the input\n";
  for (const v1::Receipt& receipt : response.receipts()) {
    for (const std::string& warning : receipt.warnings())
      call.err << "warning: " << warning << '\n';
    for (int i = 0; i < std::min(receipt.pending_size(), kPendingShown); ++i) {
      const v1::PendingEvent& pending = receipt.pending(i);
      call.err << fmt::format("pending: {} ({}): {}\n", NameOf(pending.event()), pending.subject(),
                              pending.reason());
    }
    if (receipt.pending_size() > kPendingShown) call.err << "`accrete pending` lists the rest.\n";
    if (receipt.pending_count() > 0) exit = Exit::kPending;
  }
  return exit;
}

// Bad lines are printed bare, so that editors can jump to them.
Exit WithFiles(const Invocation& call, const std::function<Exit(EventFiles&)>& work) {
  try {
    EventFiles files(call.arguments.files);
    return work(files);
  } catch (const BadLines& bad) {
    call.err << bad.what() << "\naccrete: nothing was stored\n";
    return Exit::kBadInput;
  }
}

KafkaSettings KafkaOf(const Arguments& arguments) {
  return {arguments.kafka_brokers, arguments.kafka_config, arguments.kafka_options};
}

Encoding EncodingOf(const Arguments& arguments) {
  if (arguments.encoding == "json") return Encoding::kJson;
  if (arguments.encoding == "protobuf") return Encoding::kProtobuf;
  throw BadInput("the encoding " + arguments.encoding + " is unknown; use protobuf or json");
}

ServiceOptions ServiceOf(const Arguments& arguments) {
  ServiceOptions options{
      .store = arguments.store,
      .server = {.listen = arguments.listen,
                 .tls_certificate = arguments.tls_cert,
                 .tls_key = arguments.tls_key,
                 .tls_client_authority = arguments.tls_ca,
                 .access_list = arguments.access,
                 .insecure = arguments.insecure},
      .metrics = arguments.metrics,
      .metrics_public = arguments.metrics_public,
      .feed = {arguments.kafka_topics, arguments.skip_expired},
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

Exit Ingest(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  const bool remote = UsesServer(arguments);
  return WithFiles(call, [&](EventFiles& files) {
    v1::AppendResponse response;
    {
      ProgressLine progress(call);
      response =
          remote ? SendToServer(arguments, files, progress.callback())
                 : accrete::Ingest(arguments.store, files,
                                   {SenderOf(arguments), arguments.dry_run, progress.callback()});
    }
    PrintReceipts(call, response);
    return ReportPending(call, response);
  });
}

Exit Publish(const Invocation& call) {
  const Encoding encoding = EncodingOf(call.arguments);
  const KafkaSettings settings = KafkaOf(call.arguments);
  return WithFiles(call, [&](EventFiles& files) {
    files.Check(Overlay());
    Producer producer(settings);
    files.ForEachBatch([&](Batch events) {
      for (const v1::Event* event : events) {
        producer.Send(call.arguments.topic, event->book(),
                      encoding == Encoding::kJson ? ToJson(*event) : event->SerializeAsString());
      }
    });
    producer.Flush();
    call.out << fmt::format("{} sent to {}\n", Counted(files.size(), "event", "events"),
                            call.arguments.topic);
    return Exit::kDone;
  });
}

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
