#include "services/ingest/tables/time_zones.h"

#include <absl/strings/match.h>
#include <fmt/core.h>

#include <algorithm>

#include "ledger/base/error.h"

namespace accrete {
namespace {

// Up to two digits. Nothing if there are none.
std::optional<int> TakeNumber(std::string_view& text) {
  std::optional<int> number;
  for (int i = 0; i < 2 && !text.empty() && text[0] >= '0' && text[0] <= '9'; ++i) {
    number = number.value_or(0) * 10 + (text[0] - '0');
    text.remove_prefix(1);
  }
  return number;
}

bool Take(std::string_view& text, std::string_view word) {
  const size_t start = std::min(text.size(), text.find_first_not_of(' '));
  const bool there = absl::StartsWithIgnoreCase({text.data() + start, text.size() - start},
                                                {word.data(), word.size()});
  if (there) text.remove_prefix(start + word.size());
  return there;
}

// As in "Z", "UTC", "+01", "-0500" and "GMT+5:30". A zone's name may follow in brackets.
std::optional<int> OffsetIn(std::string_view text) {
  const bool named = Take(text, "Z") || Take(text, "UTC") || Take(text, "GMT");
  if (named && text.empty()) return 0;
  const bool west = Take(text, "-");
  if (!west && !Take(text, "+")) return std::nullopt;
  const std::optional<int> hours = TakeNumber(text);
  Take(text, ":");
  const int minutes = TakeNumber(text).value_or(0);
  if (!hours || *hours > 18 || minutes > 59 ||
      !(text.empty() || Take(text, "[") || Take(text, "(")))
    return std::nullopt;
  return (west ? -1 : 1) * (60 * *hours + minutes);
}

absl::Time InstantOf(Date day, const WrittenTime& time) {
  return absl::UnixEpoch() + absl::Hours(24) * day.days() +
         absl::Minutes(time.minutes - time.offset_minutes.value_or(0));
}

Date DayIn(const absl::TimeZone& zone, Date day, const WrittenTime& time) {
  return Date::FromDays(static_cast<int32_t>(absl::ToCivilDay(InstantOf(day, time), zone) -
                                             absl::CivilDay(1970, 1, 1)));
}

}  // namespace

std::optional<WrittenTime> WrittenTime::From(std::string_view text) {
  std::optional<int> hour = TakeNumber(text);
  Take(text, ":");
  const std::optional<int> minute = TakeNumber(text);
  if (!hour || !minute) return std::nullopt;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of("0123456789:., ")));
  if (Take(text, "AM")) {
    *hour %= 12;
  } else if (Take(text, "PM")) {
    hour = *hour % 12 + 12;
  }
  if (text.empty()) return std::nullopt;
  return WrittenTime{60 * *hour + *minute, OffsetIn(text), text == "BST"};
}

TimeZones::TimeZones(const std::string& stated) {
  if (stated.empty()) return;
  if (const std::optional<int> offset = OffsetIn(stated)) {
    zone_ = absl::FixedTimeZone(60 * *offset);
    return;
  }
  // The library would also take a path, or the machine's own zone.
  const bool is_name =
      stated.find_first_of(".:") == std::string::npos && stated[0] != '/' && stated != "localtime";
  if (!is_name || !absl::LoadTimeZone(stated, &zone_.emplace())) {
    throw BadInput(
        fmt::format("--time-zone {:.60} is unknown; give a name such as Europe/Berlin, or an "
                    "offset such as +01:00",
                    stated));
  }
}

void TimeZones::See(Date day, const WrittenTime& time) {
  if (!time.offset_minutes) return;
  const auto civil = day.civil();
  months_[*time.offset_minutes] |= 1U << static_cast<uint32_t>(civil.month);
  const absl::Time instant = InstantOf(day, time);
  const int half_year = 2 * civil.year + (civil.month > 6 ? 1 : 0);
  auto& [first, last] =
      spans_.try_emplace({half_year, *time.offset_minutes}, instant, instant).first->second;
  first = std::min(first, instant);
  last = std::max(last, instant);
}

// Clocks change in March and April, and from September to November.
bool TimeZones::DiffersOnlyBySummerTime() const {
  constexpr uint32_t kChanges = 1U << 3U | 1U << 4U | 1U << 9U | 1U << 10U | 1U << 11U;
  const auto& [winter, winter_months] = *months_.begin();
  const auto& [summer, summer_months] = *months_.rbegin();
  const auto overlap = [](const auto& a, const auto& b) {
    return a.first.first == b.first.first && a.second.first <= b.second.second &&
           b.second.first <= a.second.second;
  };
  return months_.size() == 2 && summer - winter == 60 &&
         (winter_months & summer_months & ~kChanges) == 0 &&
         std::ranges::adjacent_find(spans_, overlap) == spans_.end();
}

Date TimeZones::DayOf(Date day, const WrittenTime& time) const {
  const bool one_zone =
      months_.empty() || (time.is_bst && months_.size() == 1 && months_.contains(0));
  if (!time.offset_minutes && (zone_ || !one_zone))
    throw BadInput(
        "has a zone that is no offset from UTC; write it as in 2021-12-31T23:30:00-05:00");
  if (zone_) return DayIn(*zone_, day, time);
  if (!time.offset_minutes || months_.size() < 2 || DiffersOnlyBySummerTime()) return day;
  for (const auto& [offset, months] : months_) {
    const Date other = DayIn(absl::FixedTimeZone(60 * offset), day, time);
    if (other == day) continue;
    throw BadInput(
        fmt::format("is on {} in another time zone that the table uses; give the book's with "
                    "--time-zone, as in Europe/Berlin or +01:00",
                    other.ToString()));
  }
  return day;
}

}  // namespace accrete
