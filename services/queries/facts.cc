#include "services/queries/facts.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "projections/statements/policy_notes.h"
#include "services/engine/dependencies.h"
#include "services/engine/lock_history.h"
#include "services/engine/stored_market.h"

namespace accrete {
namespace {

// By date, and then by arrival. Those of one close are left out if they precede `close`.
std::vector<DatedRef> FactsInForce(const Scope& scope, uint64_t commit, Date close, Date day) {
  std::vector<DatedRef> all =
      EventsOf(scope.view(), scope.book(), {Subject::Kind::kFacts}, commit, Date::Min(), day);
  std::ranges::copy(
      EventsOf(scope.view(), scope.book(), {Subject::Kind::kFacts, ForTheNotes::kOfOneClose},
               commit, std::max(close.PlusDays(-1), Date::Min()), day),
      std::back_inserter(all));
  std::ranges::sort(all, {}, [](const DatedRef& at) { return std::pair(at.date, at.event); });
  return all;
}

// Returns false if they are foreign, and have no rate.
bool TakeAmounts(const v1::Event& event, const Currency& own, const Market& market, Date date,
                 Facts::Amounts& amounts) {
  const bool foreign = !event.currency().empty() && event.currency() != own.code();
  const std::optional<ExchangeRate> rate =
      foreign ? market.LatestRate(event.currency(), date) : std::nullopt;
  bool counted = true;
  const auto take = [&](const std::string& text, std::optional<Money>& amount) {
    if (text.empty()) return;
    counted = !foreign || rate;
    if (!foreign) amount = own.Parse(text);
    if (rate)
      amount = Money::Round(Currency::FromCode(event.currency()).Parse(text).value() * rate->rate);
  };
  take(event.facts_stated().payable_on_demand(), amounts.payable_on_demand);
  take(event.facts_stated().premiums_receivable(), amounts.premiums_receivable);
  take(event.facts_stated().underlying_value(), amounts.underlying_value);
  return counted;
}

void AddNamed(const auto& by_name, const std::string& name, v1::FactsStated& to) {
  if (const auto found = by_name.find(name); found != by_name.end()) to.MergeFrom(found->second);
}

}  // namespace

Facts::Facts(const Scope& scope, Date day) : scope_(scope) {
  const std::vector<Date> closes = LockHistory(scope.events, scope.known.number).ClosedDays();
  const auto next = std::ranges::upper_bound(closes, day);
  const Date close = next == closes.begin() ? Date::Min() : *(next - 1);
  const uint64_t commit = scope.CommitFor(day);
  const std::vector<DatedRef> in_force = FactsInForce(scope, commit, close, day);
  changed_since_lock_ = commit != scope.known.number &&
                        !std::ranges::equal(FactsInForce(scope, scope.known.number, close, day),
                                            in_force, {}, &DatedRef::event, &DatedRef::event);
  const StoredMarket market(scope.events, scope.terms(day), commit);
  for (const auto& [date, ref] : in_force) {
    v1::Event event = scope.events.Get(ref);
    if (event.has_measure_defined()) {
      measures_[event.measure_defined().measure()] = event.measure_defined();
      continue;
    }
    const std::string& group = event.facts_stated().group();
    if (date >= close && !group.empty() &&
        !TakeAmounts(event, scope.currency(), market, date, amounts_[GroupId(group)]))
      without_rate_.push_back(group);
    Take(std::move(*event.mutable_facts_stated()));
  }
}

void Facts::Take(v1::FactsStated stated) {
  if (!stated.topic().empty()) words_[stated.topic()] = stated.text();
  stated.clear_text();
  v1::FactsStated* subject = &book_;
  for (const auto& [name, by_name] : {std::pair(&stated.group(), &groups_),
                                      {&stated.portfolio(), &portfolios_},
                                      {&stated.lot(), &lots_},
                                      {&stated.security(), &securities_},
                                      {&stated.account(), &accounts_}}) {
    if (!name->empty()) subject = &(*by_name)[*name];
  }
  subject->MergeFrom(stated);
}

void Facts::PresentAs(const Facts& later) {
  book_.set_investing(later.book_.investing());
  measures_ = later.measures_;
}

bool Facts::InvestingIsMain() const {
  return book_.investing() != v1::FactsStated::NOT_MAIN_BUSINESS;
}

v1::FactsStated Facts::OfGroup(const Dimensions& group) const {
  v1::FactsStated facts = book_;
  AddNamed(portfolios_, group.portfolio.text(), facts);
  AddNamed(groups_, group.group.text(), facts);
  return facts;
}

v1::FactsStated Facts::OfLot(const std::string& lot, const std::string& security) const {
  v1::FactsStated facts;
  AddNamed(securities_, security, facts);
  AddNamed(lots_, lot, facts);
  return facts;
}

Facts::Amounts Facts::AmountsOf(const GroupId& group) const {
  const auto found = amounts_.find(group);
  return found != amounts_.end() ? found->second : Amounts();
}

std::vector<std::string> Facts::Mark(const std::vector<std::string>& books,
                                     Viewpoint& viewpoint) const {
  std::set<std::string> others;
  const auto each = [&](const ByName& by_name, auto mark) {
    for (const auto& [name, facts] : by_name) {
      if (std::ranges::count(books, facts.counterparty()) > 0) {
        mark(name, BookId(facts.counterparty()));
      } else if (!facts.counterparty().empty()) {
        others.insert(facts.counterparty());
      }
    }
  };
  each(groups_,
       [&](auto& name, BookId other) { viewpoint.groups[GroupId(name)] = std::move(other); });
  each(securities_, [&](auto& name, const BookId& other) {
    for (const Subject& lot : LotsOfSecurity(scope_.view(), scope_.book(), SecurityId(name)))
      viewpoint.lots[LotId(lot.name)] = other;
  });
  each(lots_, [&](auto& name, BookId other) { viewpoint.lots[LotId(name)] = std::move(other); });
  each(accounts_,
       [&](auto& name, BookId other) { viewpoint.accounts[Account(name)] = std::move(other); });
  return {others.begin(), others.end()};
}

std::vector<std::string> Facts::Notes() const {
  std::vector<std::string> unknown;
  const auto check = [&](const ByName& by_name, Subject::Kind kind, std::string_view word) {
    for (const auto& [name, facts] : by_name) {
      if (DependenciesOf(scope_.view(), scope_.book(), {kind, name}).last_event == Date::Min())
        unknown.push_back(fmt::format("{} {}", word, name));
    }
  };
  check(groups_, Subject::Kind::kGroup, "group");
  check(lots_, Subject::Kind::kLot, "lot");
  for (const auto& [name, facts] : securities_) {
    if (LotsOfSecurity(scope_.view(), scope_.book(), SecurityId(name)).empty())
      unknown.push_back("security " + name);
  }
  std::vector<std::string> notes;
  if (!unknown.empty()) {
    notes.push_back(
        fmt::format("Facts are stated for what the book does not have; check the spelling ({})",
                    Listed(unknown)));
  }
  if (!without_rate_.empty()) {
    notes.push_back(
        fmt::format("Stated amounts have no exchange rate, and do not count; publish one ({})",
                    Listed(without_rate_)));
  }
  if (changed_since_lock_) {
    notes.emplace_back(
        "Facts of this day changed after it was locked, and those changes count from the first "
        "open day; reopen the period to take them in");
  }
  return notes;
}

}  // namespace accrete
