// Profit or loss, other comprehensive income and the balance sheet, a column for each period.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "projections/balances.h"

namespace accrete {

// Income, gains, assets, liabilities and equity are positive. Expenses and losses are negative.
struct Statement {
  enum class Role { kItem, kDetail, kTotal };
  struct Line {
    std::string key;
    std::string label;
    Role role = Role::kItem;
    std::vector<Money> amounts;
    // In a report: what it adds up.
    std::vector<std::string_view> accounts;
    std::vector<std::string_view> except_accounts;
    bool debit_is_positive = false;
    // It also has the portfolios that are on its side, of contracts issued or of reinsurance held.
    bool with_issued = false;
    bool with_held = false;
  };

  std::string key;
  std::string title;
  std::vector<std::string> columns;
  // A line may have fewer amounts than there are columns.
  std::vector<Line> lines;

  [[nodiscard]] bool IsBlank() const;
};

// Whether a step sets opening equity, and so is no income of the period in which it is booked.
bool Restates(const Step& step);

// The first period starts on `from`, and each ends on one of `ends`, which rise.
std::vector<Statement> DrawStatements(const Movements& movements, const Filter& filter, Date from,
                                      std::span<const Date> ends);
// The same for each segment that has any entries, by its name.
std::map<std::string, std::vector<Statement>> DrawSegments(
    const Movements& movements, const Filter& filter, Date from, std::span<const Date> ends,
    const std::function<std::string(const Dimensions&)>& segment_of);

}  // namespace accrete
