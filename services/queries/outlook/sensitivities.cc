// Redoes one close under each shock, and adds up what that books.
#include "services/queries/outlook/sensitivities.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "ledger/chart/accounts.h"
#include "services/engine/lock_history.h"
#include "services/queries/outlook/shocks.h"
#include "services/queries/pending_notes.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

using ShockRow = v1::GetSensitivitiesResponse::Row;

struct ShockSums {
  Money profit;
  Money oci;
  Money equity;
  Money csm;

  void Add(std::string_view account, Money credit) {
    if (IsWithin(account, chart::kProfitOrLoss)) profit += credit;
    if (IsWithin(account, chart::kOci)) oci += credit;
    if (IsWithin(account, chart::kProfitOrLoss) || IsWithin(account, chart::kOci) ||
        IsWithin(account, chart::kEquity))
      equity += credit;
    if (IsWithin(account, chart::kCsm)) csm += credit;
  }
  void Describe(const Currency& currency, v1::GetSensitivitiesResponse::Change& change) const {
    change.set_profit(currency.Format(profit));
    change.set_oci(currency.Format(oci));
    change.set_equity(currency.Format(equity));
    change.set_csm(currency.Format(csm));
  }
};

std::vector<Shock> UsualShocks(const Standing& standing) {
  std::vector<std::string> names = {"rates+100bp", "rates-100bp", "spreads+50bp", "equities-20%",
                                    "property-10%"};
  for (const std::string& code : standing.Names(Subject::Kind::kExchangeRate)) {
    const Subject rate{Subject::Kind::kExchangeRate, code};
    bool used = false;
    for (const Subject::Kind kind : {Subject::Kind::kGroup, Subject::Kind::kLot}) {
      ScanDependencies(
          standing.known().view(), standing.known().book(), kind,
          [&](const Dependencies& of) { used = used || std::ranges::count(of.markets, rate) > 0; });
    }
    if (used && standing.market().LatestRate(code, standing.today()))
      names.push_back(code + "-10%");
  }
  names.insert(names.end(), {"claims+10%", "expenses+10%", "lapses+10%"});
  std::vector<Shock> shocks(names.size());
  std::ranges::transform(names, shocks.begin(), ShockNamed);
  return shocks;
}

// Leaves the day open and closed. Later closes change nothing up to it, and are undone so that no
// shock has to redo them.
void PrepareDay(SupposedBook& book, Date day, v1::GetSensitivitiesResponse& response, bool show) {
  const CommitHeader head = book.head();
  MadeEvents events;
  const EventMaker make(head.summary.currency, "", events);
  if (head.summary.locked_through >= day) {
    make.Add(day).mutable_period_reopened()->set_reason("to apply a shock");
    response.add_notes("The day is locked, so the shocks are applied as if it were reopened");
  }
  const std::vector<DatedRef> closes =
      EventsOf(book.view(), book.book(), {Subject::Kind::kCloses}, head.number, day.PlusDays(-1));
  if (closes.empty() || closes.front().date != day) {
    make.Add(day).mutable_period_closed();
    response.add_notes(fmt::format("{} has no close, so one is supposed", day.ToString()));
  }
  const size_t needed = events.size();
  for (const DatedRef& close : DatedIn(std::span(closes), day, Date::Max())) {
    const v1::Event later = EventSource(book.view(), book.book()).Get(close.event);
    v1::EventReversed& reversal = *make.Add(day).mutable_event_reversed();
    reversal.set_id(later.id());
    reversal.set_source(later.source());
  }
  book.SendMade(events, "sensitivities");
  for (size_t i = 0; show && i < needed; ++i) *response.add_events() = events[i];
}

// The first of the events that the latest commits have made pending, up to a day.
std::optional<Pending> MadePending(const SupposedBook& book, const CommitHeader& before, Date day) {
  if (book.head().summary.pending_events == 0 || book.head().number == before.number)
    return std::nullopt;
  for (Pending& pending :
       CommitLog(book.view(), book.book()).Read(before.number + 1).outcome.pending) {
    if (!pending.reason.empty() && pending.date <= day) return std::move(pending);
  }
  return std::nullopt;
}

void AddUp(const SupposedBook& shocked, uint64_t since, const Filter& filter, Date day,
           ShockRow& row) {
  std::set<GroupId> held;
  ScanDependencies(shocked.view(), shocked.book(), Subject::Kind::kGroup,
                   [&](const Dependencies& group) {
                     if (group.cash_terms && group.cash_terms->reinsurance)
                       held.emplace(group.subject.name);
                   });
  ShockSums total;
  ShockSums contracts;
  ShockSums reinsurance;
  ShockSums investments;
  const CommitHeader head = shocked.head();
  Movements(shocked.view(), shocked.book(), head.number)
      .Since(since)
      .Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
        const Money credit = -SumOf(days, Date::Min(), day);
        const std::optional<std::string> issued = chart::IssuedAccount(key.account.text());
        const std::string account = issued.value_or(key.account.text());
        total.Add(account, credit);
        if (!key.dimensions.lot.empty()) investments.Add(account, credit);
        if (!key.dimensions.group.empty())
          (issued || held.contains(key.dimensions.group) ? reinsurance : contracts)
              .Add(account, credit);
      });
  const Currency& currency = head.summary.currency;
  total.Describe(currency, *row.mutable_total());
  contracts.Describe(currency, *row.mutable_contracts());
  reinsurance.Describe(currency, *row.mutable_reinsurance());
  investments.Describe(currency, *row.mutable_investments());
}

// A day has one rate, so a currency's shock reaches the cash of that day too.
void TellOfCashMoved(const SupposedBook& shocked, uint64_t since, const Filter& filter,
                     const std::string& shock, Date day, v1::GetSensitivitiesResponse& response) {
  Money cash;
  Movements(shocked.view(), shocked.book(), shocked.head().number)
      .Since(since)
      .Scan(filter, false, [&](const BalanceKey& key, std::span<const Movement> days) {
        if (IsWithin(key.account.text(), chart::kCash)) cash += SumOf(days, Date::Min(), day);
      });
  if (cash.zero()) return;
  response.add_notes(
      fmt::format("{} also changes the cash that moved up to that day, by {}; take that off equity "
                  "for a shock that comes after the close",
                  shock, shocked.head().summary.currency.Format(cash)));
}

// What the shock could not reach must not pass for no change.
void Withhold(const Reach& reach, ShockRow& row) {
  for (const auto& [why, groups] : reach.misses)
    row.mutable_not_reached()->Add(groups.begin(), groups.end());
  std::sort(row.mutable_not_reached()->begin(), row.mutable_not_reached()->end());
  if (reach.misses.empty()) return;
  const auto is_nil = [](const v1::GetSensitivitiesResponse::Change& change) {
    return Currency::IsZero(change.profit() + change.oci() + change.equity() + change.csm());
  };
  if (reach.missed[0] && !reach.any[0] && is_nil(row.contracts())) row.mutable_contracts()->Clear();
  if (reach.missed[1] && !reach.any[1] && is_nil(row.reinsurance()))
    row.mutable_reinsurance()->Clear();
  if (reach.any[0] || reach.any[1] || !is_nil(row.total())) return;
  for (auto* change : {row.mutable_total(), row.mutable_contracts(), row.mutable_reinsurance(),
                       row.mutable_investments()})
    change->Clear();
}

void RequireDatedBy(const Shock& shock, Date day) {
  if (shock.events == nullptr) return;
  for (const v1::Event& event : *shock.events) {
    if (event.date() <= day.ToString()) continue;
    throw BadInput(
        fmt::format("the shock {} has an event of {:.10}, which cannot change the close of {}; "
                    "date it on that day",
                    shock.name, event.date(), day.ToString()));
  }
}

}  // namespace

v1::GetSensitivitiesResponse Answer(const QueryContext& context,
                                    const v1::GetSensitivitiesRequest& request) {
  return SensitivitiesOf(context, request, nullptr);
}

v1::GetSensitivitiesResponse SensitivitiesOf(const QueryContext& context,
                                             const v1::GetSensitivitiesRequest& request,
                                             std::shared_ptr<const Filter::Members> left_out) {
  std::vector<Shock> shocks = ShocksIn(request.shocks(), request.knowledge());
  Date day = DateRange("", request.as_of()).through;
  const Scope scope(context, request.knowledge());
  if (!TermsAt(scope.events, scope.known.number))
    throw BadInput("the book is not open; send book_opened");
  if (day == Date::Max()) {
    const std::vector<Date> closes = LockHistory(scope.events, scope.known.number).ClosedDays();
    if (closes.empty()) throw BadInput("the book has no close to redo; give as-of");
    day = closes.back();
  }
  for (const Shock& shock : shocks) RequireDatedBy(shock, day);
  Filter filter = FilterOf(request.filter(), scope, day);
  filter.left_out = std::move(left_out);
  v1::GetSensitivitiesResponse response;
  *response.mutable_basis() = scope.basis();
  response.set_as_of(day.ToString());
  if (request.show_events()) *response.mutable_events() = request.knowledge().with_events();

  SupposedBook base(scope.view(), scope.book(), scope.known, context.progress);
  PrepareDay(base, day, response, request.show_events());
  const CommitHeader head = base.head();
  if (shocks.empty()) shocks = UsualShocks({base, day, day});
  for (const Shock& shock : shocks) {
    const auto progress = [&](auto...) {
      context.progress(shock.name, static_cast<uint64_t>(response.rows_size() - 1), shocks.size());
    };
    ShockRow& row = *response.add_rows();
    row.set_shock(shock.name);
    ShockEffect effect = [&] {
      Standing standing(base, day, day);
      return EffectOf(shock, standing, filter);
    }();
    SupposedBook shocked(base.view(), base.book(), head, progress);
    Apply(shock, std::move(effect.events), day, shocked,
          request.show_events() ? row.mutable_events() : nullptr);
    if (const std::optional<Pending> pending = MadePending(shocked, head, day)) {
      response.add_notes(fmt::format("{} has no figures, as it leaves an event of {} pending: {}",
                                     shock.name, pending->subject, pending->reason));
    } else {
      AddUp(shocked, head.number, filter, day, row);
      TellOfCashMoved(shocked, head.number, filter, shock.name, day, response);
    }
    Withhold(effect.reach, row);
    for (const std::string& note : effect.reach.Notes(shock)) response.add_notes(note);
  }
  if (!filter.TakesEverySubject()) {
    if (const auto note = UnknownNameIn(filter, scope)) response.add_notes(*note);
  }
  for (const std::string& note :
       NotesOnPending(Scope({base.view()}, NamingBook(scope.book())), day))
    response.add_notes(note);
  return response;
}

}  // namespace accrete
