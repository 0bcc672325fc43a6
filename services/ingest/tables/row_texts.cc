#include "services/ingest/tables/row_texts.h"

#include <fmt/core.h>

#include "ledger/base/typed_text.h"

namespace accrete {

RowTexts::RowTexts(const Grid& grid, const EventFields& fields,
                   const std::vector<EventColumn>& columns, const Readings& readings)
    : grid_(grid), fields_(fields), columns_(columns), readings_(readings) {
  for (size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].role == EventColumn::Role::kField) by_field_.emplace(columns[i].field, i);
  }
  RequireColumnsInBraces();
}

std::optional<size_t> RowTexts::ColumnOf(const std::string& field) const {
  const auto found = by_field_.find(fields_.Find(field));
  return found != by_field_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<size_t> RowTexts::ColumnInBraces(const std::string& text, size_t open) const {
  const size_t close = text.find('}', open);
  if (close == std::string::npos) return std::nullopt;
  const std::string name = text.substr(open + 1, close - open - 1);
  const std::optional<size_t> column =
      ColumnOf(Folded(name)) ? ColumnOf(Folded(name)) : grid_.Called(name);
  const bool built =
      column && grid_.columns()[*column].constant.value_or("").find('{') != std::string::npos;
  // Only an id may be built from what is itself built.
  return built && (column == ColumnOf("id") ||
                   text != grid_.columns()[ColumnOf("id").value()].constant)
             ? std::nullopt
             : column;
}

void RowTexts::RequireColumnsInBraces() const {
  for (const Grid::Column& column : grid_.columns()) {
    const std::string text = column.constant.value_or("");
    for (size_t open = 0; (open = text.find('{', open)) != std::string::npos; ++open) {
      if (ColumnInBraces(text, open)) continue;
      const std::string name = text.substr(open + 1, text.find('}', open) - open - 1);
      throw BadRow(grid_.header_line(),
                   fmt::format("{}={} has no column's name in its braces; {}", column.heading, text,
                               fields_.Find(name) != nullptr && !ColumnOf(name)
                                   ? "give --set " + name + "=VALUE"
                                   : "check it"));
    }
  }
}

std::pair<std::string, Date> RowTexts::PlaceInSeries(size_t row, bool by_id) const {
  const std::optional<size_t> due =
      fields_.Find("amounts") != nullptr ? ColumnOf("due") : std::nullopt;
  std::string series = due ? IdentityOf(row) : "";
  for (const auto& [field, column] : by_field_) {
    if ((field->content() == Content::kText || field->IsCount()) && column != ColumnOf("id"))
      series += '\x1f' + (Has(row, column) ? TextOf(row, column) : "");
  }
  const std::string id = by_id ? grid_.columns()[ColumnOf("id").value()].constant.value_or("") : "";
  for (size_t open = 0; (open = id.find('{', open)) != std::string::npos; ++open) {
    const size_t column = ColumnInBraces(id, open).value();
    if (columns_[column].field == nullptr) series += '\x1f' + TextOf(row, column);
  }
  return {series, readings_.Day(row, due.value_or(ColumnOf("date").value()), due.has_value())};
}

std::string RowTexts::TextOf(size_t row, size_t column) const {
  const EventField* field = columns_[column].field;
  if (field != nullptr && field->content() == Content::kDate)
    return readings_.Day(row, column).ToString();
  const std::optional<std::string>& constant = grid_.columns()[column].constant;
  if (!constant || constant->find('{') == std::string::npos) return readings_.Text(row, column);
  std::string text;
  size_t done = 0;
  for (size_t open = 0; (open = constant->find('{', done)) != std::string::npos;
       done = constant->find('}', open) + 1)
    text +=
        constant->substr(done, open - done) + TextOf(row, ColumnInBraces(*constant, open).value());
  return text + constant->substr(done);
}

std::string RowTexts::IdentityOf(size_t row) const {
  std::string identity = TextOf(row, ColumnOf("id").value());
  for (const char* name : {"source", "book"})
    identity += '\x1f' + (Has(row, ColumnOf(name)) ? TextOf(row, *ColumnOf(name)) : "");
  return identity;
}

}  // namespace accrete
