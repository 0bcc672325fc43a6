// A named check of what is posted but may be wrong. docs/checks.md gives each one's rule.
//
// A check reads the log and its indexes as known at one commit, and changes nothing. So its
// findings end when their cause is mended, and a better check needs no new rules version.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ledger/chart/measurement.h"
#include "services/engine/known_book.h"
#include "services/engine/subject_index.h"

namespace accrete {

struct Check;

struct Finding {
  std::string subject;
  Date date;
  std::optional<EventRef> event;
  // The value, the likely cause and the mend.
  std::string message;
  const Check* check = nullptr;
  std::optional<EventRef> acknowledgement;
};

using Findings = std::vector<Finding>;

// A book as the checks see it. For one thread.
class Inspection {
 public:
  Inspection(const EventSource& source, uint64_t known, BookTerms book_terms)
      : events(source), commit(known), terms(std::move(book_terms)) {}

  [[nodiscard]] const View& view() const { return events.view(); }
  [[nodiscard]] const BookId& book() const { return events.book(); }
  [[nodiscard]] std::vector<DatedRef> Under(const Subject& subject) const {
    return EventsOf(view(), book(), subject, commit);
  }
  [[nodiscard]] ParsedEvent Parse(EventRef ref) const {
    return ParseEvent(events.Get(ref), terms.currency);
  }
  // Nothing if it is reversed, or cannot be read in the book's currency.
  [[nodiscard]] std::optional<ParsedEvent> InForce(EventRef ref) const;
  // Of an event's amounts.
  [[nodiscard]] Currency CurrencyOf(const ParsedEvent& event) const;

  // A transition is among them.
  [[nodiscard]] const std::vector<Date>& closes() const;
  [[nodiscard]] std::span<const Date> ClosesBefore(Date date) const;
  [[nodiscard]] std::span<const Date> ClosesThrough(Date date) const {
    return ClosesBefore(date.PlusDays(1));
  }
  [[nodiscard]] const KnownBook& known() const {
    return known_ ? *known_
                  : *(known_ = std::make_shared<KnownBook>(events, terms, commit, std::nullopt));
  }
  // As last measured by the period's end.
  [[nodiscard]] const std::vector<Measurement>& groups() const;

  const EventSource& events;
  uint64_t commit;
  BookTerms terms;
  // The last day of the period that is to be ready, if there is one.
  std::optional<Date> period_end;
  // That day, and before it the latest closes that are not signed off either. They rise.
  std::vector<Date> period_ends;
  // It looks for suspects, and so heeds no excuse that a later reversal could take away.
  bool screening = false;
  // For a receipt, which tells only of what its own commit brings.
  bool of_arrivals = false;

 private:
  mutable std::shared_ptr<const KnownBook> known_;
  mutable std::optional<std::vector<Date>> closes_;
  mutable std::optional<std::vector<Measurement>> groups_;
};

// Both ends are included.
struct DaySpan {
  Date from;
  Date through;

  static auto Fields(auto& self) { return std::tie(self.from, self.through); }
};

// Adds a key with these days, or widens its days to take them in.
void Widen(auto& spans, const auto& key, DaySpan days) {
  DaySpan& span = spans.try_emplace(key, days).first->second;
  span = {std::min(span.from, days.from), std::max(span.through, days.through)};
}

struct Check {
  // When a receipt has the findings of `of_book`.
  enum class Told { kAlways, kAtSignOff, kNever };

  std::string_view name;
  bool blocking = true;
  // A check has any of these. The screening runs the first two on what arrives, and remembers where
  // they found something.
  void (*of_event)(const Inspection&, const ParsedEvent&, EventRef, Findings&) = nullptr;
  void (*of_subject)(const Inspection&, const Subject&, DaySpan, Findings&) = nullptr;
  void (*of_commit)(const Inspection&, uint64_t commit, Findings&) = nullptr;
  void (*of_book)(const Inspection&, Findings&) = nullptr;
  Told told = Told::kAlways;
  // Its findings matter to every period, whatever their dates.
  bool timeless = false;
  // Reports have notes of their own for it.
  bool noted = false;
};

namespace checks {

// Each is in the file of its name.
extern const Check kWrongSign;
extern const Check kPerCent;
extern const Check kRateJump;
extern const Check kPriceScale;
extern const Check kEstimateDates;
extern const Check kNameSlip;
extern const Check kFarDate;
extern const Check kUnclosedDays;
extern const Check kMissingFeed;
extern const Check kStaleData;
extern const Check kControlTotals;
extern const Check kPendingEvents;
extern const Check kIdleCash;
extern const Check kUnusualMovement;
extern const Check kMeasurement;

}  // namespace checks

std::span<const Check* const> AllChecks();

// Calls one of a check's members, if it has it, and marks the findings as its own.
void RunCheck(const Check& check, auto member, Findings& findings, const auto&... arguments) {
  if (check.*member == nullptr) return;
  const size_t before = findings.size();
  (check.*member)(arguments..., findings);
  for (size_t i = before; i < findings.size(); ++i) findings[i].check = &check;
}

void RunChecks(auto member, Findings& findings, const auto&... arguments) {
  for (const Check* check : AllChecks()) RunCheck(*check, member, findings, arguments...);
}

// The subjects of one kind that have keys in a table, at any commit.
std::vector<std::string> NamesIn(const Inspection& in, Table table, Subject::Kind kind);

// As in "lot bund-2034".
std::string Named(const Subject& subject);
std::string NamedSource(std::string_view source);
// As in "4.5%".
std::string Percent(double fraction);

}  // namespace accrete
