// The cells of a CSV file or of a worksheet, before any meaning is given to them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"

namespace accrete {

// Something that is wrong at a line of a text file, or at a row of a worksheet.
class BadRow : public BadInput {
 public:
  BadRow(size_t line, const std::string& problem) : BadInput(problem), line_(line) {}

  [[nodiscard]] size_t line() const { return line_; }

 private:
  size_t line_;
};

struct Cell {
  // All but the first come from workbooks. Their text is as a program writes it.
  enum class Kind : uint8_t { kText, kNumber, kPercentage, kDate, kError };

  std::string_view text;
  Kind kind = Kind::kText;
  // The code or symbol in a workbook cell's format.
  std::string_view currency;
};

// Empty rows are left out. Throws BadInput beyond the limits.
class Cells {
 public:
  static constexpr size_t kMaxBytes = size_t{1} << 30U;
  static constexpr size_t kMaxCells = 100'000'000;
  static constexpr size_t kMaxColumns = 16'384;

  void Add(std::string_view text, Cell::Kind kind = Cell::Kind::kText,
           std::string_view currency = {});
  // Adds empty cells to the open row, until it has this many.
  void PadTo(size_t columns);
  void EndRow(size_t line);

  [[nodiscard]] size_t rows() const { return rows_.size(); }
  [[nodiscard]] size_t LineOf(size_t row) const { return rows_[row].line; }
  [[nodiscard]] size_t WidthOf(size_t row) const { return rows_[row].end - StartOf(row); }
  // Empty beyond the end of the row.
  [[nodiscard]] Cell At(size_t row, size_t column) const;

 private:
  struct Stored {
    uint32_t end = 0;
    Cell::Kind kind = Cell::Kind::kText;
    // In `currencies_`.
    uint16_t currency = 0;
  };
  struct Row {
    size_t line = 0;
    size_t end = 0;
  };

  [[nodiscard]] size_t StartOf(size_t row) const { return row == 0 ? 0 : rows_[row - 1].end; }
  [[nodiscard]] size_t TextStart(size_t cell) const { return cell == 0 ? 0 : cells_[cell - 1].end; }

  std::string text_;
  std::vector<std::string> currencies_ = {""};
  std::vector<Stored> cells_;
  std::vector<Row> rows_;
};

}  // namespace accrete
