// An event once it is parsed: money, dates and typed names, all checked.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <variant>

#include "calculators/contracts/shared_expense.h"
#include "calculators/investments/security.h"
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
  YearBounds financial_years;
  YearBounds accident_years;

  friend bool operator==(const BookTerms&, const BookTerms&) = default;

  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kOpenings}); }
};

struct CurveRates {
  CurveId curve;
  std::vector<SpotRate> rates;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kCurve, curve.text()});
  }
};

// In major units, as it was published.
struct ExchangeQuote {
  Currency currency;
  double rate = 0;
  std::optional<double> average;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kExchangeRate, currency.code()});
  }
};

struct IndexQuote {
  IndexId index;
  double level = 0;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kIndex, index.text()});
  }
};

struct PeriodEnd {
  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kCloses}); }
};

struct Lock {
  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kLocks}); }
};

struct Reopening {
  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kLocks}); }
};

struct Reversal {
  Identity target;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kReversals, target.Joined()});
  }
};

struct Approval {
  Identity proposal;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kManualEntry, proposal.Joined()});
  }
};

struct ControlTotals {
  Date from;
  std::optional<uint64_t> count;
  std::optional<Money> amount;

  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kControlTotals}); }
};

struct Acknowledgement {
  std::string check;
  // Each may be empty.
  std::string subject;
  std::string event_id;
  std::string reason;
  Date until = Date::Min();

  [[nodiscard]] static EventTraits traits() {
    return EventTraits({Subject::Kind::kAcknowledgements});
  }
};

struct Controls {
  bool hold_locks = false;
  bool hold_exports = false;
  bool approve_closes = false;
  bool approve_estimates = false;

  [[nodiscard]] static EventTraits traits() { return EventTraits({Subject::Kind::kControls}); }
};

// Of an event that the controls hold.
struct Countersignature {
  Identity target;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kApprovals, target.Joined()});
  }
};

// Facts, or a measure of profit. The notes read them from the event itself.
struct ForTheNotes {
  // The name of the subject of those that state nothing but the amounts of one close.
  static constexpr const char* kOfOneClose = "amounts";

  bool lasting = true;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kFacts, lasting ? "" : kOfOneClose}).InOwnCurrency();
  }
};

// Those that are about no one group, lot or pool.
using BookEvent = std::variant<BookTerms, CurveRates, ExchangeQuote, IndexQuote, PeriodEnd, Lock,
                               Reopening, Reversal, Proposal, Approval, ControlTotals, OldBalances,
                               Acknowledgement, Controls, Countersignature, SecurityPrice,
                               SecuritySale, SharedExpense, ForTheNotes>;

using Payload = std::variant<GroupEvent, LotEvent, PoolEvent, BookEvent>;

struct ParsedEvent {
  Identity identity;
  Date date;
  Payload payload;
  // Of its amounts. Empty: the book's.
  std::string currency;

  // Null if it is of another kind.
  template <typename T>
  [[nodiscard]] const T* As() const {
    return std::get_if<T>(std::get_if<FamilyOf<T>>(&payload));
  }
  // It must be of that kind.
  template <typename T>
  [[nodiscard]] const T& Get() const& {
    return std::get<T>(std::get<FamilyOf<T>>(payload));
  }
  template <typename T>
  [[nodiscard]] T Get() && {
    return std::get<T>(std::get<FamilyOf<T>>(std::move(payload)));
  }
  // Cash in the book's currency, which posts its own entry and reaches its group as totals.
  [[nodiscard]] const Cash* AsHomeCash() const { return currency.empty() ? As<Cash>() : nullptr; }

  // Those of its payload. A foreign one also uses its exchange rate, and counts in no total.
  [[nodiscard]] EventTraits traits() const;

 private:
  template <typename T>
  using FamilyOf =
      std::conditional_t<std::is_convertible_v<T, GroupEvent>, GroupEvent,
                         std::conditional_t<std::is_convertible_v<T, LotEvent>, LotEvent,
                                            std::conditional_t<std::is_convertible_v<T, PoolEvent>,
                                                               PoolEvent, BookEvent>>>;
};

inline constexpr size_t kMaxEventBytes = size_t{4} << 20U;

// Throws BadInput, naming the field, its value and the mend.
ParsedEvent ParseEvent(const v1::Event& event, const Currency& currency);

// Checks a name that does not come from an event, such as a sender's. Throws BadInput.
void CheckName(std::string_view what, std::string_view name);

}  // namespace accrete
