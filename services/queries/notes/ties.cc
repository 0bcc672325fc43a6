// Each note beside its line of the statements, and the statements beside one another.
#include <algorithm>
#include <cstdlib>

#include "ledger/chart/accounts.h"
#include "projections/measurements.h"
#include "services/engine/lock_history.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

// Two notes come from the measurements. This is what the journal rightly has beyond them: entries
// since, manual ones, and the rounding of figures that are translated one by one.
class BeyondMeasurement {
 public:
  explicit BeyondMeasurement(const NotePeriod& period) : period_(period) {
    const Scope& scope = period.scope;
    const uint64_t commit = scope.CommitFor(period.through());
    const std::vector<Date> closes = LockHistory(scope.events, commit).ClosedDays();
    // Only a close that a lock has not deferred takes in all that is dated up to it.
    std::map<GroupId, Date> closed_on;
    for (const Measurement& group :
         GroupsAsOf(scope.view(), scope.book(), commit, period.through(), period.asked.filter)) {
      if (group.shown_from != group.date || !std::ranges::binary_search(closes, group.date))
        continue;
      closed_on[group.dimensions.group] = group.date;
      gaps_[group.dimensions.group] = {{-CsmOutlookOf(group), -ClaimsOf(group)},
                                       group.figures.size()};
    }
    Movements(scope.view(), scope.book(), commit)
        .Scan(period.asked.filter, true,
              [&](const BalanceKey& key, std::span<const Movement> days) {
                const auto close = closed_on.find(key.dimensions.group);
                if (close == closed_on.end() || key.step == steps::kManual ||
                    key.step == steps::kBroughtForward || key.step == steps::kOldBalances)
                  return;
                const std::string& account = key.account.text();
                const auto part =
                    GroupPosition::PartOf(chart::IssuedAccount(account).value_or(account));
                Pair& gap = gaps_[close->first].first;
                if (part == GroupPosition::kCsm) gap[0] -= SumOf(days, Date::Min(), close->second);
                if (part == GroupPosition::kClaims || part == GroupPosition::kClaimsRisk)
                  gap[1] -= SumOf(days, Date::Min(), close->second);
              });
  }

  [[nodiscard]] Money Csm(bool held) const {
    return Sum(held, 0, [](const GroupPosition& group) {
      return group.parts[GroupPosition::kCsm] -
             (group.measured != nullptr ? CsmOutlookOf(*group.measured) : Money());
    });
  }
  [[nodiscard]] Money Claims(bool held) const {
    using enum GroupPosition::Part;
    return Sum(held, 1, [](const GroupPosition& group) {
      return group.parts[kClaims] + group.parts[kClaimsRisk] + group.parts[kPayable] -
             (group.measured != nullptr ? ClaimsOf(*group.measured) : Money());
    });
  }

 private:
  static Money CsmOutlookOf(const Measurement& group) {
    Money sum;
    for (const auto& [name, amount] : group.figures) {
      if (name.starts_with("csm_release:")) sum += amount;
    }
    return sum;
  }
  static Money ClaimsOf(const Measurement& group) {
    const GroupPosition position{.measured = &group};
    return position.ClaimsFigure(figures::Claims::Part::kDiscounted) +
           position.ClaimsFigure(figures::Claims::Part::kRiskAdjustment);
  }

  // What the journal had at a close beyond its measurement is a fault, and so is left out.
  [[nodiscard]] Money Sum(bool held, size_t which, auto beyond) const {
    Money sum;
    for (const GroupPosition& group : period_.groups()) {
      if (group.held != held) continue;
      sum += beyond(group);
      const auto found = gaps_.find(group.of.group);
      if (group.measured == nullptr || found == gaps_.end()) continue;
      const auto& [gaps, figures] = found->second;
      const GroupTerms* terms = period_.TermsOf(group);
      const bool foreign = terms != nullptr && !terms->currency.empty();
      if (std::abs(gaps.at(which).minor()) > (foreign ? static_cast<int64_t>(figures) : 0))
        sum -= period_.Shown(gaps.at(which).value());
    }
    return sum;
  }

  const NotePeriod& period_;
  // In the book's currency, for the CSM and the claims, and how many figures were rounded.
  std::map<GroupId, std::pair<Pair, size_t>> gaps_;
};

class TieWriter {
 public:
  using NoteByKey = std::function<const v1::Statement&(const std::string&)>;

  TieWriter(const NotePeriod& period, const Ifrs18& ifrs18, const NoteByKey& note)
      : period_(period),
        note_(note),
        table_(period.Begin("ties", "How the notes and the statements tie",
                            {"Figure", "Reconciling items", "Statements", "Difference"})) {
    const Date end = period.through();
    for (const Ifrs18* layout : {static_cast<const Ifrs18*>(nullptr), &ifrs18}) {
      for (const Statement& statement :
           DrawStatements(period.movements(), {}, period.from(), {&end, 1}, layout))
        AddLines(statement, layout != nullptr ? full_ : brief_);
    }
  }

  v1::Statement Write() {
    WriteStatements();
    table_.Section("Contracts issued");
    WriteContracts(false);
    table_.Section("Reinsurance held");
    WriteContracts(true);
    WriteOthers();
    return table_.Done();
  }

 private:
  using ByKey = std::map<std::string, Money>;

  // Each statement's items are added up under its own key, and each section's under its heading.
  static void AddLines(const Statement& statement, ByKey& to) {
    for (const Statement::Line& line : statement.lines) {
      to[line.key] = line.amounts[0];
      if (line.role != Statement::Role::kItem) continue;
      to["items of " + statement.key] += line.amounts[0];
      to["items of " + line.section] += line.amounts[0];
    }
  }

  [[nodiscard]] Money In(const std::string& key, std::string_view line, int column = -1) const {
    return AmountIn(note_(key), line, column);
  }
  void Tie(const std::string& key, const std::string& label, Money figure, Money line,
           Money items = {}) {
    table_.Item(key, label, {figure, items, line, figure + items - line});
  }

  void WriteStatements() {
    table_.Section("The statements");
    Tie("balance_sheet", "Assets, to liabilities and equity", full_["items of Assets"],
        full_["items of Liabilities"] + full_["items of Equity"]);
    Tie("assets", "Total assets in both layouts", full_["assets"], brief_["assets"]);
    Tie("profit", "The categories of profit, to profit", full_["items of profit_or_loss"],
        brief_["profit"]);
    Tie("oci", "OCI by recycling, to all OCI",
        full_["oci_recyclable"] + full_["oci_not_recyclable"], brief_["oci"]);
    Tie("comprehensive_income", "Changes in equity, to comprehensive income",
        full_["equity_profit"] + full_["equity_oci"], brief_["comprehensive_income"]);
    Tie("changes_in_equity", "Changes in equity, to equity", full_["closing_equity"],
        brief_["equity"]);
    Tie("cash_flows", "Cash flows, to cash", full_["closing_cash"], brief_["cash"]);
    Tie("financial_position", "Financial position, to total assets",
        In("financial_position", "assets"), brief_["assets"]);
  }

  // Liabilities are positive.
  void WriteContracts(bool held) {
    const std::string own = held ? "reinsurance_" : "";
    const std::string side = held ? "reinsurance" : "insurance";
    const int column = held ? 1 : 0;
    const Money net = brief_[side + "_liabilities"] - brief_[side + "_assets"];
    const Money prepaid = held ? Money() : In("acquisition_asset", "closing");
    Money allocated;
    for (const DisclosureInputs::Cell& cell : period_.inputs().cells) {
      if (cell.allocated && cell.reinsurance == held &&
          IsWithin(cell.account, chart::kLiabilities) && cell.portfolio)
        allocated -= cell.opening + cell.movement;
    }
    Tie(own + "by_coverage",
        held ? "By coverage, to the net liability"
             : "By coverage, less prepaid costs, to the net liability",
        In(own + "by_coverage", "closing"), net, -prepaid);
    Tie(own + "by_component", "By component, with the other balances, to the same",
        In(own + "by_component", "closing"), net, allocated - prepaid);
    Tie(own + "concentrations", "Concentrations, to the same",
        In("concentrations", "currency", column), net);
    Tie(own + "maturity", "Maturity, to the liabilities", In("maturity", "liabilities", column),
        brief_[side + "_liabilities"]);
    Tie(own + "credit_risk", "Credit risk, to the assets", In("credit_risk", "assets", column),
        brief_[side + "_assets"]);
    const Money csm = held ? In("reinsurance_by_component", "closing", 2) : brief_["csm"];
    Tie(own + "csm_release", "Release of the CSM, with later entries, to the CSM",
        In("csm_release", "total", column), csm, beyond_.Csm(held));
    if (!IsBlank(note_(own + "by_approach")))
      Tie(own + "by_approach", "By approach, to the CSM", In(own + "by_approach", "closing"), csm);
    const Money claims = In(own + "claims_development", "carrying_amount");
    Tie(own + "claims_development", "Development, with other amounts due, to incurred claims",
        held ? -claims : claims,
        In(own + "by_coverage", "closing", 2) + In(own + "by_coverage", "closing", 3),
        beyond_.Claims(held));
    WriteService(held);
    Tie(own + "finance_analysis", "Finance by cause, to profit and OCI",
        In("finance_analysis", "total", column),
        held ? brief_["reinsurance_finance"] + brief_["oci_reinsurance"]
             : brief_["finance_expense"] + brief_["oci_insurance"]);
  }

  // Manual entries have a row of their own, and prepaid costs a note.
  void WriteService(bool held) {
    const std::string coverage = held ? "reinsurance_by_coverage" : "by_coverage";
    Money rows;
    for (const char* row : kServiceRows) rows -= In(coverage, row);
    Money elsewhere = -RoundingOfService(period_.inputs(), held);
    for (const DisclosureInputs::Cell& cell : period_.inputs().cells) {
      const bool service =
          IsWithin(cell.account, chart::kRevenue) || IsWithin(cell.account, chart::kServiceExpense);
      if (service && cell.reinsurance == held &&
          (cell.step == steps::kManual || cell.step == steps::kImpairment))
        elsewhere -= cell.movement;
    }
    Tie(coverage + "_service", "By coverage, with impairments and manual entries, to the result",
        rows,
        held ? brief_["reinsurance_result"]
             : brief_["insurance_revenue"] + brief_["service_expense"],
        elsewhere);
    if (!held)
      Tie("revenue", "Revenue by source, to revenue", In("revenue", "total"),
          brief_["insurance_revenue"]);
  }

  void WriteOthers() {
    table_.Section("Investments and the rest");
    Tie("investments", "By class, to investments", In("investments", "total", 0),
        brief_["investments"]);
    Tie("levels", "By level, to the same", In("investments", "levels", 0), brief_["investments"]);
    Tie("credit_losses", "Credit losses, to their line of profit", -In("credit_losses", "charge"),
        brief_["credit_losses"]);
    Tie("finance_result", "Investment return and finance, to the financial result",
        In("finance_result", "total", 0), brief_["net_financial_result"]);
    Tie("acquisition_asset", "Prepaid costs by date, to their balance",
        In("acquisition_asset", "total"), In("acquisition_asset", "closing"));
    Tie("underlying_items", "Direct participation, to its concentration",
        In("underlying_items", "contracts"), In("concentrations", "model:VARIABLE_FEE", 0));
  }

  const NotePeriod& period_;
  const NoteByKey& note_;
  NoteTable table_;
  BeyondMeasurement beyond_{period_};
  ByKey brief_;
  ByKey full_;
};

}  // namespace

v1::Statement Ties(const NotePeriod& period, const Ifrs18& ifrs18,
                   const std::function<const v1::Statement&(const std::string&)>& note) {
  return TieWriter(period, ifrs18, note).Write();
}

}  // namespace accrete
