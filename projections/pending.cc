#include "projections/pending.h"

#include <tuple>

#include "ledger/log/key.h"

namespace accrete {
namespace {

struct PendingVersion {
  uint64_t commit = 0;
  Pending pending;

  static auto Fields(auto& self) { return std::tie(self.commit, self.pending); }
};

}  // namespace

void ProjectPending(Overlay& store, const BookId& book, uint64_t commit,
                    std::span<const Pending> changes) {
  for (const Pending& pending : changes) {
    store.Put(Key(Table::kPendingHistory, book)
                  .Ref(pending.event)
                  .Text(pending.subject)
                  .NumberDescending(commit),
              Pack(PendingVersion{commit, pending}));
  }
}

void ScanPending(const View& view, const BookId& book, uint64_t commit, EventRef from,
                 const std::function<bool(const Pending&)>& visit) {
  const Key prefix(Table::kPendingHistory, book);
  Pending last;
  view.Scan(prefix, Key(prefix).Ref(from), [&](std::string_view, std::string_view bytes) {
    auto [known_from, pending] = Unpack<PendingVersion>(bytes);
    if (pending.event.commit > commit) return false;
    const bool superseded = pending.event == last.event && pending.subject == last.subject;
    if (known_from > commit || superseded) return true;
    last = std::move(pending);
    return last.reason.empty() || visit(last);
  });
}

}  // namespace accrete
