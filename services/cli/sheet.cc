#include "services/cli/sheet.h"

#include <algorithm>
#include <utility>

#include "ledger/base/printable.h"
#include "ledger/currency.h"
#include "projections/exports/csv.h"

namespace accrete {
namespace {

// In characters, not bytes.
size_t WidthOf(std::string_view text) {
  return static_cast<size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string Grouped(std::string amount) {
  const size_t first = amount.starts_with('-') ? 1 : 0;
  for (size_t at = std::min(amount.find('.'), amount.size()); at > first + 3; at -= 3) {
    amount.insert(at - 3, ",");
  }
  return amount;
}

std::string Shown(std::string cell, Sheet::Kind kind) {
  if (kind == Sheet::Kind::kText) return Printable(cell);
  if (cell.empty() || kind == Sheet::Kind::kNumber) return cell;
  if (cell.find_first_not_of("0123456789.-") != std::string::npos) return Printable(cell) + " ";
  if (kind == Sheet::Kind::kAmount) return Grouped(std::move(cell));
  if (Currency::IsZero(cell)) return "- ";
  return cell.starts_with('-') ? "(" + Grouped(cell.substr(1)) + ")" : Grouped(cell) + " ";
}

}  // namespace

Sheet::Sheet(std::ostream& out, Format format, std::vector<Column> columns)
    : out_(out),
      csv_(format == Format::kCsv),
      columns_(std::move(columns)),
      widths_(columns_.size()) {
  Row& header = rows_.emplace_back();
  for (const Column& column : columns_) {
    header.push_back((csv_ ? column.name : Printable(column.name)) +
                     (!csv_ && column.kind == Kind::kStatementAmount ? " " : ""));
  }
}

void Sheet::Add(Row row) {
  row.resize(columns_.size());
  for (size_t i = 0; i < row.size() && !csv_; ++i)
    row[i] = Shown(std::move(row[i]), columns_[i].kind);
  rows_.push_back(std::move(row));
}

void Sheet::AddRule() {
  if (!csv_) rows_.emplace_back();
}

void Sheet::Flush() {
  for (const Row& row : rows_) {
    for (size_t i = 0; i < row.size(); ++i) widths_[i] = std::max(widths_[i], WidthOf(row[i]));
  }
  for (const Row& row : std::exchange(rows_, {})) {
    if (csv_) {
      out_ << CsvLine(row);
    } else {
      WriteAligned(row);
    }
  }
}

void Sheet::WriteAligned(const Row& row) {
  std::string line;
  for (size_t i = 0; i < columns_.size(); ++i) {
    const bool text = columns_[i].kind == Kind::kText;
    const std::string cell = row.empty() ? std::string(text ? 0 : widths_[i], '-') : row[i];
    const std::string padding(widths_[i] - WidthOf(cell), ' ');
    line += text ? cell + padding : padding + cell;
    line += "  ";
  }
  line.erase(line.find_last_not_of(' ') + 1);
  out_ << line << '\n';
}

}  // namespace accrete
