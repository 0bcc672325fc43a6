// Every posting falls in one row, by its step and its account. Where causes share a step, their
// totals then move their parts to rows of their own. So it ties without a balancing line.
#include "projections/statements/analysis.h"

#include <algorithm>
#include <stdexcept>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"

namespace accrete {
namespace {

using figures::Change;

struct AnalysisLayout {
  std::string_view step;
  std::string_view label;
  // Otherwise only if it has anything.
  bool always_shown = false;
  std::vector<StepInfo> steps;
};

// clang-format off
const std::vector<AnalysisLayout>& AnalysisLayouts() {
  using namespace steps;  // NOLINT(google-build-using-namespace)
  static const std::vector<AnalysisLayout> layouts = {
    {"opening", "Opening balance", true},
    {"restatement", "Changes of policy, and the transition", false,
     {kPolicyChange, kTransition, kBroughtForward, kOldBalances}},
    {"new_business", "New business", true,
     {kRecognition, kJoining, kCombination, kRetroactiveCover, kPrepaymentUsed}},
    {"interest", "Interest", true, {kAccretion, kCsmAccretion, kLossInterest, kFinancing}},
    {"expected_cash", "Expected cash", true,
     {kPremium, kBenefit, kSalvage, kExpense, kAmountDue, kPayoutDue, kPayoutSettled, kSharing}},
    {"experience", "Experience", true,
     {kCsmAdjustment, kOnerousLoss, kPremiumExperience, kPastServicePremium, kNonPerformance,
      kRetroactiveChange, kClaimsIncurred}},
    {"incurred_claims", "Incurred claims", false, {kPastService}},
    {"estimates", "Estimates"},
    {"crediting", "Crediting", true},
    {"transfers", "Contracts that leave, and consideration", false, {kConsideration}},
    {"loss_recovery", "Losses recovered from reinsurers", false, {kLossRecovery}},
    {"rates", "Rates and markets", true,
     {kCatchUp, kOci, kTimeValue, kVariableFee, kMatching, kOciRunOff, kClaimsFinance}},
    {"currency", "Currency", true, {kExchange}},
    {"release", "Release", true,
     {kServiceRelease, kCsmRelease, kLossRelease, kLossClearing, kAcquisitionRecovery, kAllocation,
      kAmortisation}},
    {"investments", "Return on investments"},
    {"unattributed_expenses", "Expenses outside the contracts", false, {kImpairment, kPrepayment}},
    {"manual_entries", "Manual entries", false, {kManual}},
    {"closing", "Closing balance", true},
  };
  return layouts;
}
// clang-format on

std::string_view RowOf(const DisclosureInputs::Cell& cell) {
  const auto on = [&](std::string_view parent) { return IsWithin(cell.account, parent); };
  if (cell.of_lot && cell.step != steps::kManual) return "investments";
  const auto layout = std::ranges::find_if(AnalysisLayouts(), [&](const AnalysisLayout& one) {
    return std::ranges::count(one.steps, cell.step.text(), &StepInfo::name) > 0;
  });
  if (layout == AnalysisLayouts().end())
    throw std::logic_error("the analysis has no row for the step " + cell.step.text());
  if (cell.step == steps::kClaimsFinance && on(chart::kAccretion)) return "interest";
  if (cell.step == steps::kServiceRelease && on(chart::kCashFlows)) return "expected_cash";
  if (cell.step == steps::kServiceRelease && on(chart::kRevenueExpected)) return "experience";
  const bool paid = layout->step == "expected_cash" && on(chart::kProfitOrLoss);
  if (paid && on(chart::kOtherExpense)) return "unattributed_expenses";
  if (!paid && cell.step != steps::kClaimsIncurred) return layout->step;
  // Premium allocation releases no expected claims to set them against.
  return cell.allocated ? "incurred_claims" : "experience";
}

// In the order of their columns.
constexpr std::array kAnalysedAccounts = {chart::kCashFlows,    chart::kRiskAdjustment,
                                          chart::kCsm,          chart::kLossComponent,
                                          chart::kProfitOrLoss, chart::kOci};
constexpr auto kFirstIncome = static_cast<size_t>(Change::Column::kProfit);

class AnalysisTable {
 public:
  AnalysisTable() {
    for (const AnalysisLayout& layout : AnalysisLayouts())
      rows_.push_back({layout.step, layout.label});
  }

  void Take(const DisclosureInputs::Cell& cell) {
    for (size_t column = 0; column < Change::kColumns; ++column) {
      const bool income = column >= kFirstIncome;
      if (!IsWithin(cell.account, kAnalysedAccounts[column]) || (income && Restates(cell.step)))
        continue;
      const Money opening = income ? Money() : cell.opening;
      rows_.front().amounts[column] -= opening;
      Row(RowOf(cell)).amounts[column] -= cell.movement;
      rows_.back().amounts[column] -= opening + cell.movement;
    }
  }

  void Move(const Change& change, Money amount) {
    constexpr std::array<std::string_view, 5> kRows = {"expected_cash", "estimates", "crediting",
                                                       "transfers", "rates"};
    const auto column = static_cast<size_t>(change.column);
    Row(change.financial ? "rates" : "experience").amounts[column] -= amount;
    Row(kRows.at(static_cast<size_t>(change.cause)), change.reason).amounts[column] += amount;
  }

  std::vector<AnalysisRow> Finish() && {
    std::erase_if(rows_, [](const AnalysisRow& row) {
      return !std::ranges::find(AnalysisLayouts(), row.step, &AnalysisLayout::step)->always_shown &&
             std::ranges::all_of(row.amounts, &Money::zero);
    });
    return std::move(rows_);
  }

 private:
  // A new reason follows those that it has.
  AnalysisRow& Row(std::string_view step, const std::string& reason = "") {
    auto row = std::ranges::find(rows_, step, &AnalysisRow::step);
    const std::string_view label = row->label;
    for (; row != rows_.end() && row->step == step; ++row) {
      if (row->reason == reason) return *row;
    }
    return *rows_.insert(row, {step, label, reason});
  }

  std::vector<AnalysisRow> rows_;
};

}  // namespace

std::vector<AnalysisRow> DrawAnalysis(const DisclosureInputs& period) {
  AnalysisTable table;
  for (const DisclosureInputs::Cell& cell : period.cells) table.Take(cell);
  for (const std::vector<Measurement>* groups : {&period.closing, &period.opening}) {
    for (const Measurement& group : *groups) {
      for (const auto& [name, amount] : group.totals) {
        if (const std::optional<Change> change = Change::Named(name))
          table.Move(*change, groups == &period.closing ? amount : -amount);
      }
    }
  }
  return std::move(table).Finish();
}

}  // namespace accrete
