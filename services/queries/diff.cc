// Two states of knowledge, by account, with the events responsible.
#include <fmt/core.h>

#include <map>

#include "services/queries/selection.h"

namespace accrete {
namespace {

constexpr size_t kMaxCauses = 1'000;

struct AccountChange {
  Money before;
  Money change;
  // Commit 0 stands for the rules upgrades.
  std::map<EventRef, Money> causes;
  Money by_others;
  uint64_t other_entries = 0;

  void Add(EventRef cause, Money amount) {
    change += amount;
    if (causes.size() < kMaxCauses || causes.contains(cause)) {
      causes[cause] += amount;
    } else {
      by_others += amount;
      ++other_entries;
    }
  }
};

v1::Knowledge Since(const v1::DiffRequest& request, const BookId& book) {
  v1::Knowledge since = NamingBook(book);
  if (request.has_since_commit()) {
    since.set_commit(request.since_commit());
  } else if (request.has_since_time()) {
    since.set_time(request.since_time());
  } else {
    throw BadInput("the earlier state is missing; give a commit or a time to compare with");
  }
  return since;
}

void Describe(const Scope& scope, const AccountChange& from, v1::DiffResponse::Change& to) {
  const Currency& currency = scope.currency();
  to.set_before(currency.Format(from.before));
  to.set_after(currency.Format(from.before + from.change));
  to.set_change(currency.Format(from.change));
  for (const auto& [event, amount] : from.causes) {
    if (amount.zero()) continue;
    v1::DiffResponse::Cause& cause = *to.add_causes();
    if (event.commit > 0) *cause.mutable_event() = LabelOf(scope.events, event);
    cause.set_rules_upgrade(event.commit == 0);
    cause.set_change(currency.Format(amount));
  }
  if (from.other_entries == 0) return;
  v1::DiffResponse::Cause& rest = *to.add_causes();
  rest.set_change(currency.Format(from.by_others));
  rest.set_other_entries(from.other_entries);
}

}  // namespace

v1::DiffResponse Answer(const QueryContext& context, const v1::DiffRequest& request) {
  const DateRange dates("", request.as_of());
  const Scope scope(context, request.knowledge());
  const Filter filter = FilterOf(request.filter(), scope, dates.through);
  const Scope since(context, Since(request, scope.book()));
  if (const uint64_t later = scope.basis().commit(); since.known.number > later) {
    throw BadInput(
        fmt::format("commit {} is later than commit {}; swap them", since.known.number, later));
  }

  std::map<Account, AccountChange> accounts;
  CommitHeader header;
  scope.events.log().ScanEntries({since.known.number + 1, 0}, scope.known.number,
                                 [&](EntryRef ref, const Entry& entry) {
                                   if (!dates.Holds(entry.booked_on()) || !filter.Admits(entry))
                                     return true;
                                   if (header.number != ref.commit)
                                     header = scope.events.log().Header(ref.commit);
                                   EventRef cause = entry.header().event;
                                   if (entry.corrected_by())
                                     cause = {ref.commit, *entry.corrected_by()};
                                   if (header.kind == CommitHeader::Kind::kRulesUpgrade) cause = {};
                                   for (const Posting& posting : entry.postings()) {
                                     if (filter.Admits(posting.account))
                                       accounts[posting.account].Add(cause, posting.amount);
                                   }
                                   return true;
                                 });
  since.movements().Scan(
      filter, false, [&](const BalanceKey& key, std::span<const Movement> movements) {
        accounts[key.account].before += SumOf(movements, dates.from, dates.through);
      });

  v1::DiffResponse response;
  *response.mutable_basis() = scope.basis();
  *response.mutable_since() = since.basis();
  for (const auto& [account, change] : accounts) {
    if (change.change.zero()) continue;
    v1::DiffResponse::Change& to = *response.add_changes();
    to.set_account(account.text());
    Describe(scope, change, to);
  }
  return response;
}

}  // namespace accrete
