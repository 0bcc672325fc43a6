#include "services/ingest/tables/cells.h"

#include <fmt/core.h>

#include <algorithm>

namespace accrete {

void Cells::Add(std::string_view text, Cell::Kind kind, std::string_view currency) {
  if (text_.size() + text.size() > kMaxBytes || cells_.size() >= kMaxCells) {
    throw BadInput(fmt::format("the table has more than {} cells or {} bytes; split the file",
                               kMaxCells, kMaxBytes));
  }
  if (cells_.size() - StartOf(rows()) >= kMaxColumns)
    throw BadInput(fmt::format("the row has more than {} cells; make the table long", kMaxColumns));
  text_ += Trimmed(text);
  // There are only so many codes and symbols.
  const auto known = std::ranges::find(currencies_, currency) - currencies_.begin();
  if (known == std::ssize(currencies_)) currencies_.emplace_back(currency);
  cells_.push_back({static_cast<uint32_t>(text_.size()), kind, static_cast<uint16_t>(known)});
}

void Cells::PadTo(size_t columns) {
  while (cells_.size() - StartOf(rows()) < columns) Add({});
}

void Cells::EndRow(size_t line) {
  const size_t start = StartOf(rows());
  if (TextStart(start) == text_.size()) {
    cells_.resize(start);
  } else {
    rows_.push_back({line, cells_.size()});
  }
}

Cell Cells::At(size_t row, size_t column) const {
  if (column >= WidthOf(row)) return {};
  const size_t cell = StartOf(row) + column;
  return {std::string_view(text_).substr(TextStart(cell), cells_[cell].end - TextStart(cell)),
          cells_[cell].kind, currencies_[cells_[cell].currency]};
}

}  // namespace accrete
