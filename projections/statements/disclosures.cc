#include "projections/statements/disclosures.h"

#include <fmt/core.h>

#include "projections/statements/statement_builder.h"

namespace accrete {
namespace {

// Paragraphs 78 and 79: portfolios that are assets stand apart from those that are liabilities.
Statement FinancialPosition(const DisclosureInputs& period) {
  using Pair = std::vector<Money>;
  std::map<std::string, Pair> lines;
  std::map<std::pair<bool, PortfolioId>, Pair> portfolios;
  for (const DisclosureInputs::Cell& cell : period.cells) {
    const auto within = [&](std::string_view parent) { return IsWithin(cell.account, parent); };
    std::string line = within("liability") ? "other_liabilities" : "equity";
    if (within("asset")) line = within("asset:cash") ? "cash" : "other_assets";
    if (within("asset:investments")) line = "investments";
    const bool contracts =
        within("liability:lrc") || within("liability:lic") || within("asset:acquisition_costs");
    Pair& sums = contracts ? portfolios[{cell.reinsurance, cell.portfolio}] : lines[line];
    sums.resize(2);
    sums[0] += cell.opening;
    sums[1] += cell.opening + cell.movement;
  }
  for (const auto& [portfolio, sums] : portfolios) {
    for (size_t i = 0; i < 2; ++i) {
      Pair& line = lines[std::string(portfolio.first ? "reinsurance" : "insurance") +
                         (sums[i] > Money() ? "_assets" : "_liabilities")];
      line.resize(2);
      line[i] += sums[i];
    }
  }
  StatementBuilder builder("financial_position", "Financial position (IFRS 17.78)",
                           {"Opening", "Closing"});
  const auto add = [&](const std::string& key, const std::string& label, bool credit) {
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
  for (const auto& [key, label] : std::vector<std::pair<std::string, std::string>>{
           {"expected_claims", "Claims and expenses expected for the period"},
           {"risk_adjustment", "Release of the risk adjustment"},
           {"loss_component", "Less what the loss component covers"},
           {"csm_release", "CSM recognised for services"},
           {"premium_experience", "Premium experience for current and past service"},
           {"acquisition_costs", "Recovery of acquisition costs"},
           {"allocated_premiums", "Under the premium allocation approach"}}) {
    builder.Item(key, label, {period.Credits("pnl:revenue:" + key, false)});
  }
  builder.Item("other", "Manual entries",
               {period.Credits("pnl:revenue", false) - builder.sum()[0]});
  return builder.Total("total", "Insurance revenue").Done();
}

Statement NewBusiness(const DisclosureInputs& period) {
  StatementBuilder builder(
      "new_business", "Contracts recognised in the period (IFRS 17.107-108)",
      {"Issued", "Issued, onerous", "Acquired", "Acquired, onerous", "Reinsurance held"});
  for (const auto& [key, label] :
       std::vector<std::pair<std::string, std::string>>{{"acquisition", "Acquisition costs"},
                                                        {"outflows", "Claims and other payments"},
                                                        {"inflows", "Premiums"},
                                                        {"risk_adjustment", "Risk adjustment"},
                                                        {"csm", "CSM"}}) {
    const auto rise = [&, &figure = key](const std::string& kind, bool held) {
      return period.Rise(fmt::format("new:{}:{}", kind, figure), held);
    };
    builder.Item(key, label,
                 {rise("issued", false), rise("issued_onerous", false), rise("acquired", false),
                  rise("acquired_onerous", false), rise("issued", true) + rise("acquired", true)});
  }
  return builder.Total("loss", "Increase in the liability").Done();
}

Statement CsmOutlook(const DisclosureInputs& period) {
  StatementBuilder builder("csm_release", "Expected release of the CSM (IFRS 17.109)",
                           {"Contracts issued", "Reinsurance held"});
  for (const auto& [key, label] :
       std::vector<std::pair<std::string, std::string>>{{"1", "Within a year"},
                                                        {"2", "In the second year"},
                                                        {"3", "In the third year"},
                                                        {"4", "In the fourth year"},
                                                        {"5", "In the fifth year"},
                                                        {"10", "In years 6 to 10"},
                                                        {"later", "Later"}}) {
    std::vector<Money> amounts(2);
    for (const Measurement& group : period.closing) {
      for (const Figure& figure : group.figures) {
        if (figure.name == "csm_release:" + key)
          amounts[group.reinsurance ? 1 : 0] += figure.amount;
      }
    }
    builder.Item(key, label, std::move(amounts));
  }
  return builder.Total("total", "CSM at the last measurement").Done();
}

Statement FinanceResult(const DisclosureInputs& period) {
  const auto both = [&](std::string_view profit, std::string_view oci, bool reinsurance) {
    const Money in_profit = period.Credits(profit, reinsurance);
    const Money in_oci = oci.empty() ? Money() : period.Credits(oci, reinsurance);
    return std::vector{in_profit, in_oci, in_profit + in_oci};
  };
  const Money exchange = period.Credits("pnl:exchange_differences", false) +
                         period.Credits("pnl:exchange_differences", true);
  return StatementBuilder("finance_result", "Investment return and finance expenses (IFRS 17.110)",
                          {"Profit or loss", "OCI", "Total"})
      .Item("investments", "Return on investments",
            both("pnl:investment", "oci:investments", false))
      .Item("insurance", "Insurance finance expenses", both("pnl:finance", "oci:insurance", false))
      .Item("reinsurance", "Reinsurance finance income", both("pnl:finance", "oci:insurance", true))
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
            expense("finance:accretion"))
      .Item("csm_accretion", "Interest on the CSM",
            columns([&](bool held) { return period.Credits("pnl:finance:csm", held); }))
      .Item("variable_fee", "The variable fee",
            columns([&](bool held) { return period.Credits("pnl:finance:variable_fee", held); }))
      .Item("locked_difference", "Changes in estimates, at current less locked rates",
            expense("finance:locked_difference"));
  builder.Item("rate_changes", "Changes in rates and other financial assumptions",
               columns([&](bool held) {
                 return period.Credits("pnl:finance", held) +
                        period.Credits("oci:insurance", held) - builder.sum()[held ? 1 : 0];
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
