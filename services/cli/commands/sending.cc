// ingest and publish.
#include <fmt/core.h>

#include "services/cli/commands/commands.h"
#include "services/cli/common.h"
#include "services/events/json.h"
#include "services/ingest/ingest.h"

namespace accrete::commands {
namespace {

using Batch = std::span<const WireEvent>;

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

// The books that a store or a server has. Kafka cannot be asked.
TableSetting SettingOf(const Arguments& arguments) {
  TableSetting setting;
  if (arguments.server.empty() && (arguments.store.empty() || !Store::Exists(arguments.store)))
    return setting;
  const v1::GetStatusResponse status = Open(arguments)->Ask(v1::GetStatusRequest());
  for (const v1::BookStatus& book : status.books())
    setting.currencies[book.basis().book()] = book.basis().currency();
  return setting;
}

// Bad lines are printed bare, so that editors can jump to them.
Exit WithFiles(const Invocation& call, const std::function<Exit(EventFiles&)>& work) {
  try {
    const Arguments& arguments = call.arguments;
    EventFiles files(arguments.files,
                     {arguments.tables, arguments.book, [&] { return SettingOf(arguments); }});
    for (const std::string& warning : files.warnings()) call.err << "warning: " << warning << '\n';
    return work(files);
  } catch (const BadLines& bad) {
    call.err << bad.what() << "\naccrete: nothing was stored\n";
    return Exit::kBadInput;
  }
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
      for (const WireEvent& event : events) {
        const v1::Event message = event.Decoded();
        producer.Send(call.arguments.topic, event.book,
                      encoding == Encoding::kJson ? ToJson(message) : message.SerializeAsString());
      }
    });
    producer.Flush();
    call.out << fmt::format("{} sent to {}\n", Counted(files.size(), "event", "events"),
                            call.arguments.topic);
    return Exit::kDone;
  });
}

}  // namespace accrete::commands
