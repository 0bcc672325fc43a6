#include "projections/statements/disclosures.h"

#include <fmt/core.h>

#include <array>

#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "projections/statements/statement_builder.h"

namespace accrete {
namespace {

// Paragraphs 78 and 79: portfolios that are assets stand apart from those that are liabilities.
Statement FinancialPosition(const DisclosureInputs& period) {
  using Pair = std::vector<Money>;
  std::map<std::string_view, Pair> lines;
  const auto add_to = [&](std::string_view key, size_t column, Money amount) {
    lines.try_emplace(key, 2).first->second[column] += amount;
  };
  for (const DisclosureInputs::Cell& cell : period.cells) {
    if (cell.portfolio) continue;
    const auto within = [&](std::string_view parent) { return IsWithin(cell.account, parent); };
    std::string_view line = within(chart::kLiabilities) ? "other_liabilities" : "equity";
    if (within(chart::kAssets)) line = within(chart::kCash) ? "cash" : "other_assets";
    if (within(chart::kInvestments)) line = "investments";
    add_to(line, 0, cell.opening);
    add_to(line, 1, cell.opening + cell.movement);
  }
  for (const auto& [portfolio, position] : period.portfolios) {
    add_to(portfolio.LineAt(position.opening), 0, position.opening);
    add_to(portfolio.LineAt(position.closing), 1, position.closing);
  }
  StatementBuilder builder("financial_position", "Financial position (IFRS 17.78)",
                           {"Opening", "Closing"});
  const auto add = [&](const char* key, const char* label, bool credit) {
    Pair& sums = lines[key];
    sums.resize(2);
    builder.Item(key, label, credit ? Pair{-sums[0], -sums[1]} : sums);
  };
  add("cash", "Cash", false);
  add("investments", "Investments", false);
  add("insurance_assets", "Insurance contract assets", false);
  add("reinsurance_assets", "Reinsurance contract assets", false);
  add("other_assets", "Other assets", false);
  builder.Total("assets", "Total assets").StartAgain();
  add("insurance_liabilities", "Insurance contract liabilities", true);
  add("reinsurance_liabilities", "Reinsurance contract liabilities", true);
  add("other_liabilities", "Other liabilities", true);
  builder.Total("liabilities", "Total liabilities");
  add("equity", "Equity", true);
  return builder.Total("liabilities_and_equity", "Total liabilities and equity").Done();
}

Statement Revenue(const DisclosureInputs& period) {
  StatementBuilder builder("revenue", "Insurance revenue (IFRS 17.106)", {"Amount"});
  const auto add = [&](std::string_view account, const char* label) {
    builder.Item(std::string(account.substr(chart::kRevenue.size() + 1)), label,
                 {period.Credits(account, false)});
  };
  add(chart::kRevenueExpected, "Claims and expenses expected for the period");
  add(chart::kRevenueRisk, "Release of the risk adjustment");
  add(chart::kRevenueLossComponent, "Less what the loss component covers");
  add(chart::kRevenueCsm, "CSM recognised for services");
  add(chart::kRevenueExperience, "Premium experience for current and past service");
  add(chart::kRevenueAcquisition, "Recovery of acquisition costs");
  add(chart::kRevenueAllocated, "Under the premium allocation approach");
  builder.Item("other", "Manual entries",
               {period.Credits(chart::kRevenue, false) - builder.sum()[0]});
  return builder.Total("total", "Insurance revenue").Done();
}

Statement NewBusiness(const DisclosureInputs& period) {
  StatementBuilder builder(
      "new_business", "Contracts recognised in the period (IFRS 17.107-108)",
      {"Issued", "Issued, onerous", "Acquired", "Acquired, onerous", "Reinsurance held"});
  using Part = figures::NewBusiness::Part;
  const auto add = [&](const char* key, const char* label, Part part) {
    const auto issued = [&](figures::NewBusiness total) {
      return period.Rise(total.Name(), false);
    };
    const auto held = [&](figures::NewBusiness total) { return period.Rise(total.Name(), true); };
    builder.Item(key, label,
                 {issued({.part = part}), issued({.part = part, .onerous = true}),
                  issued({.part = part, .acquired = true}),
                  issued({.part = part, .acquired = true, .onerous = true}),
                  held({.part = part}) + held({.part = part, .acquired = true})});
  };
  add("acquisition", "Acquisition costs", Part::kAcquisition);
  add("outflows", "Claims and other payments", Part::kOutflows);
  add("inflows", "Premiums", Part::kInflows);
  add("risk_adjustment", "Risk adjustment", Part::kRiskAdjustment);
  add("csm", "CSM", Part::kCsm);
  return builder.Total("loss", "Increase in the liability").Done();
}

Statement CsmOutlook(const DisclosureInputs& period) {
  StatementBuilder builder("csm_release", "Expected release of the CSM (IFRS 17.109)",
                           {"Contracts issued", "Reinsurance held"});
  const auto add = [&](std::string key, const char* label, std::string_view name) {
    std::vector<Money> amounts(2);
    for (const Measurement& group : period.closing) {
      for (const Figure& figure : group.figures) {
        if (figure.name == name) amounts[group.reinsurance ? 1 : 0] += figure.amount;
      }
    }
    builder.Item(std::move(key), label, std::move(amounts));
  };
  constexpr std::array kLabels = {"Within a year",      "In the second year", "In the third year",
                                  "In the fourth year", "In the fifth year",  "In years 6 to 10"};
  static_assert(kLabels.size() == figures::kCsmReleaseYears.size());
  for (size_t i = 0; i < kLabels.size(); ++i) {
    const int years = figures::kCsmReleaseYears[i];
    add(std::to_string(years), kLabels[i], figures::CsmRelease(years));
  }
  add("later", "Later", figures::kCsmReleaseLater);
  return builder.Total("total", "CSM at the last measurement").Done();
}

Statement FinanceResult(const DisclosureInputs& period) {
  const auto both = [&](std::string_view profit, std::string_view oci, bool reinsurance) {
    const Money in_profit = period.Credits(profit, reinsurance);
    const Money in_oci = oci.empty() ? Money() : period.Credits(oci, reinsurance);
    return std::vector{in_profit, in_oci, in_profit + in_oci};
  };
  const Money exchange = period.Credits(chart::kExchangeDifferences, false) +
                         period.Credits(chart::kExchangeDifferences, true);
  return StatementBuilder("finance_result", "Investment return and finance expenses (IFRS 17.110)",
                          {"Profit or loss", "OCI", "Total"})
      .Item("investments", "Return on investments",
            both(chart::kInvestmentIncome, chart::kOciInvestments, false))
      .Item("insurance", "Insurance finance expenses",
            both(chart::kFinance, chart::kOciInsurance, false))
      .Item("reinsurance", "Reinsurance finance income",
            both(chart::kFinance, chart::kOciInsurance, true))
      .Item("exchange", "Exchange differences", {exchange, {}, exchange})
      .Total("total", "Net financial result")
      .Done();
}

// The IASB staff's paper of 2016, paragraph 19(b). The calculators measure the accretion and the
// difference. What else is in finance expense is, by its definition, the effect of financial
// changes.
Statement FinanceAnalysis(const DisclosureInputs& period) {
  const auto columns = [](auto amount) { return std::vector{amount(false), amount(true)}; };
  const auto expense = [&](std::string_view total) {
    return columns([&](bool held) { return -period.Rise(total, held); });
  };
  StatementBuilder builder("finance_analysis",
                           "Finance expenses by cause, in profit or loss and OCI",
                           {"Contracts issued", "Reinsurance held"});
  builder
      .Item("accretion", "Interest on the cash flows, at current rates",
            expense(figures::kAccretion))
      .Item("csm_accretion", "Interest on the CSM",
            columns([&](bool held) { return period.Credits(chart::kCsmAccretion, held); }))
      .Item("variable_fee", "The variable fee",
            columns([&](bool held) { return period.Credits(chart::kVariableFee, held); }))
      .Item("locked_difference", "Changes in estimates, at current less locked rates",
            expense(figures::kLockedDifference));
  builder.Item("rate_changes", "Changes in rates and other financial assumptions",
               columns([&](bool held) {
                 return period.Credits(chart::kFinance, held) +
                        period.Credits(chart::kOciInsurance, held) - builder.sum()[held ? 1 : 0];
               }));
  return builder.Total("total", "Finance expenses").Done();
}

}  // namespace

std::vector<Statement> DrawDisclosures(const DisclosureInputs& period) {
  return {FinancialPosition(period),
          RollForwardByCoverage(period, false),
          RollForwardByComponent(period, false),
          RollForwardByCoverage(period, true),
          RollForwardByComponent(period, true),
          Revenue(period),
          NewBusiness(period),
          CsmOutlook(period),
          FinanceResult(period),
          FinanceAnalysis(period),
          ClaimsDevelopment(period, false),
          ClaimsDevelopment(period, true),
          MethodChanges(period),
          EquityAtTransition(period),
          RollForwardByApproach(period, false),
          RollForwardByApproach(period, true),
          OciOfRelatedAssets(period)};
}

}  // namespace accrete
