// The primary statements, with a column for each period.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "projections/statements/subject_kinds.h"

namespace accrete {

// Whether debits or credits are shown as positive.
enum class Side { kDebit, kCredit };

// What a line adds up: some accounts and those below them, less those that other lines show.
struct Postings {
  std::vector<std::string_view> accounts;
  std::vector<std::string_view> except;
  Side side = Side::kCredit;
  // It also has the portfolios that are on its side, of contracts issued or of reinsurance held.
  bool issued = false;
  bool held = false;
  Kinds kinds = kAllKinds;
  // Empty: any.
  std::string_view step;
};

// Income, gains, assets, liabilities and equity are positive. Expenses and losses are negative.
struct Statement {
  enum class Role { kItem, kDetail, kTotal };
  struct Line {
    std::string key;
    std::string label;
    Role role = Role::kItem;
    std::vector<Money> amounts;
    // The heading that it stands under, if any.
    std::string section;
    // In a report, where it is no more than their sum.
    Postings postings;
  };

  std::string key;
  std::string title;
  std::vector<std::string> columns;
  // A line may have fewer amounts than there are columns.
  std::vector<Line> lines;
};

// Whether a step sets opening equity, and so is no income of the period in which it is booked.
bool Restates(const Step& step);

void AddTo(std::vector<Money>& sums, std::span<const Money> amounts);

// What the layout of IFRS 18 needs beyond the postings.
struct Ifrs18 {
  SubjectKinds kinds;
  // As ManualCash gives it.
  MovementsByKey manual_cash;
  bool investing_is_main = true;
};

// The first period starts on `from`, and each ends on one of `ends`, which rise. Without `ifrs18`
// the layout is the default one.
std::vector<Statement> DrawStatements(const Movements& movements, const Filter& filter, Date from,
                                      std::span<const Date> ends, const Ifrs18* ifrs18 = nullptr);
// The default layout, without the lines that need each portfolio's balance.
std::vector<Statement> DrawTotals(const Movements& movements, const Filter& filter, Date from,
                                  std::span<const Date> ends);
// The same as the first for each segment that has any entries, by its name.
std::map<std::string, std::vector<Statement>> DrawSegments(
    const Movements& movements, const Filter& filter, Date from, std::span<const Date> ends,
    const Ifrs18* ifrs18, const std::function<std::string(const Dimensions&)>& segment_of);

}  // namespace accrete
