#include "services/ingest/ingest.h"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "ledger/base/parallel.h"
#include "ledger/log/positions.h"
#include "services/engine/checks/open_checks.h"
#include "services/engine/submit.h"

namespace accrete {
namespace {

using Events = std::span<const WireEvent>;

void RefuseAnyWarning(const std::vector<std::string>& warnings) {
  if (!warnings.empty())
    throw BadLines(fmt::format("warning: {}\n--strict refuses what draws a warning",
                               fmt::join(warnings, "\nwarning: ")));
}

class Loader {
 public:
  Loader(EventFiles& files, const IngestOptions& options) : files_(files), options_(options) {}

  // `submit` takes a batch to an overlay of its choice.
  void Run(std::string_view task, const std::function<void(Events)>& submit) {
    sum_ = {};
    uint64_t done = 0;
    files_.ForEachBatch([&](Events events) {
      submit(events);
      options_.progress(task, done += events.size(), files_.size());
    });
  }

  void Apply(Events events, Overlay& overlay) {
    for (const v1::Receipt& receipt :
         SubmitInParts(overlay, {.events = events,
                                .sender = options_.sender,
                                .time_micros = NowMicros(),
                                .with_movements = options_.dry_run,
                                .filters = files_.filters(),
                                .progress = files_.IsOneBatch() ? options_.progress : NoProgress,
                                .work_limit = options_.work_limit})) {
      sum_.Add(receipt);
    }
  }

  // All batches, in memory. Only a dry or a strict run has a result.
  v1::AppendResponse Rehearse(const View& store) {
    Overlay rehearsal(&store);
    Run("trying", [&](Events events) { Apply(events, rehearsal); });
    if (!options_.strict && !options_.dry_run) return {};
    v1::AppendResponse rehearsed = Finish(rehearsal);
    if (options_.strict) RefuseAnyWarning(files_.Placed(rehearsed));
    return rehearsed;
  }

  v1::AppendResponse Finish(const View& view) {
    v1::AppendResponse total = sum_.Total();
    for (v1::Receipt& receipt : *total.mutable_receipts()) {
      if (files_.IsOneBatch() || receipt.findings().empty()) continue;
      const EventSource events(view, BookId(receipt.basis().book()));
      std::vector<v1::Finding> open;
      for (const Finding& finding : RunAllChecks(events, receipt.basis().commit(), {}).open)
        open.push_back(FindingOf(events, finding));
      KeepOpenFindings(receipt, open);
    }
    return RecountPending(std::move(total), files_, [&](Events events) {
      Overlay unchanged(&view);
      return Submit(unchanged,
                    {.events = events, .sender = options_.sender, .filters = files_.filters()});
    });
  }

 private:
  EventFiles& files_;
  const IngestOptions& options_;
  ReceiptSum sum_;
};

}  // namespace

v1::AppendResponse Ingest(const std::filesystem::path& store, EventFiles& files,
                          const IngestOptions& options) {
  CheckName("the sender", options.sender);
  const Store::Mode mode = options.dry_run ? Store::Mode::kRead : Store::Mode::kWrite;
  std::optional<Store> open;
  if (Store::Exists(store)) open.emplace(store, mode);
  const auto snapshot = [&] { return open ? open->Snapshot() : std::make_unique<Overlay>(); };
  if (!options.dry_run) RequireNotShared(*snapshot());
  files.Check(*snapshot());

  Loader loader(files, options);
  if (options.dry_run || (options.strict && !files.IsOneBatch()) || files.NeedsRehearsal()) {
    v1::AppendResponse rehearsed = loader.Rehearse(*snapshot());
    if (options.dry_run) return rehearsed;
  }
  std::unique_ptr<View> base = snapshot();
  Overlay unwritten(base.get());
  const auto writable = [&]() -> Store& {
    if (!open) {
      open.emplace(store, mode);
      if (!ListBooks(*open->Snapshot()).empty()) {
        throw Failure(store.string() + " has had another writer meanwhile; run this again");
      }
    }
    return *open;
  };
  // Until the store exists, no reader can have had an answer.
  TimeClaim claim;
  // Each batch is worked out while the one before it goes to the disk.
  bool written = false;
  const auto take = [&](Events events) {
    Overlay next(&unwritten);
    const bool first = unwritten.changes().empty();
    const TimeClaim of_unwritten =
        std::exchange(claim, open || !first ? writable().ClaimTime() : TimeClaim());
    if (first) {
      loader.Apply(events, next);
    } else {
      written = true;
      Together([&] { writable().Write(unwritten); }, [&] { loader.Apply(events, next); });
      base = snapshot();
    }
    unwritten = Overlay(base.get());
    unwritten.Absorb(std::move(next));
  };
  try {
    loader.Run("storing", take);
  } catch (const BadInput& bad) {
    // Only the work that a batch takes is not known beforehand.
    if (!written) throw;
    throw Failure(
        fmt::format("{}\nearlier batches were stored; mend that, and send all again", bad.what()));
  }
  // One batch needs no rehearsal, since nothing of it is written yet.
  if (options.strict && files.IsOneBatch())
    RefuseAnyWarning(files.Placed(loader.Finish(unwritten)));
  writable().WriteLast(unwritten);
  claim = {};
  base.reset();
  v1::AppendResponse response = loader.Finish(*snapshot());
  options.progress("tidying the store", 0, 0);
  open->Settle();
  open->Close();
  return response;
}

}  // namespace accrete
