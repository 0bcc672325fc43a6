#include "services/ingest/tables/dates.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <string>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/ingest/tables/cells.h"

namespace accrete {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::array<std::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
constexpr std::array<std::string_view, 6> kFillers = {"st", "nd", "rd", "th", "of", "m"};

struct DatePart {
  int value = 0;
  size_t digits = 0;
};

struct Parts {
  std::vector<DatePart> numbers;
  int named_month = 0;
};

std::string_view WithoutTime(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos || colon == 0) return text;
  const size_t gap = text.find_last_not_of(kDigits, colon - 1);
  const bool time = gap != std::string_view::npos && (text[gap] == ' ' || text[gap] == 'T');
  return time ? text.substr(0, gap) : text;
}

std::optional<Parts> Split(std::string_view text) {
  Parts parts;
  while (!text.empty()) {
    const auto run = [&](auto belongs) {
      const auto* end =
          std::ranges::find_if_not(text, [&](unsigned char c) { return belongs(c) != 0; });
      const std::string_view taken(text.begin(), end);
      text.remove_prefix(taken.size());
      return taken;
    };
    if (const std::string_view digits = run(isdigit); !digits.empty()) {
      if (digits.size() > 8) return std::nullopt;
      parts.numbers.push_back({std::stoi(std::string(digits)), digits.size()});
    } else if (const std::string word = Folded(run(isalpha)); !word.empty()) {
      const auto begins = [&](auto name) { return word.size() >= 3 && name.starts_with(word); };
      if (std::ranges::any_of(kWeekdays, begins) || std::ranges::count(kFillers, word) > 0)
        continue;
      const auto* month = std::ranges::find_if(kMonths, begins);
      if (month == kMonths.end() || parts.named_month != 0) return std::nullopt;
      parts.named_month = static_cast<int>(month - kMonths.begin()) + 1;
    } else if (run([](unsigned char c) {
                 return std::string_view(" ,-./").find(static_cast<char>(c)) + 1;
               }).empty()) {
      return std::nullopt;
    }
  }
  return parts;
}

// Two digits from 70 up could be either century, since contracts run that long.
int YearOf(DatePart written, std::optional<int> first_year) {
  if (written.digits == 4) return written.value;
  if (written.digits == 2 && first_year)
    return *first_year + (written.value + 100 - *first_year % 100) % 100;
  return written.digits == 2 && written.value < 70 ? 2000 + written.value : 0;
}

}  // namespace

std::optional<WrittenDate> WrittenDate::From(std::string_view text, std::optional<int> first_year) {
  const std::string_view day = WithoutTime(text);
  const std::optional<Parts> parts = text.size() < 100 ? Split(day) : std::nullopt;
  if (!parts || parts->numbers.empty()) return std::nullopt;
  std::vector<DatePart> numbers = parts->numbers;
  // As in 20210131 and 202101.
  if (numbers.size() == 1 && (numbers[0].digits == 6 || numbers[0].digits == 8)) {
    while (numbers[0].digits > 4) {
      numbers.insert(numbers.begin() + 1, {numbers[0].value % 100, 2});
      numbers[0] = {numbers[0].value / 100, numbers[0].digits - 2};
    }
  }
  const bool year_first = numbers.front().digits == 4;
  const DatePart year = year_first ? numbers.front() : numbers.back();
  numbers.erase(year_first ? numbers.begin() : numbers.end() - 1);
  const bool named = parts->named_month != 0;
  if (named) numbers.insert(year_first ? numbers.begin() : numbers.end(), {parts->named_month, 2});
  const auto fits = [](DatePart n) { return n.digits <= 2 && n.value > 0; };
  if (numbers.size() > 2 || !std::ranges::all_of(numbers, fits)) return std::nullopt;
  if (YearOf(year, first_year) == 0 || (year.digits == 2 && !named && numbers.size() < 2))
    return std::nullopt;

  WrittenDate date;
  date.year_ = YearOf(year, first_year);
  if (!numbers.empty()) date.month_ = (year_first ? numbers.front() : numbers.back()).value;
  if (numbers.size() == 2) date.day_ = (year_first ? numbers.back() : numbers.front()).value;
  date.swappable_ = numbers.size() == 2 && !year_first && !named;
  date.dotted_ = date.swappable_ && std::ranges::count(day, '.') >= 2;
  if (day.size() < text.size() && date.IsOneDay())
    date.time_ = WrittenTime::From(text.substr(day.size() + 1));
  return date;
}

Evidence WrittenDate::Order() const {
  if (!swappable_ || day_ == month_ || (day_ > 12 && month_ > 12)) return Evidence::kNotNeeded;
  if (day_ > 12) return kDayFirst;
  return month_ > 12 ? kMonthFirst : Evidence::kAmbiguous;
}

Date WrittenDate::Day(Evidence order, bool first) const {
  const bool swapped = swappable_ && order == kMonthFirst;
  const int month = swapped ? day_ : month_;
  const int unwritten_month = first ? 1 : 12;
  const Date date =
      Date::Parse(fmt::format("{:04}-{:02}-{:02}", year_, month == 0 ? unwritten_month : month,
                              std::max(1, swapped ? month_ : day_)));
  return IsOneDay() || first ? date : date.EndOfMonth();
}

std::optional<Date> SerialDay(double number, bool from_1904) {
  // Excel counts a 29 February 1900, so earlier days are off by one.
  if (!(number >= (from_1904 ? 0 : 61) && number <= 2e5)) return std::nullopt;
  const Date origin = from_1904 ? Date(1904, 1, 1) : Date(1899, 12, 30);
  return origin.PlusDays(static_cast<int>(number + 1e-6));
}

std::optional<double> TermIn(std::string_view text) {
  const size_t start = text.find_first_of(kDigits);
  if (start == std::string_view::npos) return std::nullopt;
  const size_t end = text.find_last_of(kDigits) + 1;
  std::string digits(text.substr(start, end - start));
  std::ranges::replace(digits, ',', '.');
  double count = 0;
  const char* last = digits.data() + digits.size();
  if (std::from_chars(digits.data(), last, count).ptr != last) return std::nullopt;
  std::string unit =
      std::string(Trimmed(text.substr(0, start))) + std::string(Trimmed(text.substr(end)));
  for (char& c : unit) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (unit.starts_with('-') && start == 0) unit.erase(0, 1);
  if (unit.size() > 1 && unit.ends_with('s')) unit.pop_back();
  if (unit == "y" || unit == "yr" || unit == "year") return count;
  if (unit == "m" || unit == "mo" || unit == "month") return count / 12;
  return std::nullopt;
}

}  // namespace accrete
