#include "services/engine/shared_expenses.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calculators/apportion.h"
#include "calculators/contracts/prospects.h"
#include "ledger/base/parallel.h"
#include "services/engine/cash_book.h"
#include "services/engine/cash_totals.h"
#include "services/engine/inputs.h"
#include "services/engine/labels.h"

namespace accrete {
namespace {

using Driver = SharedExpense::Driver;

Key SharesKey(const BookId& book, EventRef expense) {
  return Key(Table::kSharedExpenses, book).Ref(expense);
}

std::vector<SharedExpense::Share> BearersOf(const KnownBook& known, const SharedExpense& expense,
                                            Date date) {
  if (!expense.groups.empty()) return expense.groups;
  std::vector<SharedExpense::Share> bearers;
  const Register all(known.view(), known.book(), known.commit, date);
  for (const auto& [group, card] : all.groups()) {
    if (card.bears_expenses && card.recognised_on <= date &&
        (expense.portfolio.empty() || card.portfolio == expense.portfolio))
      bearers.push_back({group});
  }
  return bearers;
}

double DriverOf(const KnownBook& known, const SharedExpense& expense, const GroupId& group,
                Date date) {
  const Date eve = expense.from.PlusDays(-1);
  if (expense.driver == Driver::kCoverageUnits) {
    const auto loaded = LoadGroup(known, group, {.passed_by = eve});
    const Dated<Recognition>* terms = loaded->valid.terms();
    if (terms == nullptr) return 0;
    return UnitsProvided({*terms, loaded->valid.events, {}, known.market, nullptr, {}},
                         expense.from, date);
  }
  Money sum;
  for (const DayCash& day : CashOf(known, group, eve).days) {
    if (day.billing || day.paid_on <= eve || day.paid_on > date) continue;
    sum += expense.driver == Driver::kPremiums ? day.premiums : day.claims - day.salvage;
  }
  return sum.value();
}

Outcome PendingIfUnspread(DatedRef expense, const std::optional<ExpenseShares>& spread) {
  if (!spread || !spread->shares.empty()) return {};
  const std::string reason = spread->unknown.empty()
                                 ? "its driver is zero for every group; send the events behind "
                                   "that, or reverse this and choose another"
                                 : fmt::format(
                                       "group {} is not recognised by its date; send that, or "
                                       "reverse this and check the name",
                                       spread->unknown.text());
  return {.pending = {{expense.event, expense.date, "shared expense", reason}}};
}

// The first of the groups that it names which is not recognised by a day. Empty if there is none.
GroupId UnknownAmong(const KnownBook& known, const SharedExpense& expense, Date date) {
  if (expense.groups.empty()) return {};
  const Register all(known.view(), known.book(), known.commit, date);
  for (const SharedExpense::Share& share : expense.groups) {
    const auto card = all.groups().find(share.group);
    if (card == all.groups().end() || card->second.recognised_on > date) return share.group;
  }
  return {};
}

}  // namespace

std::vector<Dated<Cash>> ExpenseShares::AsCash(DatedRef expense) const {
  std::vector<Dated<Cash>> parts;
  for (const Share& share : shares) {
    if (!share.amount.zero())
      parts.push_back({{share.group, kind, share.amount}, expense.date, expense.event});
  }
  return parts;
}

ExpenseShares SharesOf(const KnownBook& known, const SharedExpense& expense, Date date) {
  std::vector<SharedExpense::Share> bearers = BearersOf(known, expense, date);
  if (expense.driver != Driver::kWeights) {
    if (const GroupId unknown = UnknownAmong(known, expense, date); !unknown.empty())
      return {.kind = expense.kind, .unknown = unknown};
    InRanges(bearers.size(), 16, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i)
        bearers[i].weight = DriverOf(known, expense, bearers[i].group, date);
    });
  }
  std::erase_if(bearers, [](const SharedExpense::Share& share) { return share.weight <= 0; });
  std::vector<double> weights(bearers.size());
  std::ranges::transform(bearers, weights.begin(), &SharedExpense::Share::weight);
  ExpenseShares spread{expense.kind};
  spread.shares.reserve(bearers.size());
  for (size_t i = 0; const Money part : Apportion(expense.amount, weights)) {
    spread.shares.push_back({bearers[i].group, weights[i], part});
    ++i;
  }
  return spread;
}

std::optional<ExpenseShares> StoredSharesOf(const View& view, const BookId& book,
                                            EventRef expense) {
  return view.Find<ExpenseShares>(SharesKey(book, expense));
}

void SharedExpenses::See(const Subject& subject, DatedRef at, CauseIndex cause) {
  using enum Subject::Kind;
  if (subject.kind == kSharedExpenses) moved_[at.event] = {at.date, cause};
  // A group has no coverage units while it waits for its curve.
  if (subject.kind == kGroup || subject.kind == kCurve) drivers_.Add(at.date, cause);
}

bool SharedExpenses::Spread(const BookTerms& terms, const DirtyDates& cash_dates, CashBook& cash) {
  drivers_.Add(cash_dates);
  DirtyDates all = drivers_;
  for (const auto& [ref, moved] : moved_) all.Add(moved.first, moved.second);
  if (all.empty()) return false;
  const KnownBook known(draft_.events, terms, draft_.commit(), Date::Max());
  bool any = false;
  for (const DatedRef& at :
       known.Under({Subject::Kind::kSharedExpenses}, all.first().PlusDays(-1))) {
    const auto moved = moved_.find(at.event);
    if (moved == moved_.end() && (drivers_.empty() || at.date < drivers_.first())) continue;
    const CauseIndex cause =
        moved != moved_.end() ? moved->second.second : drivers_.CauseOf(at.date);
    any |= Replace(at, SharesOf(known, known.Parse(at.event).Get<SharedExpense>(), at.date), cause,
                   cash);
    moved_.erase(at.event);
  }
  for (const auto& [ref, moved] : moved_)
    any |= Replace({moved.first, ref}, std::nullopt, moved.second, cash);
  return any;
}

bool SharedExpenses::Replace(DatedRef expense, const std::optional<ExpenseShares>& now,
                             CauseIndex cause, CashBook& cash) {
  const Key key = SharesKey(draft_.book(), expense.event);
  const std::optional<ExpenseShares> before =
      StoredSharesOf(draft_.store, draft_.book(), expense.event);
  // The book's terms may have changed under one that has come and gone.
  if (before && now && Pack(*before) == Pack(*now) && !moved_.contains(expense.event)) return false;
  if (before) {
    draft_.work.PostAgain(before->shares.size());
    for (Dated<Cash>& part : before->AsCash(expense)) cash.Take(std::move(part), false, cause);
    draft_.store.Erase(key);
  }
  if (now) {
    for (Dated<Cash>& part : now->AsCash(expense)) cash.Take(std::move(part), true, cause);
    draft_.store.Put(key, Pack(*now));
  }
  draft_.outcome.Append(
      Difference(PendingIfUnspread(expense, before), PendingIfUnspread(expense, now)));
  return true;
}

}  // namespace accrete
