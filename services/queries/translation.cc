// What one book answers for a consolidation: its rates, and its figures as the group sees them.
#include <fmt/format.h>

#include <algorithm>

#include "services/queries/consolidation_target.h"
#include "services/queries/ifrs18.h"
#include "services/queries/notes/notes.h"
#include "services/queries/published_rates.h"

namespace accrete {
namespace {

void SetRates(const Scope& scope, Target& to, Viewpoint& viewpoint,
              v1::TranslateBalancesResponse& response) {
  if (scope.currency() == to.currency || scope.currency().code().empty()) return;
  RatesByDate& rates = to.rates[scope.currency().code()];
  if (const auto next = rates.upper_bound(to.as_of); next != rates.begin()) {
    const auto& [date, value] = *std::prev(next);
    v1::DatedRate& closing = *response.mutable_closing_rate();
    closing.set_currency(scope.currency().code());
    if (date != Date::Min()) closing.set_date(date.ToString());
    closing.set_rate(value);
  }
  for (auto& [date, rate] : rates) rate *= to.currency.scale() / scope.currency().scale();
  viewpoint.rates = std::move(rates);
}

void AddTrialBalance(const Presented& presented, const Target& to,
                     v1::TranslateBalancesResponse& response) {
  std::map<BalanceKey, Money> balances;
  for (const auto& [key, days] : presented.movements)
    balances[{key.account}] += SumOf(days, Date::Min(), to.as_of);
  AddBalances(balances, to.currency, *response.mutable_balances());
  for (const auto& [other, sums] : presented.eliminated) {
    v1::Elimination& row = *response.add_eliminations();
    row.set_counterparty(other.text());
    row.set_net_assets(to.currency.Format(sums.net_assets));
    row.set_capital(to.currency.Format(-sums.capital));
    row.set_earlier(to.currency.Format(-sums.earlier));
    row.set_profit(to.currency.Format(-sums.profit));
    row.set_oci(to.currency.Format(-sums.oci));
    row.set_unmatched(to.currency.Format(sums.unmatched));
  }
}

void AddPresentation(const NotePeriod& period, const v1::Presentation& wanted,
                     v1::TranslateBalancesResponse& response) {
  NoteWriter notes(period, !wanted.investing_is_not_main_business());
  const Date end = period.through();
  const bool ifrs18 = IsIfrs18(wanted.layout());
  if (wanted.statements()) {
    for (const Statement& statement : DrawStatements(period.movements(), {}, period.from(),
                                                     {&end, 1}, ifrs18 ? &notes.ifrs18() : nullptr))
      *response.add_statements() = Described(statement, period.currency);
    if (const auto note =
            ifrs18 ? NoteOnOwnAccounts(period.movements(), {}, period.from(), end) : std::nullopt)
      response.add_notes(*note);
  }
  const bool with_notes = wanted.disclosures() || !wanted.only().empty();
  if (with_notes) *response.mutable_disclosures() = notes.All(NoteKeys(wanted.only(), false));
  for (const std::string& remark :
       with_notes
           ? notes.Remarks()
           : NotesOn(period.scope, {.groups = period.inputs().closing}, period.asked.filter, end))
    response.add_notes(remark);
}

}  // namespace

v1::ListRatesResponse Answer(const QueryContext& context, const v1::ListRatesRequest& request) {
  const Scope scope(context, request.knowledge());
  const DateRange dates("", request.as_of());
  const std::string code =
      FieldReader(scope.currency()).CurrencyCode("currency", request.currency()).code();
  const auto [rates, changed] = RatesOf(scope, code);
  v1::ListRatesResponse response;
  *response.mutable_basis() = scope.basis();
  if (!changed.empty() && dates.Holds(changed.front())) {
    response.add_notes(fmt::format(
        "the {} rate of {} changed in book {} after that day was locked, so the change counts from "
        "the first open day; reopen the period to restate it",
        code, changed.front().ToString(), scope.book().text()));
  }
  for (const auto& [date, value] : rates) {
    if (!dates.Holds(date)) break;
    v1::DatedRate& rate = *response.add_rates();
    rate.set_currency(code);
    rate.set_date(date.ToString());
    rate.set_rate(value);
  }
  return response;
}

v1::TranslateBalancesResponse Answer(const QueryContext& context,
                                     const v1::TranslateBalancesRequest& request) {
  Target to(request);
  const v1::Presentation& wanted = request.presentation();
  const DateRange dates(wanted.from(), request.as_of());
  const Scope scope(context, request.knowledge());
  const Filter filter = FilterOf(request.filter(), scope, to.as_of);
  if (!filter.account.empty())
    throw BadInput("a trial balance has every account; remove that filter");
  v1::TranslateBalancesResponse response;
  *response.mutable_basis() = scope.basis();
  Viewpoint viewpoint;
  SetRates(scope, to, viewpoint, response);
  Facts facts(scope, to.as_of);
  const Facts later = request.presented_on().empty()
                          ? facts
                          : Facts(scope, DateRange("", request.presented_on()).through);
  facts.PresentAs(later);
  for (const std::string& other :
       later.Mark({request.counterparties().begin(), request.counterparties().end()}, viewpoint)) {
    response.add_notes(
        fmt::format("what it has with book {} stays, as that is not among these", other));
  }
  if (filter.members && filter.members->groups.empty() && filter.members->lots.empty())
    response.add_notes("no group or lot has those labels on that day; check their spelling");
  for (const std::string& note : facts.Notes()) response.add_notes(note);
  try {
    if (!IsPresented(wanted)) {
      // Only eliminations need a period, and a period needs the rates of more days.
      const Date from = viewpoint.Eliminates() ? dates.from : to.as_of.PlusDays(1);
      AddTrialBalance(Present(scope.movements(), filter, false, from, to.as_of, viewpoint), to,
                      response);
      return response;
    }
    const GroupsPeriod asked(scope, wanted.from(), request.as_of(), request.filter(),
                             "consolidated statements", GroupsPeriod::Reading::kOften, viewpoint);
    AddTrialBalance(asked.presented(), to, response);
    if (asked.empty()) return response;
    if (const Date first = asked.columns.from; dates.from > Date::Min() && first > dates.from) {
      response.add_notes(fmt::format("its balances at the transition on {} count as opening ones",
                                     first.PlusDays(-1).ToString()));
    }
    NotePeriod period(context, scope, asked, facts, viewpoint, to.currency);
    period.prefix = scope.book().text() + ": ";
    AddPresentation(period, wanted, response);
  } catch (const NoRate& bad) {
    throw BadInput(
        fmt::format("book {} cannot be translated from {}: {}; publish one, or give --rate",
                    scope.book().text(), scope.currency().code(), bad.what()));
  }
  return response;
}

}  // namespace accrete
