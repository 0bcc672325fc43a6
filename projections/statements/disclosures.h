// The notes of IFRS 17, from the journal and the measurements. docs/disclosures.md describes them.
#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/outcome.h"
#include "projections/statements/portfolios.h"
#include "projections/statements/statements.h"

namespace accrete {

// All that the notes of one period are drawn from.
struct DisclosureInputs {
  // `filter` narrows the groups. The movements are narrowed already.
  DisclosureInputs(const View& view, const BookId& book, uint64_t commit, const Filter& filter,
                   const Movements& movements, Date from, Date as_of, YearBounds accident_years);

  // Takes the measurements into another currency: their totals at the mean rate.
  void Translate(double closing_rate, double mean_rate);

  // The accounts of reinsurance held come under the names of those for contracts issued.
  struct Cell {
    std::string account;
    Step step;
    // Only for the contracts' own accounts.
    std::optional<Portfolio> portfolio;
    bool reinsurance = false;
    // Of a group under the premium allocation approach.
    bool allocated = false;
    // How its group came into the book. Empty for a later group, and without a group.
    std::string approach;
    bool of_lot = false;
    // Its pool backs a group whose opening OCI was reset at the transition.
    bool backs_reset = false;
    // Debit is positive.
    Money opening;
    Money movement;
  };

  // The period's credits to an account and those below it, but for those to opening equity.
  [[nodiscard]] Money Credits(std::string_view account, bool reinsurance) const;
  // How much a running total of the measurements rose in the period.
  [[nodiscard]] Money Rise(std::string_view total, bool reinsurance) const;

  // Debit is positive.
  struct Position {
    Money opening;
    Money closing;
  };

  Date through;
  // That of `through`.
  int accident_year;
  std::vector<Cell> cells;
  // Whether any posting names a group beside a portfolio other than that of its `closing`.
  bool has_strays = false;
  std::map<Portfolio, Position> portfolios;
  // The groups as last measured before the period, and at its end.
  std::vector<Measurement> opening;
  std::vector<Measurement> closing;
  // The same at the end of each earlier accident year from the first on, ten at most.
  std::map<int, std::vector<Measurement>> year_ends;
};

// Of one of the running totals.
Money TotalOf(const std::vector<Measurement>& groups, std::string_view name, bool reinsurance);

// Every note that needs no more than that, blank ones too.
std::vector<Statement> DrawDisclosures(const DisclosureInputs& period);

// Paragraphs 100 and 101.
Statement RollForwardByCoverage(const DisclosureInputs& period, bool reinsurance);
Statement RollForwardByComponent(const DisclosureInputs& period, bool reinsurance);

// The rows of the first that make up the service result.
inline constexpr std::array kServiceRows = {"revenue", "incurred",     "amortisation",
                                            "losses",  "past_service", "non_performance"};
// By how much their steps' debits exceed their credits. Only a consolidation's translation, which
// rounds each account by itself, leaves any.
Money RoundingOfService(const DisclosureInputs& period, bool reinsurance);

// Paragraph 114.
Statement RollForwardByApproach(const DisclosureInputs& period, bool reinsurance);

// Paragraph 130.
Statement ClaimsDevelopment(const DisclosureInputs& period, bool reinsurance);

// Paragraphs C4, 116 and 113.
Statement EquityAtTransition(const DisclosureInputs& period);
Statement OciOfRelatedAssets(const DisclosureInputs& period);
Statement MethodChanges(const DisclosureInputs& period);

}  // namespace accrete
