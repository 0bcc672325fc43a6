#include "services/ingest/tables/readings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "ledger/base/typed_text.h"

namespace accrete {
namespace {

Evidence Stated(std::string_view flag, const std::string& value,
                const std::vector<std::string>& choices) {
  using enum Evidence;
  const int choice = ChoiceOf(flag, value, choices);
  if (choice < 0) return kAmbiguous;
  return choice % 2 == 0 ? kFirst : kSecond;
}

struct Tally {
  void Count(Evidence evidence) {
    first += evidence == Evidence::kFirst ? 1 : 0;
    second += evidence == Evidence::kSecond ? 1 : 0;
  }
  [[nodiscard]] Evidence Majority() const {
    if (first + second == 0) return Evidence::kAmbiguous;
    return first >= second ? Evidence::kFirst : Evidence::kSecond;
  }
  [[nodiscard]] Evidence Unanimous() const {
    return first > 0 && second > 0 ? Evidence::kAmbiguous : Majority();
  }

  size_t first = 0;
  size_t second = 0;
};

// What a series of cells shows.
struct Survey {
  void See(Cell cell, Content content, size_t line, bool comma_separated,
           std::optional<int> first_year = {}) {
    if (cell.kind != Cell::Kind::kText || cell.text.empty()) return;
    Evidence evidence = Evidence::kNotNeeded;
    bool customary = false;
    if (content == Content::kDate) {
      const std::optional<WrittenDate> date = WrittenDate::From(cell.text, first_year);
      if (date) evidence = date->Order();
      customary = date && date->dotted();
      has_zones = has_zones || (date && date->time());
    } else if (const std::optional<WrittenNumber> number = WrittenNumber::From(cell.text)) {
      evidence = number->Mark();
      customary = content == Content::kRate && comma_separated &&
                  cell.text.find(',') == std::string_view::npos;
    }
    tally.Count(evidence);
    if (evidence != Evidence::kAmbiguous || customary || !doubtful.empty()) return;
    doubtful = cell.text;
    doubtful_line = line;
  }

  // Where nothing is in doubt, the first convention is the customary one.
  [[nodiscard]] Evidence Settle(Evidence stated, Evidence elsewhere, Content content,
                                std::string_view place,
                                Evidence if_unclear = Evidence::kAmbiguous) const {
    for (const Evidence evidence : {stated, tally.Majority(), elsewhere}) {
      if (evidence != Evidence::kAmbiguous) return evidence;
    }
    if (doubtful.empty()) return Evidence::kFirst;
    if (if_unclear != Evidence::kAmbiguous) return if_unclear;
    throw BadRow(
        doubtful_line,
        fmt::format("{} \"{}\" is ambiguous, and no other cell settles it; {}", place, doubtful,
                    content == Content::kDate
                        ? "give --date-order dmy or --date-order mdy"
                        : "give --decimal-mark point or --decimal-mark comma"));
  }

  Tally tally;
  bool has_zones = false;
  std::string_view doubtful;
  size_t doubtful_line = 0;
};

// A workbook's number in the fewest digits that give it exactly, without an exponent.
std::string InFull(std::string_view stored) {
  std::array<char, 400> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), NumberIn<double>(stored).value_or(0),
                        std::chars_format::fixed)
              .ptr};
}

std::string OtherMendOfDate(std::string_view text) {
  const std::optional<double> number = NumberIn<double>(text);
  if (number >= 10'000 && number < 100'000)
    return "give --serial-dates 1900 for a spreadsheet's serial numbers";
  if (WrittenDate::From(text)) return "give --month-day last for the last day of a month or a year";
  if (WrittenDate::From(text, Date::kFirstYear))
    return "give --first-year 1970 to settle its century";
  if (number) return "give --periods 0=DATE and --period-months if it counts periods";
  if (TermIn(text)) return "write lags as plain numbers, and give --periods";
  if (text.find('{') != std::string_view::npos)
    return "map a column to it, since braces build only names";
  return "format the cell as a date";
}

}  // namespace

int ChoiceOf(std::string_view flag, const std::string& value,
             const std::vector<std::string>& choices) {
  if (value.empty()) return -1;
  const auto found = std::ranges::find_if(choices, [&](const std::string& choice) {
    return choice == value || choice == Folded(value);
  });
  if (found != choices.end()) return static_cast<int>(found - choices.begin());
  throw BadInput(fmt::format("{} {} is unknown{}; use one of: {}", flag, value,
                             DidYouMean(value, choices), fmt::join(choices, " ")));
}

int WholeNumberOf(std::string_view flag, const std::string& value, int least, int most) {
  const std::optional<int> number = NumberIn<int>(value);
  if (number >= least && number <= most) return *number;
  throw BadInput(fmt::format("{} has \"{:.60}\"; give a whole number from {} to {}", flag, value,
                             least, most));
}

Readings::Readings(const Grid& grid, const TableOptions& options,
                   const std::vector<Content>& contents, std::set<size_t> per_cent)
    : grid_(grid),
      per_cent_(std::move(per_cent)),
      exponents_(options.exponents),
      month_day_(ChoiceOf("--month-day", options.month_day, {"last", "first"})),
      day_numbers_(options),
      date_order_(Stated("--date-order", options.date_order,
                         {"dmy", "mdy", "dmy-if-unclear", "mdy-if-unclear"})),
      conventions_(contents.size(), Evidence::kFirst),
      zones_(options.time_zone) {
  if (!options.first_year.empty())
    first_year_ =
        WholeNumberOf("--first-year", options.first_year, Date::kFirstYear, Date::kLastYear - 99);
  const Evidence if_unclear = options.date_order.ends_with("unclear")
                                  ? std::exchange(date_order_, Evidence::kAmbiguous)
                                  : Evidence::kAmbiguous;
  const Evidence mark =
      Stated("--decimal-mark", options.decimal_mark, {"point", "comma", ".", ","});
  std::vector<Survey> surveys(contents.size());
  Tally marks;
  Tally orders;
  for (size_t column = 0; column < contents.size(); ++column) {
    // What the command line gives is written as programs write it.
    if (contents[column] == Content::kText) continue;
    const bool constant = grid.columns()[column].constant.has_value();
    if (constant && contents[column] != Content::kDate) continue;
    for (size_t row = 0; row < grid.rows(); ++row)
      surveys[column].See(grid.At(row, column), contents[column], grid.LineOf(row),
                          grid.comma_separated(), first_year_);
    if (!constant)
      (contents[column] == Content::kDate ? orders : marks).Count(surveys[column].tally.Majority());
  }
  for (size_t column = 0; column < contents.size(); ++column) {
    const bool date = contents[column] == Content::kDate;
    if (grid.columns()[column].constant && !date) continue;
    conventions_[column] = surveys[column].Settle(
        date ? date_order_ : mark, (date ? orders : marks).Unanimous(), contents[column],
        "column " + grid.columns()[column].heading + ":", date ? if_unclear : Evidence::kAmbiguous);
    if (surveys[column].has_zones) SeeTimes(column);
  }
  if (date_order_ == Evidence::kAmbiguous) date_order_ = orders.Unanimous();
  if (date_order_ == Evidence::kAmbiguous) date_order_ = if_unclear;
}

void Readings::SeeTimes(size_t column) {
  for (size_t row = 0; row < grid_.rows(); ++row) {
    const std::optional<WrittenDate> date = WrittenDate::From(grid_.At(row, column).text);
    try {
      if (date && date->time()) zones_.See(date->Day(conventions_[column]), *date->time());
    } catch (const BadInput&) {
      continue;  // It is reported when its row is read.
    }
  }
}

void Readings::Refuse(size_t row, size_t column, std::string_view why) const {
  throw BadInput(fmt::format("{} \"{:.60}\" {}", grid_.columns()[column].heading,
                             grid_.At(row, column).text, why));
}

Cell Readings::Filled(size_t row, size_t column) const {
  const Cell cell = grid_.At(row, column);
  const std::string& heading = grid_.columns()[column].heading;
  if (cell.text.empty()) throw BadInput(heading + " is empty; fill it in");
  if (cell.kind == Cell::Kind::kError)
    throw BadInput(fmt::format(
        "{} holds {:.60}; mend the cell and save the workbook, or give --blank with that text",
        heading, cell.text));
  return cell;
}

std::string Readings::Text(size_t row, size_t column) const {
  const Cell cell = Filled(row, column);
  if (cell.kind == Cell::Kind::kNumber && AsShown(cell.text).size() <= 15)
    return AsShown(cell.text);
  const std::optional<WrittenNumber> number = cell.text.find("E+") != std::string_view::npos
                                                  ? WrittenNumber::From(cell.text)
                                                  : std::nullopt;
  if (cell.kind == Cell::Kind::kNumber || number)
    Refuse(row, column,
           "has lost digits in a spreadsheet; format the column as text, and fill it again");
  return std::string(cell.text);
}

std::pair<WrittenNumber, std::string> Readings::Written(size_t row, size_t column,
                                                        std::string_view currency) const {
  const std::optional<WrittenNumber> number = WrittenNumber::From(Filled(row, column).text);
  if (!number || grid_.At(row, column).kind == Cell::Kind::kDate)
    Refuse(row, column,
           "is not a number; write one, as in 1234.50, or 0 for nothing. --blank takes such text "
           "for an empty cell");
  const std::optional<std::string> plain = number->Plain(conventions_[column]);
  if (!plain) {
    Refuse(row, column,
           fmt::format("does not fit the column's decimal {}; write it like the others",
                       conventions_[column] == kDecimalComma ? "comma" : "point"));
  }
  if (!number->currency.empty() && !Denotes(number->currency, currency)) {
    Refuse(row, column,
           currency.empty()
               ? "names a currency that cannot be checked; remove it"
               : fmt::format("is not in {}; check it, or add a currency column", currency));
  }
  return {*number, *plain};
}

std::string Readings::Amount(size_t row, size_t column, std::string_view currency) const {
  if (IsPercentage(row, column)) Refuse(row, column, "is a percentage; write an amount");
  const Cell cell = Filled(row, column);
  RequireFormatIn(row, column, currency);
  if (cell.kind == Cell::Kind::kNumber) return AsShown(cell.text);
  auto [number, plain] = Written(row, column, currency);
  if (!number.exponent) return std::move(plain);
  if (!exponents_)
    Refuse(row, column, "may have lost digits; write it out in full, or give --exponents");
  if (std::abs(*number.exponent) > 30) Refuse(row, column, "is out of range; check it");
  return WithPointMoved(plain, *number.exponent);
}

void Readings::RequireFormatIn(size_t row, size_t column, std::string_view currency) const {
  const std::string& heading = grid_.columns()[column].heading;
  const size_t code =
      heading.ends_with(')') && heading.size() > 4 ? heading.size() - 4 : heading.size();
  if (const std::string named = heading.substr(code, 3);
      Currency::IsCode(named) && !currency.empty() && named != currency)
    Refuse(row, column,
           fmt::format("is not in {}, by its heading; check it, or give --set currency={}",
                       currency, named));
  const std::string_view shown = grid_.At(row, column).currency;
  if (shown.empty() || currency.empty() || Denotes(shown, currency)) return;
  Refuse(row, column,
         fmt::format("is formatted as {}, and so is not in {}; check it, or add a currency column",
                     shown, currency));
}

bool Readings::IsPercentage(size_t row, size_t column) const {
  const Cell cell = grid_.At(row, column);
  return per_cent_.contains(column) || cell.kind == Cell::Kind::kPercentage ||
         cell.text.find('%') != std::string_view::npos ||
         grid_.columns()[column].heading.find('%') != std::string::npos;
}

double Readings::Number(size_t row, size_t column, std::string_view currency) const {
  const Cell cell = Filled(row, column);
  std::string text(cell.text);
  if (cell.kind != Cell::Kind::kPercentage) {
    // A change of exponent is exact, where a division would round a second time.
    const int shift = IsPercentage(row, column) ? -2 : 0;
    if (cell.kind == Cell::Kind::kNumber) {
      // A rate that a heading marks is read as it is shown, and one that an option marks in full.
      if (shift != 0) text = (per_cent_.contains(column) ? InFull(text) : AsShown(text)) + "e-2";
    } else {
      const auto [number, plain] = Written(row, column, currency);
      text = fmt::format("{}e{}", plain, number.exponent.value_or(0) + shift);
    }
  }
  double number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc())
    Refuse(row, column, "is out of range; check it");
  return number;
}

std::optional<Date> Readings::NumberedDay(size_t row, size_t column) const {
  const std::string_view text = Filled(row, column).text;
  const std::optional<int> period = day_numbers_.PeriodIn(text);
  if (!period) return day_numbers_.OfSerial(text);
  const std::string& start = day_numbers_.start();
  const std::optional<size_t> of_start =
      start.starts_with('{') ? grid_.Called(start) : std::nullopt;
  return day_numbers_.OfPeriod(*period, of_start ? Filled(row, *of_start).text : start);
}

Date Readings::Day(size_t row, size_t column, bool periods) const {
  if (const std::optional<Date> numbered = NumberedDay(row, column)) return *numbered;
  const std::string_view text = grid_.At(row, column).text;
  const std::optional<WrittenDate> date = WrittenDate::From(text, first_year_);
  if (!date || (!periods && month_day_ < 0 && !date->IsOneDay()))
    Refuse(row, column, "is not a date; write it as 2021-12-31, or " + OtherMendOfDate(text));
  if (date->Order() == (conventions_[column] == kDayFirst ? kMonthFirst : kDayFirst)) {
    Refuse(row, column,
           fmt::format("does not have the {} first, as the column does; write it like the others, "
                       "or check --date-order",
                       conventions_[column] == kDayFirst ? "day" : "month"));
  }
  Date day;
  try {
    day = date->Day(conventions_[column], month_day_ == 1);
  } catch (const BadInput& bad) {
    Refuse(row, column, fmt::format("is no date: {}", bad.what()));
  }
  try {
    return date->time() ? zones_.DayOf(day, *date->time()) : day;
  } catch (const BadInput& bad) {
    Refuse(row, column, bad.what());
  }
}

std::vector<Date> Readings::HeadingDays(const std::vector<size_t>& columns) const {
  Survey survey;
  for (const size_t column : columns)
    survey.See({grid_.columns()[column].heading}, Content::kDate, grid_.header_line(), false);
  const Evidence order =
      survey.Settle(date_order_, Evidence::kAmbiguous, Content::kDate, "the heading");
  std::vector<Date> days;
  for (const size_t column : columns) {
    try {
      days.push_back(
          WrittenDate::From(grid_.columns()[column].heading).value().Day(order, month_day_ == 1));
    } catch (const BadInput& bad) {
      throw BadRow(grid_.header_line(), fmt::format("the heading {}", bad.what()));
    }
  }
  return days;
}

}  // namespace accrete
