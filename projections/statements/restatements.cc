// The notes on the transition and on changes of method.
#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "ledger/chart/steps.h"
#include "projections/statements/disclosures.h"
#include "projections/statements/statement_builder.h"

namespace accrete {
namespace {

using Cell = DisclosureInputs::Cell;

// The credits to equity of the cells that `counts` picks, ever: outside OCI, in it, and in all.
std::vector<Money> EquityOf(const DisclosureInputs& period, auto counts) {
  std::vector<Money> amounts(3);
  for (const Cell& cell : period.cells) {
    const bool oci = IsWithin(cell.account, chart::kOci);
    if (!(oci || IsWithin(cell.account, chart::kEquity)) || !counts(cell)) continue;
    amounts[oci ? 1 : 0] -= cell.opening + cell.movement;
    amounts[2] -= cell.opening + cell.movement;
  }
  return amounts;
}

}  // namespace

Statement EquityAtTransition(const DisclosureInputs& period) {
  const auto of_step = [&](const StepInfo& step) {
    return EquityOf(period, [&](const Cell& cell) { return cell.step == step; });
  };
  const auto opened = [&](std::string_view approach, bool of_lot) {
    return EquityOf(period, [&](const Cell& cell) {
      return cell.step == steps::kTransition && cell.approach == approach && cell.of_lot == of_lot;
    });
  };
  return StatementBuilder("transition_equity", "Equity at the transition (IFRS 17.C4)",
                          {"Capital and retained earnings", "Accumulated OCI", "Total"})
      .Item("old_books", "Equity in the old books", of_step(steps::kBroughtForward))
      .Item("derecognised", "Old balances derecognised", of_step(steps::kOldBalances))
      .Item("investments", "Investments recognised", opened("", true))
      .Item("full_retrospective", "Groups, full retrospective",
            opened(approaches::kFullRetrospective, false))
      .Item("modified_retrospective", "Groups, modified retrospective",
            opened(approaches::kModifiedRetrospective, false))
      .Item("fair_value", "Groups, fair value", opened(approaches::kFairValue, false))
      .Item("other", "Prepaid acquisition costs and manual entries", opened("", false))
      .Total("total", "Opening equity")
      .Done();
}

Statement OciOfRelatedAssets(const DisclosureInputs& period) {
  Money opening;
  Money gains;
  Money recycled;
  for (const Cell& cell : period.cells) {
    if (!cell.backs_reset || !IsWithin(cell.account, chart::kOciInvestments)) continue;
    opening -= cell.opening;
    (cell.step == steps::kRecycling ? recycled : gains) -= cell.movement;
  }
  return StatementBuilder("transition_oci",
                          "OCI of the assets behind groups whose OCI was reset (IFRS 17.116)",
                          {"Amount"})
      .Item("opening", "Opening balance", {opening})
      .Item("gains", "Gains and losses of the period", {gains})
      .Item("recycled", "Reclassified to profit or loss", {recycled})
      .Total("closing", "Closing balance")
      .Done();
}

Statement MethodChanges(const DisclosureInputs& period) {
  Statement statement{"method_changes",
                      "Changes of finance method (IFRS 17.113, IAS 8.29)",
                      {"Contracts issued", "Reinsurance held"}};
  const auto add = [&](std::string key, std::string label, auto amount) {
    statement.lines.push_back(
        {std::move(key), std::move(label), Statement::Role::kItem, {amount(false), amount(true)}});
  };
  const auto restated = [&](std::string_view account) {
    return [&period, account](bool held) {
      Money sum;
      for (const Cell& cell : period.cells) {
        if (cell.reinsurance == held && cell.step == steps::kPolicyChange &&
            IsWithin(cell.account, account))
          sum -= cell.movement;
      }
      return sum;
    };
  };
  add("carrying_amount", "Carrying amount of the groups at the change",
      [&](bool held) { return period.Rise(figures::kCarryingAmountAtChange, held); });
  add("retained_earnings", "Adjustment to opening retained earnings", restated(chart::kEquity));
  add("opening_oci", "Adjustment to opening OCI", restated(chart::kOci));
  add("frozen_oci", "Accumulated OCI that runs off on frozen assumptions",
      [&](bool held) { return period.Rise(figures::kFrozenOci, held); });
  add("run_off", "Of such OCI, reclassified to profit or loss",
      [&](bool held) { return period.Credits(chart::kMethodChange, held); });
  return statement;
}

}  // namespace accrete
