// When the portfolios that are liabilities will be paid, and what is payable on demand (IFRS
// 17.132(b) and (c)).
#include "ledger/chart/figures.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

// What the journal has for a group's cash flows is told apart by its last measurement.
struct MaturityRows {
  std::array<Pair, figures::kMaturities.size()> years;
  Pair discounting;
  Pair undated;
  Pair risk_adjustment;
  Pair csm;
  Pair allocated;
  Pair unmeasured;
  Pair other;

  void Add(const GroupPosition& group) {
    using enum GroupPosition::Part;
    const size_t side = group.column();
    const bool allocates = group.Is(models::kPremiumAllocation);
    Money measured = group.ClaimsFigure(figures::Claims::Part::kDiscounted);
    if (group.measured != nullptr && !allocates) measured += group.measured->future_cash_flows;
    (group.Figure(figures::kMaturities.back()) ? discounting : undated).at(side) += measured;
    for (size_t year = 0; year < years.size(); ++year) {
      const Money due = group.Figure(figures::kMaturities.at(year)).value_or(Money());
      years.at(year).at(side) += due;
      discounting.at(side) -= due;
    }
    years[0].at(side) += group.parts[kPayable];
    risk_adjustment.at(side) += group.parts[kRisk] + group.parts[kClaimsRisk];
    csm.at(side) += group.parts[kCsm];
    (allocates ? allocated : unmeasured).at(side) += group.parts[kCashFlows];
    unmeasured.at(side) += group.parts[kClaims] - measured;
    other.at(side) += group.parts[kPrepaid] + group.parts[kOther];
  }
};

void AddOnDemand(const NotePeriod& period, NoteTable& table) {
  struct OnDemand {
    StatedSum payable;
    std::optional<Money> accounts;
    Money carrying;
  };
  std::map<std::string, OnDemand> portfolios;
  for (const GroupPosition& group : period.groups()) {
    if (group.held || group.IsNil()) continue;
    OnDemand& sums = portfolios[group.of.portfolio.text()];
    sums.carrying += group.total();
    if (group.measured == nullptr) continue;
    sums.payable.Add(period.facts.AmountsOf(group.of.group).payable_on_demand);
    if (const std::optional<Money> balance = group.measured->account_balance)
      sums.accounts = sums.accounts.value_or(Money()) + *balance;
  }
  table.Section("Payable on demand");
  for (const auto& [name, sums] : portfolios) {
    if (sums.payable.empty()) continue;
    const std::string portfolio = period.prefix + name;
    table.Item("on_demand:" + portfolio, period.prefix + Or(name, "No portfolio"),
               {sums.payable.Shown(period)});
    if (sums.accounts)
      table.Detail("accounts:" + portfolio, "its policyholders' accounts", {*sums.accounts});
    table.Detail("carrying_amount:" + portfolio, "its carrying amount", {sums.carrying});
  }
}

}  // namespace

v1::Statement Maturity(const NotePeriod& period) {
  MaturityRows rows;
  for (const GroupPosition& group : period.groups()) {
    if (group.is_liability) rows.Add(group);
  }
  NoteTable table = period.Begin("maturity", "Maturity of the liabilities (IFRS 17.132)",
                                 {"Contracts issued", "Reinsurance held"});
  table.Section("Net payments of the portfolios that are liabilities");
  for (size_t year = 0; year < rows.years.size(); ++year)
    table.Item(kYearsAhead.at(year).first, kYearsAhead.at(year).second,
               CellsOf(rows.years.at(year)));
  table.Total("undiscounted", "Undiscounted")
      .Item("discounting", "Discounting, and options and guarantees", CellsOf(rows.discounting))
      .Item("undated", "Measured under rules version 1, without dates", CellsOf(rows.undated))
      .Item("risk_adjustment", "Risk adjustment", CellsOf(rows.risk_adjustment))
      .Item("csm", "CSM", CellsOf(rows.csm))
      .Item("allocated", "Remaining coverage under premium allocation", CellsOf(rows.allocated))
      .Item("unmeasured", "Cash and entries that no close has measured", CellsOf(rows.unmeasured))
      .Item("other", "Prepaid costs and other balances", CellsOf(rows.other))
      .Total("liabilities", "Liabilities on the balance sheet");
  AddOnDemand(period, table);
  return table.Done();
}

}  // namespace accrete
