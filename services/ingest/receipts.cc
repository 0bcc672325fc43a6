#include "services/ingest/receipts.h"

#include <algorithm>
#include <set>
#include <utility>

#include "services/engine/checks/open_checks.h"
#include "services/engine/messages.h"
#include "services/engine/warnings.h"

namespace accrete {
namespace {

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

// What tells one finding from another, though its words change.
std::string KeyOfFinding(const v1::Finding& finding) {
  return finding.check() + '\n' +
         (finding.has_event() ? finding.event().SerializeAsString()
                              : finding.subject() + finding.date());
}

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
  sum.set_finding_count(sum.finding_count() + receipt.finding_count());
  for (const v1::Finding& finding : receipt.findings()) {
    if (sum.findings_size() < kMaxListedInReceipt) *sum.add_findings() = finding;
  }
  AddMadePending(receipt, sum);
  AddMovements(receipt, sum);
}

v1::AppendResponse ReceiptSum::Total() const {
  v1::AppendResponse response;
  for (const auto& [book, receipt] : books_) *response.add_receipts() = receipt;
  return response;
}

v1::AppendResponse RecountPending(
    v1::AppendResponse total, EventFiles& files,
    const std::function<std::vector<v1::Receipt>(std::span<const WireEvent>)>& resend) {
  const auto settled = [](const v1::Receipt& receipt) { return receipt.pending_count() == 0; };
  if (files.IsOneBatch() || std::ranges::all_of(total.receipts(), settled)) return total;
  ReceiptSum sum;
  for (v1::Receipt& receipt : *total.mutable_receipts()) {
    receipt.clear_pending_count();
    receipt.clear_pending();
    sum.Add(receipt);
  }
  files.ForEachBatch([&](std::span<const WireEvent> events) {
    for (v1::Receipt& receipt : resend(events)) {
      receipt.clear_duplicates();
      sum.Add(receipt);
    }
  });
  return sum.Total();
}

void KeepOpenFindings(v1::Receipt& receipt, const std::vector<v1::Finding>& open) {
  std::set<std::string> keys;
  for (const v1::Finding& finding : open) keys.insert(KeyOfFinding(finding));
  auto& findings = *receipt.mutable_findings();
  for (auto finding = findings.begin(); finding != findings.end();) {
    // One that two batches gave is kept once.
    if (keys.erase(KeyOfFinding(*finding)) > 0) {
      ++finding;
      continue;
    }
    auto& warnings = *receipt.mutable_warnings();
    const auto text = std::find(warnings.begin(), warnings.end(), TextOf(*finding));
    if (text != warnings.end()) warnings.erase(text);
    receipt.set_finding_count(receipt.finding_count() - 1);
    finding = findings.erase(finding);
  }
}

}  // namespace accrete
