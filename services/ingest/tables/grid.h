// A table as people save it: named columns under a header, whatever the format of the file.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "services/ingest/tables/cells.h"
#include "services/ingest/tables/table_options.h"
#include "services/support/line_reader.h"

namespace accrete {

class Grid {
 public:
  struct Column {
    // As it is written.
    std::string heading;
    Cell::Kind kind = Cell::Kind::kText;
    // Folded, after any mapping. Empty if the column is to be ignored.
    std::string name;
    // Of a column that the options add.
    std::optional<std::string> constant;
  };

  // The header is the row near the top that has the most names which `known` takes. Throws
  // BadInput.
  Grid(InputFile& file, const TableOptions& options,
       const std::function<bool(const std::string&)>& known);

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] std::optional<size_t> Find(std::string_view name) const;
  [[nodiscard]] size_t header_line() const { return cells_.LineOf(header_); }
  [[nodiscard]] bool comma_separated() const { return separator_ == ','; }
  [[nodiscard]] const std::optional<std::string>& warning() const { return warning_; }

  // Those below the header.
  [[nodiscard]] size_t rows() const { return rows_.size(); }
  [[nodiscard]] size_t LineOf(size_t row) const { return cells_.LineOf(rows_[row]); }
  [[nodiscard]] Cell At(size_t row, size_t column) const;
  // Throws BadInput if the row has cells that no heading covers.
  void RequireAligned(size_t row) const;

 private:
  void ReadText(std::string_view bytes, const TableOptions& options,
                const std::function<size_t(const Cells&)>& score);
  void ListRows();

  Cells cells_;
  char separator_ = 0;
  size_t header_ = 0;
  std::vector<size_t> rows_;
  size_t usual_width_ = 0;
  std::vector<Column> columns_;
  std::optional<std::string> warning_;
};

}  // namespace accrete
