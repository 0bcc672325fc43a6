// What a user says about a file, where the file itself cannot.
#pragma once

#include <string>
#include <vector>

namespace accrete {

// Each field is as its flag gives it. docs/spreadsheets.md describes them.
struct TableOptions {
  std::string kind;
  std::string sheet;
  std::string charset;
  std::string decimal_mark;
  std::string date_order;
  std::string time_zone;
  std::string terms;
  std::string month_day;
  // Each is HEADING=FIELD.
  std::vector<std::string> columns;
  std::vector<std::string> ignored;
  // Each is FIELD=VALUE.
  std::vector<std::string> constants;
};

}  // namespace accrete
