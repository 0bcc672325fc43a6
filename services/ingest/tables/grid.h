// A table as people save it: named columns under a header, whatever the format of the file.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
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
    // An option has named it as a field.
    bool mapped = false;
    // Another option reads it, so it need be no field.
    bool used = false;
    // What stands in place of some of its values.
    std::map<std::string, std::string, std::less<>> renamed;
  };

  // The header is the row near the top that has the most names which `known` takes. Throws
  // BadInput.
  Grid(InputFile& file, const TableOptions& options,
       const std::function<bool(const std::string&)>& known);

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] std::optional<size_t> Find(std::string_view name) const;
  // By its heading or its name, as a user types them.
  [[nodiscard]] std::optional<size_t> Called(std::string_view text) const;
  // The same for a column that an option reads. Throws BadRow if there is none.
  size_t Use(std::string_view flag, std::string_view text);
  [[nodiscard]] size_t header_line() const { return cells_.LineOf(header_); }
  [[nodiscard]] bool comma_separated() const { return separator_ == ','; }
  [[nodiscard]] const std::optional<std::string>& warning() const { return warning_; }

  // Those below the header.
  [[nodiscard]] size_t rows() const { return rows_.size(); }
  [[nodiscard]] size_t LineOf(size_t row) const { return cells_.LineOf(rows_[row].stored); }
  [[nodiscard]] Cell At(size_t row, size_t column) const;
  // Throws BadInput if the row has cells that no heading covers.
  void RequireAligned(size_t row) const;
  // The first rows, with commas between their cells.
  [[nodiscard]] std::string Beginning() const;

  void KeepRows(const std::function<bool(size_t row)>& keep);
  void Retitle(size_t column, std::string heading);
  void Ignore(size_t column) { columns_[column].name.clear(); }
  void Replace(size_t row, size_t column, std::string text, Cell::Kind kind);
  // Makes a row of each filled cell in these columns. Two new columns have its heading and itself.
  void Unpivot(const std::vector<size_t>& across, const std::string& heading_name,
               const std::string& cell_name);
  // Applies those of the options' renamings whose column it has. With `all`, it must have each.
  void Rename(const TableOptions& options, bool all);

 private:
  struct Row {
    uint32_t stored = 0;
    // The column that it was made of, once the table is unpivoted.
    uint32_t across = 0;
  };

  [[nodiscard]] Cell Unrenamed(size_t row, size_t column) const;
  void ChooseHeader(const std::string& stated);
  void NameColumns(const TableOptions& options);
  void ReadText(std::string_view bytes, const TableOptions& options,
                const std::function<size_t(const Cells&)>& score);
  void ListRows();

  Cells cells_;
  char separator_ = 0;
  size_t header_ = 0;
  std::vector<Row> rows_;
  size_t usual_width_ = 0;
  std::vector<Column> columns_;
  std::optional<std::string> warning_;
  std::vector<std::string> blanks_;
  bool ignores_others_ = false;
  // The first of the two columns that Unpivot adds.
  std::optional<size_t> unpivoted_;
  std::map<std::tuple<uint32_t, uint32_t, size_t>, std::pair<std::string, Cell::Kind>> replaced_;
};

}  // namespace accrete
