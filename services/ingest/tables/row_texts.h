// The names and dates of a table's rows, with those that --set builds from other columns.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "services/ingest/tables/event_columns.h"

namespace accrete {

// It keeps its arguments. Everything here throws BadInput.
class RowTexts {
 public:
  RowTexts(const Grid& grid, const EventFields& fields, const std::vector<EventColumn>& columns,
           const Readings& readings);

  [[nodiscard]] const std::map<const EventField*, size_t>& by_field() const { return by_field_; }
  [[nodiscard]] std::optional<size_t> ColumnOf(const std::string& field) const;
  [[nodiscard]] bool Has(size_t row, std::optional<size_t> column) const {
    return column && !grid_.At(row, *column).text.empty();
  }

  // With the values of other columns in place of their names in braces, if it is a constant.
  [[nodiscard]] std::string TextOf(size_t row, size_t column) const;
  [[nodiscard]] std::string IdentityOf(size_t row) const;
  // What the rows of one cumulative series have in common, and this row's day. They differ only in
  // their ids, dates and numbers. With `by_id`, they also share the id's columns that are no field.
  [[nodiscard]] std::pair<std::string, Date> PlaceInSeries(size_t row, bool by_id) const;

 private:
  [[nodiscard]] std::optional<size_t> ColumnInBraces(const std::string& text, size_t open) const;
  void RequireColumnsInBraces() const;

  const Grid& grid_;
  const EventFields& fields_;
  const std::vector<EventColumn>& columns_;
  const Readings& readings_;
  std::map<const EventField*, size_t> by_field_;
};

}  // namespace accrete
