// Each part of equity from its opening to its closing balance, and then the whole (IFRS 18.107).
#include <fmt/core.h>

#include <algorithm>

#include "ledger/chart/accounts.h"
#include "projections/statements/sums.h"

namespace accrete {
namespace {

// Between them they have every account of equity once.
// clang-format off
std::vector<Layout> CausesOfChange() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "profit", "Profit", {{kProfitOrLoss}}},
    {kItem, "oci", "Other comprehensive income", {{kOci}}},
    {kItem, "raised", "Capital raised, repaid or transferred",
     {{kEquity}, {kRetainedEarnings, kDistributions}}},
    {kItem, "dividends", "Dividends", {{kDividendsDeclared, kDistributions}}},
    {kItem, "other", "Transfers and other movements", {{kRetainedEarnings}, {kDividendsDeclared}}},
  };
}
// clang-format on

bool LiesWithin(const Postings& part, const Postings& whole) {
  const auto has = [&](const std::vector<std::string_view>& parents) {
    return std::ranges::any_of(
        parents, [&](std::string_view parent) { return IsWithin(part.accounts.front(), parent); });
  };
  return has(whole.accounts) && !has(whole.except);
}

void AddReserve(const Sums& sums, const Layout& reserve, Statement& statement) {
  using enum Statement::Role;
  std::vector<Money> balance(statement.columns.size());
  const auto add = [&](std::string key, std::string_view label, Statement::Role role,
                       std::vector<Money> amounts) {
    statement.lines.push_back(
        {std::move(key), std::string(label), role, std::move(amounts), std::string(reserve.label)});
    AddTo(balance, statement.lines.back().amounts);
  };
  add(fmt::format("opening_{}", reserve.key), "Opening balance", kItem,
      sums.Of(reserve.postings, Sums::Part::kOpening));
  add(fmt::format("{}_restated", reserve.key), "Restatements", kItem,
      sums.Of(reserve.postings, Sums::Part::kRestated));
  for (const Layout& cause : CausesOfChange()) {
    const bool whole = LiesWithin(cause.postings, reserve.postings) &&
                       (cause.key != "oci" || reserve.key == "equity");
    if (!whole && !(cause.key == "oci" && LiesWithin(reserve.postings, cause.postings))) continue;
    add(fmt::format("{}_{}", reserve.key, cause.key), cause.label, kItem,
        sums.Of(whole ? cause.postings : reserve.postings, Sums::Part::kMoved));
  }
  add(fmt::format("closing_{}", reserve.key), "Closing balance", kTotal, balance);
}

}  // namespace

// clang-format off
std::vector<Layout> Reserves() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "capital", "Capital and other reserves",
     {{kEquity}, {kRetainedEarnings, kDistributions}}},
    {kItem, "retained_earnings", "Retained earnings",
     {{kProfitOrLoss, kRetainedEarnings, kDistributions}}},
    {kItem, "bond_reserve", "Fair value reserve of bonds", {{kOciInvestments}, {kOciEquities}}},
    {kItem, "equities_reserve", "Fair value reserve of equities", {{kOciEquities}}},
    {kItem, "finance_reserve", "Insurance finance reserve", {{kOciInsurance}}},
    {kItem, "translation_reserve", "Translation reserve", {{kOciTranslation}}},
    {kItem, "other_reserve", "Tax on OCI, and other OCI",
     {{kOci}, {kOciInvestments, kOciInsurance, kOciTranslation}}},
  };
}
// clang-format on

Statement ChangesInEquity(const Sums& sums) {
  Statement statement = sums.Begin("changes_in_equity", "Changes in equity");
  for (const Layout& reserve : Reserves()) AddReserve(sums, reserve, statement);
  AddReserve(sums,
             {Statement::Role::kTotal,
              "equity",
              "Total equity",
              {{chart::kEquity, chart::kProfitOrLoss, chart::kOci}}},
             statement);
  return statement;
}

}  // namespace accrete
