// ingest and publish.
#include <fmt/core.h>

#include "ledger/base/parallel.h"
#include "ledger/base/printable.h"
#include "services/audit/lock_signer.h"
#include "services/cli/checkpoint_files.h"
#include "services/cli/commands/commands.h"
#include "services/cli/documents/plain_text.h"
#include "services/cli/event_input.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/events/json.h"
#include "services/ingest/ingest.h"
#include "services/queries/backend.h"
#include "services/server/grpc/client.h"
#include "services/server/kafka/producer.h"

namespace accrete::commands {
namespace {

using Batch = std::span<const WireEvent>;

constexpr int kPendingShown = 10;

void PrintReceipt(const Console& console, bool dry, const v1::Receipt& receipt) {
  const uint64_t earlier = receipt.made_pending_count();
  console.out << fmt::format(
      "{}: {} {}, {} {}, {}, {} pending{}; {}at commit {}\n", receipt.basis().book(),
      Counted(receipt.stored(), "event", "events"), dry ? "to store" : "stored",
      Counted(receipt.entries(), "entry", "entries"), dry ? "to post" : "posted",
      Counted(receipt.duplicates(), "duplicate", "duplicates"), receipt.pending_count() + earlier,
      earlier > 0 ? fmt::format(", of which {} sent earlier", earlier) : "", dry ? "would be " : "",
      receipt.basis().commit());
}

void PrintMovements(const Console& console, Format format, const v1::AppendResponse& response) {
  Sheet table(console.out, format,
              {{"book"}, {"account"}, {"step"}, {"movement", Sheet::Kind::kAmount}});
  for (const v1::Receipt& receipt : response.receipts()) {
    for (const v1::Balance& movement : receipt.movements()) {
      table.Add({receipt.basis().book(), movement.account(), movement.step(), movement.balance()});
    }
  }
  table.Flush();
}

void PrintReceipts(const Console& console, Format format, bool dry_run,
                   const v1::AppendResponse& response) {
  if (PrintedJson(console, format, response)) return;
  if (format == Format::kTable) {
    for (const v1::Receipt& receipt : response.receipts()) PrintReceipt(console, dry_run, receipt);
    if (dry_run) console.out << "Nothing was stored.\n\n";
  }
  if (dry_run) return PrintMovements(console, format, response);
  if (format != Format::kCsv) return;
  Sheet table(console.out, Format::kCsv,
              {{"book"},
               {"commit"},
               {"hash"},
               {"stored"},
               {"duplicates"},
               {"entries"},
               {"pending"},
               {"made_pending"}});
  for (const v1::Receipt& r : response.receipts()) {
    table.Add({r.basis().book(), std::to_string(r.basis().commit()), r.basis().hash(),
               std::to_string(r.stored()), std::to_string(r.duplicates()),
               std::to_string(r.entries()), std::to_string(r.pending_count()),
               std::to_string(r.made_pending_count())});
  }
  table.Flush();
}

void PrintPending(const Console& console, std::string_view label,
                  const google::protobuf::RepeatedPtrField<v1::PendingEvent>& events) {
  for (int i = 0; i < std::min(events.size(), kPendingShown); ++i) {
    console.err << Printable(fmt::format("{}: {} ({}): {}\n", label, NameOf(events[i].event()),
                                         events[i].subject(), events[i].reason()));
  }
  if (events.size() > kPendingShown) console.err << "`accrete pending` lists the rest.\n";
}

void PrintWarnings(const Console& console, const EventFiles& files,
                   const v1::AppendResponse& response) {
  if (response.receipts().empty()) console.err << "warning: there are no events in the input\n";
  for (const std::string& warning : files.Placed(response))
    console.err << "warning: " << Printable(warning) << '\n';
  for (const v1::Receipt& receipt : response.receipts()) {
    if (receipt.finding_count() > static_cast<uint64_t>(receipt.findings_size()))
      console.err << "`accrete checks` lists the rest.\n";
  }
}

Exit ReportPending(const Console& console, const v1::AppendResponse& response) {
  Exit exit = Exit::kDone;
  for (const v1::Receipt& receipt : response.receipts()) {
    PrintPending(console, "pending", receipt.pending());
    PrintPending(console, "now pending", receipt.made_pending());
    if (receipt.pending_count() + receipt.made_pending_count() > 0) exit = Exit::kPending;
  }
  return exit;
}

void DropWhatIsMended(Backend& server, v1::Receipt& receipt) {
  v1::ListChecksRequest request;
  request.mutable_knowledge()->set_book(receipt.basis().book());
  request.mutable_knowledge()->set_commit(receipt.basis().commit());
  try {
    const v1::ListChecksResponse open = server.Ask(request);
    KeepOpenFindings(receipt, {open.findings().begin(), open.findings().end()});
  } catch (const Failure&) {
    return;  // The caller may not read the book, and keeps every warning.
  }
}

struct EventInput {
  std::vector<std::string> files;
  std::string book;
  TableOptions tables;
};

// Bad lines are printed bare, so that editors can jump to them.
Exit WithFiles(const Console& console, const EventInput& input, const Connection& connection,
               const std::function<Exit(EventFiles&)>& work) {
  try {
    EventFiles files(input.files,
                     {input.tables, input.book, [&] { return SettingOf(connection); }});
    for (const std::string& warning : files.warnings())
      console.err << "warning: " << Printable(warning) << '\n';
    return work(files);
  } catch (const BadLines& bad) {
    console.err << Printable(bad.what()) << "\naccrete: nothing was stored\n";
    return Exit::kBadInput;
  }
}

struct IngestCommand : Command {
  EventInput input;
  Connection connection;
  std::string sender;
  std::string signing_key;
  std::string checkpoints;
  Format format = Format::kTable;
  bool dry_run = false;
  bool strict = false;
  uint64_t work_limit = kUsualWorkLimit;
  // Zero: one for each core.
  size_t threads = 0;

  void Declare(Flags& flags) override {
    flags.Name("ingest", "Store events, and post what they cause")
        .Example("--store books events.jsonl")
        .Example("--store books --kind premium_received --column \"Sum paid=amount\" march.xlsx")
        .Files(input.files, input.book, input.tables)
        .StoreOrServer(connection)
        .Sender(sender)
        .Formats(format)
        .Threads(threads)
        .WorkLimit(work_limit)
        .Signing(signing_key, checkpoints)
        .Switch("--dry-run", dry_run, "Show what would be booked, and store nothing")
        .Switch("--strict", strict, "Refuse files that draw a warning, and store nothing");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const ThreadLimit limit(threads);
    const bool remote = connection.UsesServer();
    std::optional<LockSigner> signer = Signer();
    return WithFiles(console, input, connection, [&](EventFiles& files) {
      if (strict && !files.warnings().empty())
        throw BadLines("--strict refuses what draws a warning");
      const v1::AppendResponse response =
          remote
              ? SendToServer(files, console.progress)
              : accrete::Ingest(connection.store, files,
                                {SenderOf(sender), dry_run, console.progress, strict, work_limit});
      PrintReceipts(console, format, dry_run, response);
      PrintWarnings(console, files, response);
      if (signer && !dry_run) SignLocks(console, *signer);
      return ReportPending(console, response);
    });
  }

  [[nodiscard]] std::optional<LockSigner> Signer() const {
    if (signing_key.empty() && checkpoints.empty()) return std::nullopt;
    if (connection.UsesServer())
      throw BadInput("a server signs its own locks; give --signing-key to `accrete serve`");
    if (signing_key.empty() || checkpoints.empty())
      throw BadInput("--signing-key and --checkpoints go together; give both");
    return LockSigner(SigningKeyIn(signing_key), checkpoints);
  }

  void SignLocks(const Console& console, LockSigner& signer) const {
    const Store store(connection.store, Store::Mode::kRead);
    try {
      const std::unique_ptr<View> view = store.Snapshot();
      for (const BookId& book : ListBooks(*view)) {
        for (const v1::Checkpoint& made : signer.SignNew(*view, book))
          console.err << "signed a lock: " << signer.PathOf(made.basis()).string() << '\n';
      }
    } catch (const std::runtime_error& failure) {
      throw Failure(fmt::format("{}\nthe events are stored; mend that, and run this again to sign",
                                failure.what()));
    }
  }

  [[nodiscard]] v1::AppendResponse SendToServer(EventFiles& files, const Progress& progress) const {
    if (!sender.empty()) {
      throw BadInput("a server records the authenticated caller; leave out --sender");
    }
    if (work_limit != kUsualWorkLimit)
      throw BadInput("a server has its own limit; give --work-limit to `accrete serve`");
    if (dry_run && !files.IsOneBatch()) {
      throw BadInput("a dry run on a server takes one batch; use --store, which may be in use");
    }
    if (strict && !files.IsOneBatch())
      throw BadInput("--strict on a server takes one batch; split the file");
    const std::unique_ptr<Client> client = connection.Connect();
    files.Check(Overlay());
    const auto append = [&](Batch events) {
      v1::AppendRequest request;
      request.set_dry_run(dry_run);
      request.set_strict(strict);
      // The bytes go out as they are, in the field for events.
      auto& fields = *v1::AppendRequest::GetReflection()->MutableUnknownFields(&request);
      for (const WireEvent& event : events)
        *fields.AddLengthDelimited(v1::AppendRequest::kEventsFieldNumber) = event.bytes;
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
    v1::AppendResponse total = sum.Total();
    for (v1::Receipt& receipt : *total.mutable_receipts()) {
      if (!files.IsOneBatch() && !receipt.findings().empty()) DropWhatIsMended(*client, receipt);
    }
    return RecountPending(std::move(total), files, append);
  }
};

struct PublishCommand : Command {
  EventInput input;
  KafkaFlags kafka;
  std::string topic;
  std::string encoding = "protobuf";

  void Declare(Flags& flags) override {
    flags.Name("publish", "Send events to a Kafka topic, keyed by book")
        .Example("--kafka-brokers 127.0.0.1:9092 --topic accrete.events events.jsonl")
        .Files(input.files, input.book, input.tables)
        .Kafka(kafka)
        .Narrowing("--topic,--kafka-topic", topic, "NAME", "The topic")
        .Required()
        .Value("--encoding", encoding, "protobuf|json", "Of the messages");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const bool json = EncodingNamed(encoding) == Encoding::kJson;
    const KafkaSettings settings(kafka.brokers, kafka.config, kafka.options);
    return WithFiles(console, input, {}, [&](EventFiles& files) {
      files.Check(Overlay());
      Producer producer(settings);
      files.ForEachBatch([&](Batch events) {
        for (const WireEvent& event : events) {
          const v1::Event message = event.Decoded();
          producer.Send(topic, event.book, json ? ToJson(message) : message.SerializeAsString());
        }
      });
      producer.Flush();
      console.out << fmt::format("{} sent to {}\n", Counted(files.size(), "event", "events"),
                                 topic);
      return Exit::kDone;
    });
  }
};

}  // namespace

std::unique_ptr<Command> Ingest() { return std::make_unique<IngestCommand>(); }
std::unique_ptr<Command> Publish() { return std::make_unique<PublishCommand>(); }

}  // namespace accrete::commands
