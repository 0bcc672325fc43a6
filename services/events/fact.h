// An event once it is parsed: money, dates and typed names, all checked.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <variant>

#include "calculators/contracts/events.h"
#include "calculators/investments/events.h"
#include "calculators/manual.h"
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

  friend bool operator==(const BookTerms&, const BookTerms&) = default;
};

struct CurveRates {
  CurveId curve;
  std::vector<SpotRate> rates;
};

struct Closing {};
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

using Payload =
    std::variant<Cash, Recognition, Declaration, Reestimate, CurveRates, Purchase, Price, Sale,
                 BookTerms, Closing, Lock, Reopening, Reversal, Proposal, Approval, ControlTotals>;

struct Fact {
  Identity identity;
  Date date;
  Payload payload;

  template <typename T>
  [[nodiscard]] const T* As() const {
    return std::get_if<T>(&payload);
  }
  // What control totals add up: the event's amount, cost or proceeds.
  [[nodiscard]] Money Amount() const;
};

inline constexpr size_t kMaxEventBytes = size_t{4} << 20U;

// Throws BadInput, naming the field, its value and the mend.
Fact ParseEvent(const v1::Event& event, const Currency& currency);

// Checks a name that does not come from an event, such as a sender's. Throws BadInput.
void CheckName(std::string_view what, std::string_view name);

}  // namespace accrete
