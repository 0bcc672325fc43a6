#include "services/engine/receipt.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "services/engine/admission.h"
#include "services/engine/approvals.h"
#include "services/engine/checks/open_checks.h"
#include "services/engine/messages.h"
#include "services/engine/pending_now.h"
#include "services/engine/warnings.h"

namespace accrete {
namespace {

class ReceiptWriter {
 public:
  ReceiptWriter(const EventSource& events, const CommitHeader& head, Committed made,
                const Submission& submission)
      : stored_(events), head_(head), made_(std::move(made)), submission_(submission) {}

  v1::Receipt Write() {
    v1::Receipt receipt;
    receipt.set_stored(made_.stored.size());
    receipt.set_duplicates(made_.sent.size() - made_.stored.size());
    if (!made_.stored.empty()) Describe(made_.outcome, receipt);
    *receipt.mutable_basis() = BasisOf(stored_.book(), head_);
    receipt.set_book_pending_count(head_.summary.pending_events);
    if (head_.summary.pending_events > 0) {
      ListPending(receipt);
      WarnOfWhatACloseLacks(receipt);
    }
    return receipt;
  }

 private:
  void Describe(const Outcome& outcome, v1::Receipt& receipt) const {
    receipt.set_entries(outcome.entries.size());
    ListMadePending(receipt);
    Warn(outcome, receipt);
    if (!submission_.with_movements) return;
    std::map<BalanceKey, Money> sums;
    for (const Entry& entry : outcome.entries) {
      for (const Posting& posting : entry.postings()) {
        sums[{.account = posting.account, .step = entry.header().step}] += posting.amount;
      }
    }
    AddBalances(sums, head_.summary.currency, *receipt.mutable_movements());
  }

  void ListMadePending(v1::Receipt& receipt) const {
    if (made_.made_pending.empty()) return;
    EventRef last;
    for (const Pending& pending : made_.made_pending) {
      if (std::exchange(last, pending.event) != pending.event)
        receipt.set_made_pending_count(receipt.made_pending_count() + 1);
      if (receipt.made_pending_size() < kMaxListedInReceipt)
        *receipt.add_made_pending() = PendingOf(stored_, pending);
    }
    receipt.add_warnings(WarningOfMadePending(stored_, made_.made_pending.front()));
  }

  // Date::Min() if no close is among the new events.
  [[nodiscard]] Date LatestClose() const {
    Date closed = Date::Min();
    for (const WireEvent& event : made_.stored) {
      if (event.Is(v1::Event::kPeriodClosed)) closed = std::max(closed, Date::Parse(event.date));
    }
    return closed;
  }

  void Warn(const Outcome& outcome, v1::Receipt& receipt) const {
    const auto warn = [&](const std::string& warning) {
      if (receipt.warnings_size() < kMaxListedInReceipt) receipt.add_warnings(warning);
    };
    for (const Finding& finding : OpenedBy(stored_, head_, made_.stored, submission_.may_name)) {
      receipt.set_finding_count(receipt.finding_count() + 1);
      if (receipt.warnings_size() < kMaxListedInReceipt)
        warn(TextOf(*receipt.add_findings() = FindingOf(stored_, finding)));
    }
    std::ranges::for_each(WarningsOfIdleAcknowledgements(stored_, head_.number, made_.stored),
                          warn);
    // Only a new close measures every group.
    const Date closed = LatestClose();
    std::vector<Measurement> sharing;
    for (const Measurement& measurement : outcome.measurements) {
      if (!measurement.warning.empty()) warn(WarningOf(measurement));
      if (measurement.date == closed && TakesPartInSharing(measurement))
        sharing.push_back(measurement);
    }
    std::ranges::for_each(WarningsOfSharing(sharing, head_.summary.currency), warn);
    for (const WireEvent& event : made_.stored) {
      if (const auto warning = WarningOfUnknownPool(stored_, event)) warn(*warning);
    }
  }

  // A close measures only what has applied, so it names each subject that waits, and why.
  void WarnOfWhatACloseLacks(v1::Receipt& receipt) const {
    const Date closed = LatestClose();
    if (closed == Date::Min()) return;
    std::set<std::string> named;
    ScanPendingNow(stored_.view(), stored_.book(), {}, [&](const Pending& pending) {
      // A close that awaits approval has measured nothing yet, and its receipt says so.
      const bool own = pending.subject == kAwaitedApproval && pending.event.commit == head_.number;
      if (pending.date <= closed && !own && named.insert(pending.subject).second) {
        const std::string lacking = pending.subject == kAwaitedApproval
                                        ? "event " + IdentityOf(stored_.Get(pending.event)).Quoted()
                                        : pending.subject;
        receipt.add_warnings(fmt::format("the close of {} is incomplete for {}: {}",
                                         closed.ToString(), lacking, pending.reason));
      }
      return receipt.warnings_size() < kMaxListedInReceipt;
    });
  }

  void ListPending(v1::Receipt& receipt) {
    std::ranges::sort(made_.sent);
    EventRef last;
    ScanPendingNow(stored_.view(), stored_.book(), made_.sent.front(), [&](const Pending& pending) {
      if (!std::ranges::binary_search(made_.sent, pending.event))
        return pending.event < made_.sent.back();
      if (std::exchange(last, pending.event) != pending.event) {
        receipt.set_pending_count(receipt.pending_count() + 1);
      }
      if (receipt.pending_size() < kMaxListedInReceipt) {
        *receipt.add_pending() = PendingOf(stored_, pending);
      }
      return true;
    });
  }

  const EventSource& stored_;
  const CommitHeader& head_;
  Committed made_;
  const Submission& submission_;
};

}  // namespace

v1::Receipt ReceiptOf(const EventSource& events, const CommitHeader& head, Committed made,
                      const Submission& submission) {
  return ReceiptWriter(events, head, std::move(made), submission).Write();
}

void RequireNoWarnings(std::span<const v1::Receipt> receipts, std::span<const WireEvent> events) {
  std::vector<Refusal> refusals;
  for (const v1::Receipt& receipt : receipts) {
    for (const std::string& warning : receipt.warnings()) {
      const v1::Finding* finding = FindingBehind(receipt, warning);
      const auto in_book = [&](const WireEvent& event) {
        return event.book == receipt.basis().book();
      };
      auto cause = std::ranges::find_if(events, [&](const WireEvent& event) {
        return finding != nullptr && event.id == finding->event().id() &&
               event.source == finding->event().source() && in_book(event);
      });
      if (cause == events.end()) cause = std::ranges::find_if(events, in_book);
      refusals.push_back({static_cast<size_t>(cause - events.begin()), Refusal::Kind::kNotNow,
                          "warning: " + warning});
    }
  }
  std::ranges::stable_sort(refusals, {}, &Refusal::index);
  if (!refusals.empty()) throw Refused(std::move(refusals));
}

}  // namespace accrete
