// An event once it is parsed: money, dates and typed names, all checked.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <variant>

#include "calculators/contracts/terms/events.h"
#include "calculators/investments/events.h"
#include "calculators/manual.h"
#include "calculators/opening.h"
#include "ledger/currency.h"

namespace accrete {

namespace v1 {
class Event;
}  // namespace v1

// With its book, what tells one event from another.
struct Identity {
  std::string source;
  std::string id;

  // Names hold no control characters, so this is unique.
  [[nodiscard]] std::string Joined() const { return source + '\x1f' + id; }
  // For messages.
  [[nodiscard]] std::string Quoted() const {
    return '"' + id + '"' + (source.empty() ? "" : " from " + source);
  }
};

struct BookTerms {
  Currency currency;
  DayCount day_count = DayCount::kMonths;
  std::optional<int> year_end_month;
  std::optional<Date> transition_date;

  friend bool operator==(const BookTerms&, const BookTerms&) = default;
};

struct CurveRates {
  CurveId curve;
  std::vector<SpotRate> rates;
};

// In major units, as it was published.
struct ExchangeQuote {
  Currency currency;
  double rate = 0;
  std::optional<double> average;
};

struct IndexQuote {
  IndexId index;
  double level = 0;
};

struct PeriodEnd {};
struct Lock {};
struct Reopening {};

struct Reversal {
  Identity target;
};

struct Approval {
  Identity proposal;
};

struct ControlTotals {
  Date from;
  std::optional<uint64_t> count;
  std::optional<Money> amount;
};

using Payload = std::variant<Cash, Recognition, Declaration, Reestimate, CurveRates, Purchase,
                             Price, Sale, BookTerms, PeriodEnd, Lock, Reopening, Reversal, Proposal,
                             Approval, ControlTotals, ClaimsEstimate, UnderlyingChange, Prepayment,
                             ExchangeQuote, ScenarioUpdate, MethodChange, IndexQuote, Income,
                             OutlookUpdate, CreditAssessment, Default, OldBalances>;

struct ParsedEvent {
  Identity identity;
  Date date;
  Payload payload;
  // Of its amounts. Empty: the book's.
  std::string currency;

  template <typename T>
  [[nodiscard]] const T* As() const {
    return std::get_if<T>(&payload);
  }
  // What control totals add up: the amount, cost or proceeds, if in the book's currency.
  [[nodiscard]] Money Amount() const;
};

inline constexpr size_t kMaxEventBytes = size_t{4} << 20U;

// Throws BadInput, naming the field, its value and the mend.
ParsedEvent ParseEvent(const v1::Event& event, const Currency& currency);

// Checks a name that does not come from an event, such as a sender's. Throws BadInput.
void CheckName(std::string_view what, std::string_view name);

}  // namespace accrete
