#include "services/engine/checks/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "projections/measurements.h"
#include "services/engine/reversals.h"

namespace accrete {

std::optional<ParsedEvent> Inspection::InForce(EventRef ref) const {
  if (WasReversed(events, ref, commit)) return std::nullopt;
  try {
    return Parse(ref);
  } catch (const BadInput&) {
    return std::nullopt;  // It is pending, and says why.
  }
}

Currency Inspection::CurrencyOf(const ParsedEvent& event) const {
  return event.currency.empty() ? terms.currency : Currency::FromCode(event.currency);
}

const std::vector<Date>& Inspection::closes() const {
  if (closes_) return *closes_;
  closes_.emplace();
  if (terms.transition_date) closes_->push_back(*terms.transition_date);
  for (const DatedRef& close : ClosesAt(view(), book(), commit)) {
    if (close.date > terms.transition_date) closes_->push_back(close.date);
  }
  return *closes_;
}

std::span<const Date> Inspection::ClosesBefore(Date date) const {
  return {closes().begin(), std::ranges::lower_bound(closes(), date)};
}

const std::vector<Measurement>& Inspection::groups() const {
  if (!groups_) groups_ = GroupsAsOf(view(), book(), commit, period_end.value_or(Date::Max()), {});
  return *groups_;
}

std::span<const Check* const> AllChecks() {
  using namespace checks;  // NOLINT(google-build-using-namespace)
  static constexpr std::array kAll = {
      &kWrongSign,     &kPerCent,       &kRateJump,     &kPriceScale,      &kEstimateDates,
      &kNameSlip,      &kFarDate,       &kUnclosedDays, &kMissingFeed,     &kStaleData,
      &kControlTotals, &kPendingEvents, &kIdleCash,     &kUnusualMovement, &kMeasurement};
  return kAll;
}

std::vector<std::string> NamesIn(const Inspection& in, Table table, Subject::Kind kind) {
  const Key prefix = Key(table, in.book()).Byte(static_cast<uint8_t>(kind));
  std::vector<std::string> names;
  for (size_t count = 0; count == names.size(); ++count) {
    const Key from = names.empty() ? prefix : Key(prefix).Text(names.back()).Byte(UINT8_MAX);
    in.view().Scan(prefix, from, [&](std::string_view key, std::string_view) {
      key.remove_prefix(std::string_view(prefix).size());
      names.emplace_back(key.substr(0, key.find('\0')));
      return false;
    });
  }
  return names;
}

std::string Named(const Subject& subject) {
  switch (subject.kind) {
    case Subject::Kind::kCurve:
      return "curve " + subject.name;
    case Subject::Kind::kExchangeRate:
      return "currency " + subject.name;
    case Subject::Kind::kIndex:
      return "index " + subject.name;
    case Subject::Kind::kLot:
      return "lot " + subject.name;
    case Subject::Kind::kGroup:
      return "group " + subject.name;
    case Subject::Kind::kPool:
      return "pool " + subject.name;
    case Subject::Kind::kSecurityPrices:
      return "security " + subject.name;
    default:
      return "book";
  }
}

std::string NamedSource(std::string_view source) {
  return source.empty() ? "book" : fmt::format("source {}", source);
}

std::string Percent(double fraction) { return fmt::format("{:.6g}%", 100 * fraction); }

}  // namespace accrete
