#include "services/cli/documents/close_figures.h"

#include <fmt/format.h>

#include <array>
#include <map>

#include "ledger/base/parallel.h"
#include "ledger/chart/accounts.h"
#include "ledger/currency.h"
#include "ledger/date.h"

namespace accrete {
namespace {

// Debit is positive.
Listing TrialBalanceOf(Backend& backend, const CloseFigures& figures) {
  // The period's movement, and the closing balance.
  std::map<std::string, std::array<Money, 2>> accounts;
  auto request = figures.About<v1::GetBalancesRequest>();
  for (size_t which = 0; which < 2; ++which, request.clear_from()) {
    const v1::GetBalancesResponse found = backend.Ask(request);
    for (const v1::Balance& row : found.balances())
      accounts[row.account()].at(which) = Currency::ParseTotal(row.balance());
  }
  using enum Listing::Kind;
  Listing listing{
      {{"account"}, {"name"}, {"opening", kAmount}, {"movement", kAmount}, {"closing", kAmount}}};
  const Currency currency = Currency::FromCode(figures.basis().currency());
  for (const std::string_view root :
       {chart::kAssets, chart::kLiabilities, chart::kEquity, chart::kProfitOrLoss, chart::kOci}) {
    for (const auto& [account, sums] : accounts) {
      if (!IsWithin(account, root)) continue;
      listing.rows.push_back({account, chart::NameOf(account), currency.Format(sums[1] - sums[0]),
                              currency.Format(sums[0]), currency.Format(sums[1])});
    }
  }
  return listing;
}

}  // namespace

CloseFigures::CloseFigures(Backend& backend, v1::GetReportRequest request,
                           const v1::GetDisclosuresRequest& notes)
    : filter(request.filter()) {
  if (request.periods().length() == v1::Periods::LENGTH_UNSPECIFIED)
    request.mutable_periods()->set_length(v1::Periods::LENGTH_YEAR);
  request.set_without_checks(true);
  report = backend.Ask(request);
  if (report.statements().empty())
    throw BadInput("the book has no entries to report; ingest some events first");
  knowledge = request.knowledge();
  knowledge.set_book(basis().book());
  knowledge.set_commit(basis().commit());
  const auto& ends = report.statements(0).columns();
  as_of = ends[ends.size() - 1];
  from = ends.size() > 1 ? Date::Parse(ends[ends.size() - 2]).PlusDays(1).ToString()
                         : request.periods().from();
  *request.mutable_knowledge() = knowledge;
  request.set_layout(v1::LAYOUT_IFRS18);
  request.set_with_kinds(true);
  auto of_notes = About<v1::GetDisclosuresRequest>();
  of_notes.MergeFrom(notes);
  v1::ListChecksRequest of_checks;
  *of_checks.mutable_knowledge() = knowledge;
  of_checks.set_as_of(as_of);
  of_checks.set_with_acknowledged(true);
  // Any thread may ask a query that names its commit.
  const std::vector<std::function<void()>> queries = {
      [&] { disclosures = backend.Ask(of_notes); },
      [&] { ifrs18 = backend.Ask(request); },
      [&] { analysis = backend.Ask(About<v1::GetAnalysisRequest>()); },
      [&] { holdings = backend.Ask(About<v1::ListHoldingsRequest>()); },
      [&] { groups = backend.Ask(About<v1::ListGroupsRequest>()); },
      [&] { checks = backend.Ask(of_checks); },
      [&] { trial_balance = TrialBalanceOf(backend, *this); }};
  InParallel(queries.size(), [&](size_t i) { queries[i](); });
}

std::string CloseFigures::Selection() const {
  std::vector<std::string> parts;
  if (!filter.group().empty()) parts.push_back("group " + filter.group());
  if (!filter.portfolio().empty()) parts.push_back("portfolio " + filter.portfolio());
  if (!filter.pool().empty()) parts.push_back("pool " + filter.pool());
  if (!filter.cohort().empty()) parts.push_back("cohort " + filter.cohort());
  for (const auto& [name, value] :
       std::map<std::string, std::string>(filter.labels().begin(), filter.labels().end()))
    parts.push_back(fmt::format("{} {}", name, value));
  if (basis().has_supposed_events())
    parts.push_back(
        fmt::format("with supposed events that are not stored ({})", basis().supposed_events()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace accrete
