// What the notes of one period draw on beyond the roll-forwards' cells: each group's balances and
// terms, the lots, and the stated facts.
#pragma once

#include <absl/container/node_hash_map.h>

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ledger/chart/figures.h"
#include "services/engine/subject_runner.h"
#include "services/queries/facts.h"
#include "services/queries/groups_period.h"
#include "services/queries/statement_tables.h"

namespace accrete {

// A group at the end of the period, or what manual entries have put into a portfolio without one.
// Liabilities are positive.
struct GroupPosition {
  enum Part { kCashFlows, kRisk, kCsm, kClaims, kClaimsRisk, kPayable, kPrepaid, kOther, kParts };

  Dimensions of;
  bool held = false;
  // Its portfolio as a whole is.
  bool is_liability = false;
  std::array<Money, kParts> parts;
  // Null before it is recognised.
  const Measurement* measured = nullptr;

  static Part PartOf(std::string_view issued_account);
  [[nodiscard]] Money total() const;
  [[nodiscard]] bool IsNil() const;
  [[nodiscard]] bool Is(std::string_view model) const {
    return measured != nullptr && measured->model == model;
  }
  [[nodiscard]] size_t column() const { return held ? 1 : 0; }
  // Of its measurement. Nothing if that has none.
  [[nodiscard]] std::optional<Money> Figure(std::string_view name) const;
  // Over all accident years.
  [[nodiscard]] Money ClaimsFigure(figures::Claims::Part part) const;
};

// As they stand at the end of the period.
struct GroupTerms {
  // Empty: the book's.
  std::string currency;
  CurveId curve;
  CurveId asset_dependent_curve;
  AccountingPolicy policy;
  bool has_account = false;
  std::optional<double> guarantee;
  std::optional<double> pool_share;
  bool asset_share = false;
  bool states_units = false;
  Date cover_end;
};

// The arguments must outlive it. What takes time is loaded when it is first asked for.
class NotePeriod {
 public:
  NotePeriod(const QueryContext& context, const Scope& of, const GroupsPeriod& period,
             const Facts& stated, const Viewpoint& seen, Currency shown_in);

  [[nodiscard]] Date from() const { return asked.columns.from; }
  [[nodiscard]] Date through() const { return asked.columns.last(); }
  [[nodiscard]] const DisclosureInputs& inputs() const { return *asked.inputs; }
  [[nodiscard]] Movements movements() const { return asked.movements(); }
  [[nodiscard]] NoteTable Begin(const std::string& key, const std::string& title,
                                const std::vector<std::string>& columns) const {
    return {key, title, columns, currency};
  }
  // An amount in the book's currency, at the closing rate.
  [[nodiscard]] Money Shown(double own) const {
    return Money::Round(own * viewpoint.RateOn(through()));
  }
  [[nodiscard]] std::string CodeOf(const std::string& foreign) const {
    return foreign.empty() ? scope.currency().code() : foreign;
  }

  // Those that have a balance, or have moved in the period.
  [[nodiscard]] const std::vector<GroupPosition>& groups() const;
  // Null for one that is not measured.
  [[nodiscard]] const GroupTerms* TermsOf(const GroupPosition& group) const;
  // By name, and in the book's currency.
  using Holdings = absl::node_hash_map<std::string, v1::Holding>;
  [[nodiscard]] const Holdings& HoldingsOn(Date day) const;
  [[nodiscard]] const SubjectRunner& runner() const { return runner_; }
  // A request about the same book, commit and selection, and what answers it.
  template <typename Request>
  [[nodiscard]] Request About(Date day) const {
    Request request;
    *request.mutable_knowledge() = NamingBook(scope.book());
    request.mutable_knowledge()->set_commit(scope.known.number);
    *request.mutable_filter() = asked.stated_filter;
    request.set_as_of(day.ToString());
    return request;
  }

  QueryContext inner;
  const Scope& scope;
  const GroupsPeriod& asked;
  const Facts& facts;
  const Viewpoint& viewpoint;
  Currency currency;
  // In a consolidation: the book's name, for the lines that are its alone.
  std::string prefix;

 private:
  SubjectRunner runner_;
  mutable std::optional<std::vector<GroupPosition>> groups_;
  mutable std::optional<absl::node_hash_map<GroupId, GroupTerms>> terms_;
  mutable std::map<Date, Holdings> holdings_;
};

// An amount that each of some groups must state.
class StatedSum {
 public:
  void Add(std::optional<Money> own) {
    ++groups_;
    missing_ += own ? 0 : 1;
    sum_ += own.value_or(Money());
  }
  [[nodiscard]] bool empty() const { return groups_ == 0; }
  [[nodiscard]] NoteTable::Cell Shown(const NotePeriod& period) const {
    return missing_ > 0 ? NoteTable::Cell(kNotStated) : period.Shown(sum_.value());
  }

 private:
  int groups_ = 0;
  int missing_ = 0;
  Money sum_;
};

// The keys and the labels of five years, and of the rest.
inline constexpr std::array<std::pair<const char*, const char*>, 6> kYearsAhead = {
    {{"1", "Within a year"},
     {"2", "In the second year"},
     {"3", "In the third year"},
     {"4", "In the fourth year"},
     {"5", "In the fifth year"},
     {"later", "Later"}}};

// For contracts issued and for reinsurance held.
using Pair = std::array<Money, 2>;
inline NoteTable::Cells CellsOf(const auto& amounts) { return {amounts.begin(), amounts.end()}; }

// For a label: a name, or what stands in for an empty one.
inline std::string Or(const std::string& name, const char* otherwise) {
  return name.empty() ? otherwise : name;
}
// "GENERAL" is "General model".
std::string ModelInWords(std::string_view model);

// The notes that are drawn from it, each in a file of its name.
v1::Statement AcquisitionAsset(const NotePeriod& period);
v1::Statement UnderlyingItems(const NotePeriod& period);
v1::Statement PoliciesApplied(const NotePeriod& period);
v1::Statement DiscountCurves(const NotePeriod& period);
v1::Statement Concentrations(const NotePeriod& period);
v1::Statement CreditRisk(const NotePeriod& period);
v1::Statement Maturity(const NotePeriod& period);
v1::Statement Investments(const NotePeriod& period);
v1::Statement CreditLosses(const NotePeriod& period);
// These two add what a reader should know to `notes`.
v1::Statement Measures(const NotePeriod& period, const Ifrs18& ifrs18,
                       std::vector<std::string>& notes);
v1::Statement Sensitivity(const NotePeriod& period,
                          const google::protobuf::RepeatedPtrField<v1::Shock>& shocks,
                          std::vector<std::string>& notes);
// `note` gives any other by its key.
v1::Statement Ties(const NotePeriod& period, const Ifrs18& ifrs18,
                   const std::function<const v1::Statement&(const std::string&)>& note);

}  // namespace accrete
