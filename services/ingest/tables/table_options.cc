#include "services/ingest/tables/table_options.h"

#include <fmt/core.h>

#include <algorithm>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"

namespace accrete {

std::span<const TableFlag> TableFlags() {
  using Is = TableOptions;
  static const std::vector<TableFlag> kFlags = {
      {"kind", &Is::kind, "KIND", "Of a table's events, unless the file's name says it"},
      {"member", &Is::member, "NAME", "Of a zip archive with several tables: a part of its name",
       true},
      {"sheet", &Is::sheet, "NAME", "Of a workbook with several", true},
      {"charset", &Is::charset, "NAME", "Of text that is not Unicode (default: windows-1252)",
       true},
      {"header-row", &Is::header_row, "N|TEXT", "The header's number, or one of its headings",
       true},
      {"column", &Is::columns, "HEADING=FIELD", "Reads a column as this field; #2 is the second",
       true},
      {"ignore-column", &Is::ignored, "HEADING", "Leaves a column out", true},
      {"ignore-other-columns", &Is::ignore_others, "", "Leaves out every column that is no field",
       true},
      {"set", &Is::constants, "FIELD=VALUE", "A value for every row, as in id={group}-{date}"},
      {"across", &Is::across, "FIELD=FIELD", "Headings and their cells, as in currency=rate"},
      {"where", &Is::conditions, "CONDITION",
       "Keeps only such rows, as in Type=A|B or date>=2024-01-01", true},
      {"blank", &Is::blanks, "TEXT", "A cell with this counts as empty, as in N/A", true},
      {"rename", &Is::renamings, "COLUMN:OLD=NEW", "Replaces a value, as in kind:PR=PREMIUM", true},
      {"skip-empty-rows", &Is::skip_empty_rows, "", "Leaves out rows that have a date and no more"},
      {"totals", &Is::totals, "skip|keep",
       "Of rows that look like totals (default: by their sums)"},
      {"date-order", &Is::date_order, "dmy|mdy",
       "Of dates such as 03/04/2021; mdy-if-unclear yields to the cells"},
      {"first-year", &Is::first_year, "YEAR", "Years of two digits are this one or later"},
      {"serial-dates", &Is::serial_dates, "1900|1904", "Reads 44197 as a spreadsheet's date"},
      {"time-zone", &Is::time_zone, "ZONE",
       "The book's, for times with an offset, as in Europe/Berlin"},
      {"month-day", &Is::month_day, "last|first",
       "The day that a month stands for (default: last)"},
      {"periods", &Is::periods, "N=DATE", "Reads numbered periods, of which N is on DATE"},
      {"period-months", &Is::period_months, "N", "Their length (default: 1)"},
      {"terms", &Is::terms, "years|months", "Of a curve whose headings are plain numbers"},
      {"decimal-mark", &Is::decimal_mark, "point|comma", "Of numbers such as 1,234", true},
      {"exponents", &Is::exponents, "", "Takes amounts such as 1.5E+06 as exact", true},
      {"per-cent", &Is::per_cent, "COLUMN", "Reads 4.5 as 4.5%"},
      {"per-100", &Is::per_hundred, "COLUMN=FACE", "A price for 100 of the face in another column"},
      {"add", &Is::added, "OTHER=COLUMN", "Adds one column to another, as in Accrued=value"},
      {"subtract", &Is::subtracted, "OTHER=COLUMN", "Takes one column off another"},
      {"cumulative", &Is::cumulative, "COLUMN", "Takes each amount less the one before it in time"},
      {"scale", &Is::scaled, "COLUMN=N", "Multiplies, as in amount=1000"},
      {"negate", &Is::negated, "COLUMN|KIND", "Changes the sign, as of amount or of CLAIM", true},
      {"invert", &Is::inverted, "COLUMN", "Takes 1 over it, as of rate"},
      {"base-currency", &Is::base_currency, "CODE", "Exchange rates are the units for one of this"},
      {"book-currency", &Is::book_currency, "CODE", "The book's, where it cannot be looked up"},
  };
  return kFlags;
}

std::pair<std::string, std::string> SidesOf(std::string_view flag, const std::string& value,
                                            std::string_view example) {
  const size_t equals = value.rfind('=');
  if (equals == std::string::npos)
    throw BadInput(fmt::format("{} {} lacks an \"=\"; write it as {}", flag, value, example));
  const std::string_view text = value;
  return {std::string(Trimmed(text.substr(0, equals))),
          std::string(Trimmed(text.substr(equals + 1)))};
}

std::vector<std::string> AlternativesIn(std::string_view text) {
  std::vector<std::string> parts;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find('|', start), text.size());
    parts.emplace_back(Trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

}  // namespace accrete
