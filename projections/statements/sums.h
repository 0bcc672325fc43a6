// A book's movements by period, and the lines that are drawn from them.
#pragma once

#include <map>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "projections/statements/portfolios.h"
#include "projections/statements/statements.h"

namespace accrete {

// A line that adds up some postings.
struct Layout {
  Statement::Role role;
  std::string_view key;
  std::string_view label;
  Postings postings;
};

class Sums {
 public:
  // Restatements are apart from the other movements.
  enum class Part { kOpening, kMoved, kRestated, kClosing };

  // The first period starts on `from`, and each ends on one of `ends`, which must outlive it.
  Sums(Date from, std::span<const Date> ends) : from_(from), ends_(ends) {}

  void AddToAccount(const BalanceKey& key, SubjectKind kind, std::span<const Movement> days);
  void AddToPortfolio(const BalanceKey& key, std::span<const Movement> days);
  void AddManualCash(const BalanceKey& key, std::span<const Movement> days);
  // Of the same periods.
  void Absorb(const Sums& other);

  [[nodiscard]] std::vector<Money> Of(const Postings& postings, Part part) const;
  // What manual entries have credited to these accounts against cash. Its `step` may be either of
  // ManualCash.
  [[nodiscard]] std::vector<Money> ManualCashFor(const Postings& postings) const;

  // Without lines.
  [[nodiscard]] Statement Begin(std::string key, std::string title) const;
  void Draw(std::string_view section, const std::vector<Layout>& layouts, Part part,
            Statement& statement) const;

 private:
  // What came before the first period, and then each period's movement.
  using Row = std::vector<Money>;

  void Add(Row& row, std::span<const Movement> days) const;

  Date from_;
  std::span<const Date> ends_;
  absl::flat_hash_map<std::tuple<Account, Step, SubjectKind>, Row> grid_;
  std::map<Portfolio, Row> portfolios_;
  std::map<std::pair<Account, Step>, Row> manual_cash_;
};

// Without `ifrs18`, in the default layout.
std::vector<Statement> StatementsOf(const Sums& sums, const Ifrs18* ifrs18);

// The statements, each from its own file.
std::vector<Statement> SummaryStatements(const Sums& sums);
std::vector<Statement> Ifrs18Statements(const Sums& sums, bool investing_is_main);
Statement ChangesInEquity(const Sums& sums);
Statement CashFlows(const Sums& sums, bool investing_is_main);

// The first lines of profit or loss, in either layout.
std::vector<Layout> ServiceResult();
// The parts of equity, as lines of the balance sheet.
std::vector<Layout> Reserves();

}  // namespace accrete
