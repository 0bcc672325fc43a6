// A recognised group: its terms, what has happened to it, and the markets around it.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "calculators/contracts/estimates/crediting.h"
#include "calculators/contracts/estimates/expected_cash_flows.h"
#include "calculators/contracts/state.h"

namespace accrete {

// The events of a list that are dated after `after`, up to and including `through`.
template <typename T>
std::span<const T> DatedIn(std::span<const T> list, Date after, Date through) {
  const auto first =
      std::ranges::partition_point(list, [&](const T& item) { return item.date <= after; });
  return {first, std::partition_point(first, list.end(),
                                      [&](const T& item) { return item.date <= through; })};
}

// How much of the time from `start` to `end` has passed by `now`.
inline double ShareOfSpan(double start, double now, double end) {
  if (now >= end) return 1;
  return now <= start ? 0 : (now - start) / (end - start);
}

// What a treaty follows of a ceded group.
struct UnderlyingLosses {
  struct Cover {
    Date recognised_on;
    Date start;
    Date end;
  };
  // What new estimates added to the fulfilment cash flows at a close. Year to date, it replaces
  // that of an earlier close with the same `period`.
  struct Change {
    Date date;
    Date period;
    double amount = 0;
  };

  // Of its first contracts and its tranches, by date. Empty if it is no issued group.
  std::vector<Cover> covers;
  // Of the amounts. Empty: the book's.
  std::string currency;
  // Those that move its loss component or adjust its CSM.
  std::vector<Entry> entries;
  // Under the premium allocation approach, where no entry shows them.
  std::vector<Change> changes;
  // Year to date, its closes from this day on count in the treaty's first period, even if they
  // precede the treaty.
  Date interim_from = Date::Max();
};

// It refers to the group's events.
struct DatedTranche {
  Date date;
  EventRef event;
  std::span<const Series> estimates;
  Date coverage_start;
  Date coverage_end;
};

// The last few that a group has had, by their changes. Most closes have no new ones.
using RecentCashFlows = std::vector<std::pair<Changes, ExpectedCashFlows>>;

struct Group {
  const Dated<Recognition>& terms;
  // Only those that fit the terms.
  const GroupEvents& events;
  std::span<const DayCash> cash;
  const Market& market;
  // Null if the group is not measured.
  const PoolSource* pool_source;
  // One for each cession.
  std::span<const UnderlyingLosses> underlying;
  YearBounds accident_years;
  // As in ValidGroup.
  Date loaded_after = Date::Min();

  // These five move as contracts join and leave. Changes for future service are measured on
  // `locked`, which is `original` but under the variable fee approach.
  Curves original;
  Curves locked;
  Date cover_start;
  Date cover_end;
  // The day on which the last of the contracts were derecognised, if they were.
  Date left_on = Date::Max();
  // Year to date, this is later than the measurement that a close starts from.
  Date last_closed = Date::Min();
  std::shared_ptr<RecentCashFlows> recent = std::make_shared<RecentCashFlows>();

  // The group with the tranches that have joined by a date.
  [[nodiscard]] Group AsOf(Date date) const;
  // Before any tranche, even one of its first day.
  [[nodiscard]] Group AtRecognition() const;
  // Once `changes` have taken effect, in their order.
  [[nodiscard]] ExpectedCashFlows Expecting(const Changes& changes) const;
  [[nodiscard]] Curves CurvesOn(Date date) const;
  [[nodiscard]] std::vector<DatedTranche> TranchesIn(Date after, Date through) const;
  // The average of a curve over the tranches up to a date, by their premiums (IFRS 17.B73).
  [[nodiscard]] Curve Locked(const CurveId& curve, Date through) const;

  [[nodiscard]] std::span<const Dated<Declaration>> declarations() const {
    return events.declarations;
  }
  [[nodiscard]] std::span<const Dated<Reestimate>> reestimates() const {
    return events.reestimates;
  }
  [[nodiscard]] const Pool& pool() const { return pool_source->Load(); }
  [[nodiscard]] bool Is(Model model) const { return terms.model == model; }
  [[nodiscard]] bool all_left() const { return left_on != Date::Max(); }
  [[nodiscard]] Date last_day_of_cover() const { return std::min(cover_end, left_on); }
  [[nodiscard]] double start_time() const { return market.Time(cover_start); }
  [[nodiscard]] double end_time() const { return market.Time(cover_end); }

  [[nodiscard]] CreditingEvents CreditingThrough(Date date) const;
  // The rates under a formula, with the declarations and changes of terms up to a date.
  [[nodiscard]] Crediting CreditingWith(std::span<const FormulaPath> formula, Date through) const {
    return {terms, formula, CreditingThrough(through), market};
  }
  // `presentation`, chosen at `chosen`, must outlive the result.
  [[nodiscard]] Discounting On(const Presentation& presentation, Valuation chosen) const;
};

}  // namespace accrete
