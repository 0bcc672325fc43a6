// Divides a line of the statements, or an account, down to its entries.
#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "projections/journal.h"
#include "projections/measurements.h"
#include "projections/statements/line_shares.h"
#include "projections/statements/manual_cash.h"
#include "services/queries/browsing/breakdown.h"
#include "services/queries/facts.h"
#include "services/queries/ifrs18.h"

namespace accrete {
namespace {

using Weigher = std::function<LineShares::Weights(const BalanceKey&)>;

struct Weighed {
  Weigher weigh;
  absl::flat_hash_map<Dimensions, Money> amounts;
  Money brought_forward;
};

void AddParts(const FigureAsked& asked, const std::vector<Weighed>& weighed,
              v1::GetBreakdownResponse& response) {
  const bool by_subject = asked.request.by() == v1::GetBreakdownRequest::BY_SUBJECT;
  std::map<Whereabouts, std::pair<Money, uint32_t>> parts;
  for (const Weighed& some : weighed) {
    for (const auto& [of, amount] : some.amounts) {
      if (amount.zero()) continue;
      auto& [sum, subjects] = parts[Whereabouts::Of(of, by_subject)];
      sum += amount;
      subjects += of.group.empty() && of.lot.empty() ? 0 : 1;
    }
  }
  for (const auto& [place, part] : parts) asked.AddPart(place, part.first, part.second, response);
}

void AddEntries(const FigureAsked& asked, const Weigher& weigh, bool with_manual_cash, Page page,
                v1::GetBreakdownResponse& response) {
  const Scope& scope = asked.scope;
  CommitHeader header;
  const auto take = [&](EntryRef ref, const Entry& entry) {
    const Dimensions& of = entry.header().dimensions;
    if (!asked.narrowed.Admits(entry) || !asked.IsWithin(of)) return true;
    const Step of_cash = with_manual_cash ? ManualCashStep(entry) : Step();
    Money share;
    for (const auto& [account, amount] : entry.postings()) {
      if (!asked.narrowed.Admits(account)) continue;
      share += weigh({account, of, entry.header().step}).Of({}, amount);
      if (!of_cash.empty()) share += weigh({account, of, of_cash}).Of({}, amount);
    }
    if (share.zero()) return true;
    if (page.full()) {
      response.set_next_page_token(scope.PageToken(ref));
      return false;
    }
    if (header.number != ref.commit) header = scope.events.log().Header(ref.commit);
    v1::GetBreakdownResponse::Item& item = *response.add_entries();
    *item.mutable_entry() = JournalEntryOf(scope.events, header, ref, entry);
    item.set_amount(scope.currency().Format(share));
    page.Count(item);
    return true;
  };
  ScanEntriesBooked(scope.events.log(), page.start(), scope.known.number, asked.period.from,
                    asked.period.last(), take, asked.narrowed.SubjectName());
}

// Each thread takes a copy of `weigh`.
void Divide(const FigureAsked& asked, const Filter& filter, const Weigher& weigh,
            const MovementsByKey& manual_cash, const Page& page,
            v1::GetBreakdownResponse& response) {
  const Date from = asked.period.from;
  const auto add = [&](Weighed& sum, const BalanceKey& key, std::span<const Movement> days) {
    const LineShares::Weights weights = sum.weigh(key);
    if ((weights.before == 0 && weights.during == 0) || !asked.IsWithin(key.dimensions)) return;
    const Money earlier = SumOf(days, Date::Min(), from.PlusDays(-1));
    sum.amounts[key.dimensions] += weights.Of(earlier, SumOf(days, from, asked.period.last()));
    sum.brought_forward += weights.Of(earlier, {});
  };
  std::vector<Weighed> weighed = asked.scope.movements().SumInParts(filter, Weighed{weigh}, add);
  Movements(manual_cash).Scan(filter, true, std::bind_front(add, std::ref(weighed.front())));
  Money whole;
  Money brought_forward;
  for (const Weighed& some : weighed) {
    for (const auto& [of, amount] : some.amounts) whole += amount;
    brought_forward += some.brought_forward;
  }
  const Currency& currency = asked.scope.currency();
  response.set_amount(currency.Format(whole));
  response.set_has_entries(true);
  if (asked.request.by() != v1::GetBreakdownRequest::BY_ENTRY)
    return AddParts(asked, weighed, response);
  if (!brought_forward.zero()) response.set_brought_forward(currency.Format(brought_forward));
  AddEntries(asked, weighed.front().weigh, !manual_cash.empty(), page, response);
}

void DivideAccount(const FigureAsked& asked, const Page& page, v1::GetBreakdownResponse& response) {
  const std::string& account = asked.request.line();
  if (account.empty()) throw BadInput("the line is missing; name an account");
  const bool balance = asked.request.statement() == "balances";
  response.set_title(
      std::string(balance ? "Balance" : "Movements") +
      (asked.request.credit() ? ", with credits positive" : ", with debits positive"));
  response.set_label(account);
  Filter filter = asked.narrowed;
  if (filter.account.empty()) filter.account = Account(account);
  const int64_t sign = asked.request.credit() ? -1 : 1;
  const auto weigh = [&](const BalanceKey& key) {
    const bool counts = asked.request.alone() ? key.account.text() == account
                                              : IsWithin(key.account.text(), account);
    return counts ? LineShares::Weights{balance ? sign : 0, sign} : LineShares::Weights{};
  };
  Divide(asked, filter, weigh, {}, page, response);
  if (Currency::IsZero(response.amount()) && response.parts().empty()) {
    if (const auto note = UnknownNameIn({.account = filter.account}, asked.scope))
      response.add_notes(*note);
  }
}

Ifrs18 Ifrs18Of(const FigureAsked& asked) {
  const Scope& scope = asked.scope;
  const Date last = asked.period.last();
  const std::vector<Measurement> groups =
      GroupsAsOf(scope.view(), scope.book(), scope.known.number, last, asked.narrowed);
  return {KindsOf(scope, scope.movements(), asked.narrowed, last, groups),
          ManualCash(scope.events.log(), scope.known.number, asked.narrowed, asked.period.from,
                     last, false),
          Facts(scope, last).InvestingIsMain()};
}

void NameLine(const FigureAsked& asked, const Ifrs18* ifrs18, v1::GetBreakdownResponse& response) {
  const std::array ends = {asked.period.last()};
  for (const Statement& statement : StatementsOf(Sums(ends[0], ends), ifrs18)) {
    if (statement.key != asked.request.statement()) continue;
    std::vector<std::string> keys;
    std::string item;
    for (const Statement::Line& line : statement.lines) {
      const bool detail = line.role == Statement::Role::kDetail;
      if (!detail) item = line.label;
      if (keys.emplace_back(line.key) != asked.request.line()) continue;
      const std::string above = detail                                 ? item
                                : statement.key == "changes_in_equity" ? line.section
                                                                       : "";
      response.set_title(statement.title);
      response.set_label(above.empty() ? line.label : fmt::format("{}: {}", above, line.label));
      return;
    }
    RefuseName("line of " + statement.key, asked.request.line(), keys);
  }
}

}  // namespace

bool DividePosted(const FigureAsked& asked, const Page& page, v1::GetBreakdownResponse& response) {
  const std::string& statement = asked.request.statement();
  if (statement == "balances" || statement == "movements") {
    DivideAccount(asked, page, response);
    return true;
  }
  if (asked.request.alone() || asked.request.credit())
    throw BadInput("alone and credit are for an account; remove them");
  const bool only_ifrs18 = statement == "changes_in_equity" || statement == "cash_flows";
  const bool of_position = statement == "balance_sheet";
  if (!only_ifrs18 && !of_position && statement != "profit_or_loss" &&
      statement != "comprehensive_income")
    return false;
  std::optional<Ifrs18> ifrs18;
  if (IsIfrs18(asked.request.layout()) || only_ifrs18) ifrs18 = Ifrs18Of(asked);
  const Ifrs18* layout = ifrs18 ? &*ifrs18 : nullptr;
  NameLine(asked, layout, response);
  // A group is on the side of its whole portfolio.
  Filter of_sides = asked.whole;
  of_sides.dimensions.portfolio = asked.narrowed.dimensions.portfolio;
  const LineShares::Sides sides =
      of_position ? LineShares::SidesOf(asked.scope.movements(), of_sides, asked.period.last())
                  : LineShares::Sides();
  const auto weigh = [shares = LineShares(statement, asked.request.line(), layout, sides)](
                         const BalanceKey& key) mutable { return shares.WeightsOf(key); };
  Divide(asked, asked.narrowed, weigh, ifrs18 ? ifrs18->manual_cash : MovementsByKey(), page,
         response);
  return true;
}

}  // namespace accrete
