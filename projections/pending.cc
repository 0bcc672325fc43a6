#include "projections/pending.h"

#include <tuple>

#include "ledger/log/key.h"

namespace accrete {
namespace {

struct PendingVersion {
  uint64_t commit = 0;
  Wait wait;

  static auto Fields(auto& self) { return std::tie(self.commit, self.wait); }
};

}  // namespace

void ProjectPending(Overlay& store, const BookId& book, uint64_t commit,
                    std::span<const Wait> changes) {
  for (const Wait& wait : changes) {
    store.Put(
        Key(Table::kWaitHistory, book).Ref(wait.event).Text(wait.subject).NumberDescending(commit),
        Pack(PendingVersion{commit, wait}));
  }
}

void ScanPending(const View& view, const BookId& book, uint64_t commit, EventRef from,
                 const std::function<bool(const Wait&)>& visit) {
  const Key prefix(Table::kWaitHistory, book);
  Wait last;
  view.Scan(prefix, Key(prefix).Ref(from), [&](std::string_view, std::string_view bytes) {
    auto [known_from, wait] = Unpack<PendingVersion>(bytes);
    if (wait.event.commit > commit) return false;
    const bool superseded = wait.event == last.event && wait.subject == last.subject;
    if (known_from > commit || superseded) return true;
    last = std::move(wait);
    return last.reason.empty() || visit(last);
  });
}

}  // namespace accrete
