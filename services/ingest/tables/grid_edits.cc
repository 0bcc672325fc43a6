// The changes that options make to a grid. None of them copies a cell.
#include "ledger/base/typed_text.h"
#include "services/ingest/tables/grid.h"

namespace accrete {

void Grid::KeepRows(const std::function<bool(size_t row)>& keep) {
  std::vector<Row> kept;
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (keep(row)) kept.push_back(rows_[row]);
  }
  rows_ = std::move(kept);
}

void Grid::Retitle(size_t column, std::string heading) {
  columns_[column].name = Folded(heading);
  columns_[column].heading = std::move(heading);
}

void Grid::Replace(size_t row, size_t column, std::string text, Cell::Kind kind) {
  replaced_[{rows_[row].stored, rows_[row].across, column}] = {std::move(text), kind};
}

void Grid::Unpivot(const std::vector<size_t>& across, const std::string& heading_name,
                   const std::string& cell_name) {
  std::vector<Row> rows;
  for (size_t row = 0; row < rows_.size(); ++row) {
    for (const size_t column : across) {
      if (!At(row, column).text.empty())
        rows.push_back({rows_[row].stored, static_cast<uint32_t>(column)});
    }
  }
  rows_ = std::move(rows);
  for (const size_t column : across) Ignore(column);
  unpivoted_ = columns_.size();
  for (const std::string& name : {heading_name, cell_name})
    columns_.push_back({.heading = name, .name = name, .mapped = true});
}

void Grid::Rename(const TableOptions& options, bool all) {
  for (const std::string& renaming : options.renamings) {
    const auto [left, value] = SidesOf("--rename", renaming, "kind:PR=PREMIUM");
    const size_t colon = left.find(':');
    if (colon == std::string::npos)
      throw BadInput("--rename " + renaming + " lacks its column; write it as kind:PR=PREMIUM");
    if (all || Called(left.substr(0, colon)))
      columns_[Use("--rename", left.substr(0, colon))].renamed[left.substr(colon + 1)] = value;
  }
}

}  // namespace accrete
