// Turns the rows of a table into events of one kind. docs/spreadsheets.md gives the rules.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "accrete/v1/events.pb.h"
#include "services/ingest/tables/table_options.h"
#include "services/support/line_reader.h"

namespace accrete {

// What a table need not say.
struct TableSetting {
  // For rows that name none.
  std::string book;
  // The currency of each book that is open.
  std::map<std::string, std::string> currencies;
  // That of any other.
  std::string currency;

  // Of a book, or of `book` if it has no name. Empty if it is not known.
  [[nodiscard]] std::string CurrencyOf(const std::string& name) const {
    const auto found = currencies.find(name.empty() ? book : name);
    return found != currencies.end() ? found->second : currency;
  }
};

struct TableSink {
  // With the line of its first row.
  std::function<void(v1::Event&, size_t line)> event;
  std::function<void(size_t line, std::string)> problem;
  std::function<void(std::string)> warning;
};

// Every problem of the file goes to `sink`. Throws BadInput only for an unknown kind.
void ReadEventTable(InputFile& file, const TableOptions& options, const TableSetting& setting,
                    const TableSink& sink);

}  // namespace accrete
