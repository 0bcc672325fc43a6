#include "services/ingest/ingest.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "ledger/base/parallel.h"
#include "ledger/log/positions.h"
#include "services/engine/messages.h"
#include "services/engine/submit.h"
#include "services/engine/warnings.h"

namespace accrete {
namespace {

using Events = std::span<const WireEvent>;

void AddMovements(const v1::Receipt& receipt, v1::Receipt& sum) {
  if (receipt.movements().empty()) return;
  const Currency currency = Currency::FromCode(receipt.basis().currency());
  std::map<BalanceKey, Money> movements;
  for (const auto* list : {&sum.movements(), &receipt.movements()}) {
    for (const v1::Balance& movement : *list) {
      movements[{.account = Account(movement.account()), .step = Step(movement.step())}] +=
          Currency::ParseTotal(movement.balance());
    }
  }
  sum.clear_movements();
  AddBalances(movements, currency, *sum.mutable_movements());
}

// A later batch may have released what an earlier one held up.
void AddMadePending(const v1::Receipt& receipt, v1::Receipt& sum) {
  sum.set_book_pending_count(receipt.book_pending_count());
  sum.set_made_pending_count(std::min(sum.made_pending_count() + receipt.made_pending_count(),
                                      receipt.book_pending_count()));
  for (const v1::PendingEvent& pending : receipt.made_pending()) {
    if (sum.made_pending_size() < kMaxListedInReceipt) *sum.add_made_pending() = pending;
  }
  if (sum.made_pending_count() > 0) return;
  sum.clear_made_pending();
  auto& warnings = *sum.mutable_warnings();
  warnings.erase(
      std::remove_if(warnings.begin(), warnings.end(),
                     [](const std::string& text) { return text.starts_with(kMadePending); }),
      warnings.end());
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
    for (const v1::Receipt& receipt : Submit(overlay, {.events = events,
                                                      .sender = options_.sender,
                                                      .time_micros = NowMicros(),
                                                      .with_movements = options_.dry_run,
                                                      .filters = files_.filters()})) {
      sum_.Add(receipt);
    }
  }

  v1::AppendResponse Finish(const View& view) {
    return RecountPending(sum_.Total(), files_, [&](Events events) {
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

void ReceiptSum::Add(const v1::Receipt& receipt) {
  v1::Receipt& sum = books_[receipt.basis().book()];
  *sum.mutable_basis() = receipt.basis();
  sum.set_stored(sum.stored() + receipt.stored());
  sum.set_duplicates(sum.duplicates() + receipt.duplicates());
  sum.set_entries(sum.entries() + receipt.entries());
  sum.set_pending_count(sum.pending_count() + receipt.pending_count());
  for (const v1::PendingEvent& pending : receipt.pending()) {
    if (sum.pending_size() < kMaxListedInReceipt) *sum.add_pending() = pending;
  }
  for (const std::string& warning : receipt.warnings()) {
    if (sum.warnings_size() < kMaxListedInReceipt) sum.add_warnings(warning);
  }
  AddMadePending(receipt, sum);
  AddMovements(receipt, sum);
}

v1::AppendResponse ReceiptSum::Total() const {
  v1::AppendResponse response;
  for (const auto& [book, receipt] : books_) *response.add_receipts() = receipt;
  return response;
}

v1::AppendResponse RecountPending(v1::AppendResponse total, EventFiles& files,
                                  const std::function<std::vector<v1::Receipt>(Events)>& resend) {
  const auto settled = [](const v1::Receipt& receipt) { return receipt.pending_count() == 0; };
  if (files.IsOneBatch() || std::ranges::all_of(total.receipts(), settled)) return total;
  ReceiptSum sum;
  for (v1::Receipt& receipt : *total.mutable_receipts()) {
    receipt.clear_pending_count();
    receipt.clear_pending();
    sum.Add(receipt);
  }
  files.ForEachBatch([&](Events events) {
    for (v1::Receipt& receipt : resend(events)) {
      receipt.clear_duplicates();
      sum.Add(receipt);
    }
  });
  return sum.Total();
}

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
  if (options.dry_run || files.NeedsRehearsal()) {
    const std::unique_ptr<View> base = snapshot();
    Overlay rehearsal(base.get());
    loader.Run("trying", [&](Events events) { loader.Apply(events, rehearsal); });
    if (options.dry_run) return loader.Finish(rehearsal);
  }
  std::unique_ptr<View> base = snapshot();
  Overlay unwritten(base.get());
  const auto write = [&] {
    if (!open) {
      open.emplace(store, mode);
      if (!ListBooks(*open->Snapshot()).empty()) {
        throw Failure(store.string() + " has had another writer meanwhile; run this again");
      }
    }
    open->Write(unwritten);
  };
  // Each batch is worked out while the one before it goes to the disk.
  loader.Run("storing", [&](Events events) {
    Overlay next(&unwritten);
    if (unwritten.changes().empty()) {
      loader.Apply(events, next);
    } else {
      Together(write, [&] { loader.Apply(events, next); });
      base = snapshot();
    }
    unwritten = Overlay(base.get());
    unwritten.Absorb(std::move(next));
  });
  write();
  base.reset();
  v1::AppendResponse response = loader.Finish(*snapshot());
  open->Close();
  return response;
}

}  // namespace accrete
