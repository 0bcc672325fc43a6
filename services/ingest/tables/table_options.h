// What a user says about a file, where the file itself cannot.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace accrete {

// Each field is as its flag gives it. TableFlags and docs/spreadsheets.md describe them.
struct TableOptions {
  std::string kind;
  std::string sheet;
  std::string charset;
  std::string decimal_mark;
  std::string date_order;
  std::string time_zone;
  std::string terms;
  std::string month_day;
  std::vector<std::string> columns;
  std::vector<std::string> ignored;
  std::vector<std::string> constants;

  std::string profile;
  // The mappings of the profile. A file need not have their columns.
  std::vector<std::string> usual_columns;
  std::string member;
  std::string header_row;
  bool ignore_others = false;
  std::vector<std::string> conditions;
  std::vector<std::string> blanks;
  std::vector<std::string> renamings;
  bool skip_empty_rows = false;
  std::string totals;
  std::string across;

  std::string serial_dates;
  std::string first_year;
  std::string periods;
  std::string period_months;

  bool exponents = false;
  std::vector<std::string> per_cent;
  std::vector<std::string> per_hundred;
  std::vector<std::string> added;
  std::vector<std::string> subtracted;
  std::vector<std::string> cumulative;
  std::vector<std::string> scaled;
  std::vector<std::string> negated;
  std::vector<std::string> inverted;
  std::string base_currency;
  std::string book_currency;
};

// An option, as a flag and as a line of a profile.
struct TableFlag {
  std::string_view name;
  std::variant<std::string TableOptions::*, std::vector<std::string> TableOptions::*,
               bool TableOptions::*>
      member;
  std::string_view type;
  std::string_view help;
  // Whether it applies to a trial balance too.
  bool of_any_table = false;
};

std::span<const TableFlag> TableFlags();

// The two sides of the last "=". Throws BadInput, with the flag and an example, if there is none.
std::pair<std::string, std::string> SidesOf(std::string_view flag, const std::string& value,
                                            std::string_view example);

// The parts between bars.
std::vector<std::string> AlternativesIn(std::string_view text);

}  // namespace accrete
