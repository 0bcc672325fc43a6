// The reconciliations of IFRS 17.100 and 101. Every posting to the contracts' accounts falls in one
// cell, by its step and its account, so they tie to the trial balance without a balancing line.
#include <algorithm>
#include <numeric>

#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "projections/presented.h"
#include "projections/statements/disclosures.h"

namespace accrete {
namespace {

using Cell = DisclosureInputs::Cell;

struct Row {
  std::string_view key;
  std::string_view issued;
  // Empty: the same.
  std::string_view held;
  std::vector<StepInfo> steps;
};

// clang-format off
// The rows that both have, after their own. The last takes any step that no row names.
std::vector<Row> WithCommonRows(std::vector<Row> rows) {
  using namespace steps;  // NOLINT(google-build-using-namespace)
  rows.insert(rows.end(), {
    {"past_service", "Changes in incurred claims", "", {kPastService, kRetroactiveChange}},
    {"non_performance", "Changes in the reinsurer's risk of default", "", {kNonPerformance}},
    {"finance", "Finance expenses", "",
     {kAccretion, kCatchUp, kOci, kCsmAccretion, kTimeValue, kVariableFee, kLossInterest,
      kClaimsFinance, kMatching, kFinancing}},
    {"exchange", "Exchange differences", "", {kExchange, kTranslation}},
    {"premiums", "Premiums received", "Premiums paid", {kPremium}},
    {"acquisition_paid", "Acquisition costs paid", "", {kExpense}},
    {"claims_paid", "Claims and expenses paid", "Amounts received", {kBenefit, kSalvage}},
    {"consideration", "Consideration for contracts transferred", "", {kConsideration}},
    {"prepaid", "Acquisition costs paid before recognition", "", {kPrepaymentUsed}},
    {"combinations", "Business combinations", "", {kCombination}},
    {"restated", "Changes of policy, and in the balances at the transition", "",
     {kPolicyChange, kTransition, kBroughtForward, kOldBalances}},
    {"other", "Manual entries", "", {}},
  });
  return rows;
}

std::vector<Row> CoverageRows() {
  using namespace steps;  // NOLINT(google-build-using-namespace)
  return WithCommonRows({
    {"revenue", "Insurance revenue", "Allocation of premiums",
     {kServiceRelease, kCsmRelease, kAllocation, kPremiumExperience, kRetroactiveCover}},
    {"incurred", "Incurred claims and expenses", "Recoveries", {kClaimsIncurred}},
    {"amortisation", "Amortisation of acquisition costs", "", {kAmortisation}},
    {"losses", "Losses on onerous contracts, and reversals", "Loss recoveries, and reversals",
     {kRecognition, kJoining, kOnerousLoss, kCsmAdjustment, kLossRecovery}},
    {"investment_components", "Investment components", "",
     {kPayoutDue, kPayoutSettled, kAmountDue, kLossClearing, kSharing}},
  });
}

std::vector<Row> ComponentRows() {
  using namespace steps;  // NOLINT(google-build-using-namespace)
  return WithCommonRows({
    {"new_contracts", "Contracts recognised in the period", "",
     {kRecognition, kJoining, kRetroactiveCover}},
    {"csm_adjustment", "Changes in estimates that adjust the CSM", "", {kCsmAdjustment}},
    {"losses", "Changes that are losses, and reversals", "Loss recoveries, and reversals",
     {kOnerousLoss, kLossRecovery}},
    {"csm_release", "CSM recognised for services", "", {kCsmRelease}},
    {"risk_release", "Release of the risk adjustment", "", {}},
    {"experience", "Experience adjustments", "",
     {kServiceRelease, kClaimsIncurred, kPremiumExperience, kLossRelease, kLossClearing, kPayoutDue,
      kPayoutSettled, kAmountDue, kSharing}},
  });
}
// clang-format on

// Credits are positive.
class RollForward {
 public:
  RollForward(const DisclosureInputs& period, std::vector<Row> rows,
              std::vector<std::string> columns)
      : period_(period),
        rows_(std::move(rows)),
        columns_(std::move(columns)),
        opening_(columns_.size()),
        closing_(columns_.size()),
        cells_(rows_.size(), opening_.assets) {}

  // A cell of one of the contracts' own accounts, in its step's row unless another is named.
  void Take(const Cell& cell, size_t column, std::string_view row = {}) {
    const DisclosureInputs::Position& position = period_.portfolios.at(cell.portfolio.value());
    opening_.SideOf(position.opening)[column] -= cell.opening;
    closing_.SideOf(position.closing)[column] -= cell.opening + cell.movement;
    const auto by_step = std::find_if(rows_.begin(), rows_.end() - 1, [&](const Row& candidate) {
      return std::ranges::count(candidate.steps, cell.step.text(), &StepInfo::name) > 0;
    });
    At(row.empty() ? by_step->key : row, column) -= cell.movement;
  }

  // Shows an amount that came and went within one entry, and so moved no balance.
  void PassThrough(Money amount, size_t column, std::string_view in, std::string_view out) {
    At(in, column) += amount;
    At(out, column) -= amount;
  }

  // Cash that went straight to profit or loss, as the standard wants it shown.
  void TakeDirectCash(const Cell& cell, size_t remaining, size_t incurred, std::string_view revenue,
                      std::string_view claims) {
    if (cell.step == steps::kPastServicePremium && IsWithin(cell.account, chart::kProfitOrLoss)) {
      PassThrough(cell.movement, remaining, revenue, "premiums");
    } else if ((cell.step == steps::kBenefit || cell.step == steps::kSalvage ||
                cell.step == steps::kExpense) &&
               IsWithin(cell.account, chart::kServiceExpense)) {
      const bool acquisition = IsWithin(cell.account, chart::kAcquisitionExpense);
      PassThrough(cell.movement, incurred, claims,
                  acquisition ? "acquisition_paid" : "claims_paid");
    }
  }

  [[nodiscard]] Statement Draw(std::string key, const std::string& title, bool reinsurance) const {
    Statement statement{reinsurance ? "reinsurance_" + key : std::move(key),
                        (reinsurance ? "Reinsurance held, " : "Contracts issued, ") + title,
                        columns_};
    statement.columns.emplace_back("Total");
    const auto add = [&](std::string_view name, std::string_view label, Statement::Role role,
                         std::vector<Money> amounts) {
      amounts.push_back(std::accumulate(amounts.begin(), amounts.end(), Money()));
      statement.lines.push_back({std::string(name), std::string(label), role, std::move(amounts)});
    };
    const auto add_balances = [&](const std::string& name, std::string_view label,
                                  const Balances& of) {
      std::vector<Money> net = of.assets;
      for (size_t i = 0; i < net.size(); ++i) net[i] += of.liabilities[i];
      add(name, label, Statement::Role::kTotal, std::move(net));
      add(name + "_assets", "of which portfolios that are assets", Statement::Role::kDetail,
          of.assets);
      add(name + "_liabilities", "of which portfolios that are liabilities",
          Statement::Role::kDetail, of.liabilities);
    };
    add_balances("opening", "Opening balance", opening_);
    for (size_t i = 0; i < rows_.size(); ++i) {
      const Row& row = rows_[i];
      add(row.key, reinsurance && !row.held.empty() ? row.held : row.issued, Statement::Role::kItem,
          cells_[i]);
    }
    add_balances("closing", "Closing balance", closing_);
    return statement;
  }

 private:
  // By the side that each portfolio is on as a whole (IFRS 17.99(b)).
  struct Balances {
    explicit Balances(size_t columns) : assets(columns), liabilities(columns) {}
    std::vector<Money>& SideOf(Money position) { return position > Money() ? assets : liabilities; }

    std::vector<Money> assets;
    std::vector<Money> liabilities;
  };

  Money& At(std::string_view row, size_t column) {
    return cells_.at(
        static_cast<size_t>(std::ranges::find(rows_, row, &Row::key) - rows_.begin()))[column];
  }

  const DisclosureInputs& period_;
  std::vector<Row> rows_;
  std::vector<std::string> columns_;
  Balances opening_;
  Balances closing_;
  std::vector<std::vector<Money>> cells_;
};

}  // namespace

Statement RollForwardByCoverage(const DisclosureInputs& period, bool reinsurance) {
  enum Column { kRemaining, kLoss, kIncurred, kIncurredRisk };
  RollForward table(period, CoverageRows(),
                    {"Remaining coverage", reinsurance ? "Loss recovery" : "Loss component",
                     "Incurred claims", "Their risk adjustment"});
  for (const Cell& cell : period.cells) {
    if (cell.reinsurance != reinsurance) continue;
    const bool run_off = cell.step == steps::kLossRelease;
    if (IsWithin(cell.account, chart::kLossComponent)) {
      table.Take(cell, kLoss, run_off ? "incurred" : "");
    } else if (IsWithin(cell.account, chart::kLrc) && cell.step == steps::kBenefit) {
      table.Take(cell, kRemaining, "investment_components");
      table.PassThrough(cell.movement, kIncurred, "investment_components", "claims_paid");
    } else if (IsWithin(cell.account, chart::kLrc)) {
      table.Take(cell, kRemaining, run_off ? "revenue" : "");
    } else if (IsWithin(cell.account, chart::kLic)) {
      table.Take(cell, IsWithin(cell.account, chart::kClaimsRisk) ? kIncurredRisk : kIncurred);
    } else if (cell.step == steps::kAcquisitionRecovery &&
               IsWithin(cell.account, chart::kServiceExpense)) {
      table.PassThrough(cell.movement, kRemaining, "amortisation", "revenue");
    } else {
      table.TakeDirectCash(cell, kRemaining, kIncurred, "revenue", "incurred");
    }
  }
  return table.Draw("by_coverage", "by coverage and claims (IFRS 17.100)", reinsurance);
}

Money RoundingOfService(const DisclosureInputs& period, bool reinsurance) {
  std::vector<StepInfo> of_service = {steps::kLossRelease, steps::kAcquisitionRecovery};
  for (const Row& row : CoverageRows()) {
    if (std::ranges::count(kServiceRows, row.key) > 0)
      of_service.insert(of_service.end(), row.steps.begin(), row.steps.end());
  }
  Money sum;
  for (const Cell& cell : period.cells) {
    if (cell.reinsurance == reinsurance &&
        std::ranges::count(of_service, cell.step.text(), &StepInfo::name) > 0)
      sum += cell.movement;
  }
  return sum;
}

Statement RollForwardByComponent(const DisclosureInputs& period, bool reinsurance) {
  enum Column { kPresentValue, kRisk, kCsm };
  RollForward table(period, ComponentRows(), {"Present value", "Risk adjustment", "CSM"});
  for (const Cell& cell : period.cells) {
    if (cell.reinsurance != reinsurance || cell.allocated) continue;
    if (IsWithin(cell.account, chart::kCsm)) {
      table.Take(cell, kCsm);
    } else if (IsWithin(cell.account, chart::kRiskAdjustment) ||
               IsWithin(cell.account, chart::kClaimsRisk)) {
      table.Take(cell, kRisk, cell.step == steps::kServiceRelease ? "risk_release" : "");
    } else if (IsWithin(cell.account, chart::kLrc) || IsWithin(cell.account, chart::kLic)) {
      table.Take(cell, kPresentValue);
    } else {
      table.TakeDirectCash(cell, kPresentValue, kPresentValue, "experience", "experience");
    }
  }
  return table.Draw("by_component", "by component (IFRS 17.101)", reinsurance);
}

Statement RollForwardByApproach(const DisclosureInputs& period, bool reinsurance) {
  RollForward table(period, ComponentRows(), {"Modified retrospective", "Fair value", "All other"});
  const auto column = [](const Cell& cell) -> size_t {
    if (cell.approach == approaches::kModifiedRetrospective) return 0;
    return cell.approach == approaches::kFairValue ? 1 : 2;
  };
  const bool any = std::ranges::any_of(period.cells, [&](const Cell& cell) {
    return cell.reinsurance == reinsurance && column(cell) < 2;
  });
  std::vector<Money> revenue(4);
  for (const Cell& cell : period.cells) {
    if (!any || cell.reinsurance != reinsurance) continue;
    if (IsWithin(cell.account, chart::kCsm)) table.Take(cell, column(cell));
    if (!IsWithin(cell.account, chart::kRevenue)) continue;
    revenue[column(cell)] -= cell.movement;
    revenue.back() -= cell.movement;
  }
  Statement statement = table.Draw(
      "by_approach", "CSM and revenue by approach at the transition (IFRS 17.114)", reinsurance);
  statement.lines.push_back({"revenue",
                             reinsurance ? "Allocation of premiums" : "Insurance revenue",
                             Statement::Role::kItem, std::move(revenue)});
  return statement;
}

}  // namespace accrete
