// Estimates of each accident year's claims, undiscounted, as they stood at each such year's end.

#include "ledger/chart/figures.h"
#include "projections/statements/disclosures.h"

namespace accrete {
namespace {

using ClaimsPart = figures::Claims::Part;
// By accident year.
using Claims = std::map<int, std::map<ClaimsPart, Money>>;

// Recoveries are shown as positive, like the claims that they cover.
Claims ClaimsOf(const std::vector<Measurement>& groups, bool reinsurance) {
  Claims claims;
  for (const Measurement& group : groups) {
    for (const auto& [name, amount] : group.figures) {
      const std::optional<figures::Claims> figure = figures::Claims::Named(name);
      if (group.reinsurance != reinsurance || !figure) continue;
      claims[figure->year][figure->part] += reinsurance ? -amount : amount;
    }
  }
  return claims;
}

}  // namespace

Statement ClaimsDevelopment(const DisclosureInputs& period, bool reinsurance) {
  using enum Statement::Role;
  Statement statement{
      reinsurance ? "reinsurance_claims_development" : "claims_development",
      reinsurance ? "Development of recoveries (IFRS 17.130)" : "Claims development (IFRS 17.130)"};
  const int this_year = period.accident_year;
  std::map<int, Claims> history = {{this_year, ClaimsOf(period.closing, reinsurance)}};
  for (const auto& [year, groups] : period.year_ends) history[year] = ClaimsOf(groups, reinsurance);
  Claims& now = history[this_year];
  // Older years appear only in the totals.
  std::vector<int> years;
  for (const auto& [year, parts] : now) {
    if (!history.contains(year)) continue;
    years.push_back(year);
    statement.columns.push_back(std::to_string(year));
  }
  statement.columns.emplace_back("All years");

  for (int age = 0; !years.empty() && years.front() + age <= this_year; ++age) {
    Statement::Line line{
        "estimate_" + std::to_string(age),
        age == 0 ? "At the end of the accident year" : "After year " + std::to_string(age)};
    for (const int year : years) {
      if (year + age > this_year) break;
      auto& then = history[year + age][year];
      line.amounts.push_back(then[ClaimsPart::kPaid] + then[ClaimsPart::kOutstanding]);
    }
    statement.lines.push_back(std::move(line));
  }
  const auto add = [&](const std::string& key, const std::string& label, Statement::Role role,
                       auto figure) {
    Statement::Line& line = statement.lines.emplace_back(Statement::Line{key, label, role});
    for (const int year : years) line.amounts.push_back(figure(now[year]));
    Money& all = line.amounts.emplace_back();
    for (auto& [year, parts] : now) all += figure(parts);
  };
  add("ultimate", "Current estimate", kTotal,
      [](auto& of) { return of[ClaimsPart::kPaid] + of[ClaimsPart::kOutstanding]; });
  add("paid", "Paid", kItem, [](auto& of) { return -of[ClaimsPart::kPaid]; });
  add("discounting", "Discounting", kItem,
      [](auto& of) { return of[ClaimsPart::kDiscounted] - of[ClaimsPart::kOutstanding]; });
  add("present_value", "Present value of incurred claims", kTotal,
      [](auto& of) { return of[ClaimsPart::kDiscounted]; });
  add("risk_adjustment", "Risk adjustment", kItem,
      [](auto& of) { return of[ClaimsPart::kRiskAdjustment]; });
  add("carrying_amount", "Incurred claims", kTotal,
      [](auto& of) { return of[ClaimsPart::kDiscounted] + of[ClaimsPart::kRiskAdjustment]; });
  return statement;
}

}  // namespace accrete
