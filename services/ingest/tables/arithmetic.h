// What the options do to the numbers of a table. It is done in decimals, so amounts stay exact.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "services/ingest/tables/event_columns.h"

namespace accrete {

// The two columns of --per-100.
std::pair<std::string, std::string> PriceAndFace(const std::string& option);

// In this order: per 100, add and subtract, less the amount before, scale, change the sign, invert.
// Everything here throws BadInput.
class Arithmetic {
 public:
  // It keeps the first three.
  Arithmetic(const Grid& grid, const std::vector<EventColumn>& columns, const EventFields& fields,
             const TableOptions& options);

  // The columns that are in per cent, and those that are only read for others' sake.
  [[nodiscard]] const std::set<size_t>& per_cent() const { return per_cent_; }
  [[nodiscard]] const std::set<size_t>& operands() const { return operands_; }
  [[nodiscard]] bool empty() const { return steps_.empty() && negated_kinds_.empty(); }
  [[nodiscard]] bool IsCumulative() const;

  // Where a row stands among cumulative amounts: what its series has in common, and its day.
  using Place = std::pair<std::string, Date>;
  // `place_of` may throw for a bad row, which is then in no series.
  // Returns whether any series has two rows.
  bool FindSeries(const std::function<Place(size_t row)>& place_of);

  // Nothing if the options leave the cell as it is. `kind` is that of an estimate.
  [[nodiscard]] std::optional<EventField::Value> ValueOf(const Readings& readings, size_t row,
                                                         size_t column, std::string_view currency,
                                                         v1::Estimate::Kind kind) const;

  // Once the rows are read.
  [[nodiscard]] std::vector<std::string> Warnings() const;

 private:
  struct Steps {
    std::optional<size_t> face;
    std::vector<size_t> added;
    std::vector<size_t> subtracted;
    bool cumulative = false;
    std::optional<std::string> factor;
    bool negated = false;
    bool inverted = false;
  };
  class Working;

  // Those that have this heading, or are read as this field or this kind of estimate.
  [[nodiscard]] std::vector<size_t> ColumnsCalled(std::string_view flag,
                                                  const std::string& text) const;
  size_t Operand(std::string_view flag, const std::string& text);
  [[nodiscard]] std::optional<std::pair<size_t, size_t>> CellBefore(size_t row,
                                                                    size_t column) const;

  const Grid& grid_;
  const std::vector<EventColumn>& columns_;
  const EventFields& fields_;
  std::map<size_t, Steps> steps_;
  std::set<v1::Estimate::Kind> negated_kinds_;
  std::set<size_t> per_cent_;
  std::set<size_t> operands_;
  // For each row, the one before it in its series, and any other of the same day.
  std::map<size_t, size_t> earlier_;
  std::map<size_t, size_t> twins_;
  // The lines on which a cumulative amount has more than halved.
  mutable std::set<size_t> falls_;
};

}  // namespace accrete
