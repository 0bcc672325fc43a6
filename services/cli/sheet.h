// Rows of text, as an aligned table or as CSV.
#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace accrete {

enum class Format { kTable, kCsv, kJson, kHledger, kBeancount, kJsonLines };

class Sheet {
 public:
  enum class Kind {
    kText,
    kNumber,
    // A table separates its thousands.
    kAmount,
    // A table also puts negatives in brackets, and a dash for zero.
    kStatementAmount,
  };
  struct Column {
    std::string name;
    Kind kind = Kind::kText;
  };
  using Row = std::vector<std::string>;

  // Any format but CSV gives the aligned table.
  Sheet(std::ostream& out, Format format, std::vector<Column> columns);

  // Missing cells are empty.
  void Add(Row row);
  // A line across the amounts. CSV has none.
  void AddRule();
  // Writes the rows so far, after the header if that is not yet written.
  void Flush();

 private:
  void WriteAligned(const Row& row);

  std::ostream& out_;
  bool csv_;
  std::vector<Column> columns_;
  std::vector<size_t> widths_;
  // An empty row is a rule.
  std::vector<Row> rows_;
};

}  // namespace accrete
