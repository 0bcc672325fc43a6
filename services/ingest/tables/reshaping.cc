#include "services/ingest/tables/reshaping.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ledger/currency.h"
#include "services/ingest/tables/arithmetic.h"
#include "services/ingest/tables/conditions.h"
#include "services/ingest/tables/cross_rates.h"
#include "services/ingest/tables/total_rows.h"

namespace accrete {
namespace {

// So that they are neither unknown nor unpivoted.
void MarkUsedColumns(Grid& grid, const TableOptions& options) {
  const auto use = [&](std::string_view text) {
    if (grid.Called(text)) grid.Use("", text);
  };
  std::vector<std::string> templates = options.constants;
  templates.push_back(options.periods);
  for (const std::string_view text : templates) {
    for (size_t open = 0; (open = text.find('{', open)) != std::string::npos; ++open)
      use(text.substr(open + 1, text.find('}', open) - open - 1));
  }
  for (const std::string& condition : options.conditions) use(Condition(condition).column);
  for (const std::string& other : options.added)
    use(SidesOf("--add", other, "Accrued=value").first);
  for (const std::string& other : options.subtracted)
    use(SidesOf("--subtract", other, "Paid=amount").first);
  for (const std::string& price : options.per_hundred) use(PriceAndFace(price).second);
}

bool IsSpare(const Grid::Column& column, const EventFields& fields) {
  return !column.name.empty() && !column.mapped && !column.used &&
         fields.Find(column.name) == nullptr;
}

std::map<size_t, std::string> TotalsIn(const Grid& grid, const EventFields& fields,
                                       const TableOptions& options) {
  std::vector<size_t> amounts;
  std::vector<size_t> labels;
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    const Grid::Column& column = grid.columns()[i];
    const EventField* field = fields.Find(column.name);
    if (column.constant || (column.name.empty() && !column.used)) continue;
    if (field != nullptr) {
      (field->content() == Content::kAmount && !field->IsCount() ? amounts : labels).push_back(i);
    } else if (column.used) {
      labels.push_back(i);
    } else if (fields.Find("amounts") != nullptr || options.across.ends_with("amount")) {
      // The columns of a wide table.
      const bool dated = column.heading.find_first_of("0123456789") != std::string::npos;
      if (!options.ignore_others || dated || KindOfEstimateNamed(column.name)) amounts.push_back(i);
    }
  }
  return FindTotalRows(grid, amounts, labels);
}

// The largest family of headings that differ only in the number at their end, as "Values0" does.
std::map<size_t, int> NumberedColumns(const Grid& grid, const EventFields& fields) {
  std::map<std::string, std::map<size_t, int>> families;
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    const std::string& heading = grid.columns()[i].heading;
    const size_t digits = heading.find_last_not_of("0123456789") + 1;
    const std::optional<int> number = NumberIn<int>(std::string_view(heading).substr(digits));
    if (number && *number < Date::kFirstYear && IsSpare(grid.columns()[i], fields))
      families[heading.substr(0, digits)][i] = *number;
  }
  const auto largest =
      std::ranges::max_element(families, {}, [](const auto& one) { return one.second.size(); });
  return largest != families.end() && largest->second.size() > 1 ? largest->second
                                                                 : std::map<size_t, int>();
}

void DateHeadings(Grid& grid, const EventFields& fields, const TableOptions& options) {
  const DayNumbers numbers(options);
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    if (!IsSpare(grid.columns()[i], fields)) continue;
    if (const std::optional<Date> day = numbers.OfSerial(grid.columns()[i].heading))
      grid.Retitle(i, day->ToString());
  }
  if (options.periods.empty()) return;
  for (const auto& [column, number] : NumberedColumns(grid, fields)) {
    // Unpivoted, each number is read as a cell, and so may have a start of its own.
    grid.Retitle(column, options.across.empty()
                             ? numbers.OfPeriod(number, numbers.start()).ToString()
                             : std::to_string(number));
  }
}

void Unpivot(Grid& grid, const EventFields& fields, const TableOptions& options) {
  const auto [headings, cells] = SidesOf("--across", options.across, "currency=rate");
  const std::string heading_name = Folded(headings);
  const std::string cell_name = Folded(cells);
  for (const std::string& name : {heading_name, cell_name}) {
    if (fields.Find(name) == nullptr)
      throw BadInput(fmt::format("--across names \"{}\", which is no field{}", name,
                                 DidYouMean(name, fields.Names())));
  }
  // The same publisher may have a long form too.
  if (grid.Find(heading_name) && grid.Find(cell_name)) return;
  const bool dates = fields.Find(heading_name)->content() == Content::kDate;
  const auto fits = [&](const std::string& heading) {
    if (heading_name == "currency") return Currency::IsCode(heading);
    return !dates || NumberIn<int>(heading) || WrittenDate::From(heading);
  };
  std::vector<size_t> across;
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    const Grid::Column& column = grid.columns()[i];
    if (!IsSpare(column, fields)) continue;
    if (const std::string code = absl::AsciiStrToUpper(column.heading);
        heading_name == "currency" && Currency::IsCode(code))
      grid.Retitle(i, code);
    if (IsLabelOfTotal(column.heading)) {
      grid.Ignore(i);
    } else if (!options.ignore_others || fits(column.heading)) {
      across.push_back(i);
    }
  }
  if (across.empty())
    throw BadRow(grid.header_line(),
                 fmt::format("no heading is a {}; check the file and --across", heading_name));
  grid.Unpivot(across, heading_name, cell_name);
}

void DropEmptyRows(Grid& grid, const EventFields& fields, const TableOptions& options) {
  std::vector<size_t> of_content;
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    const Grid::Column& column = grid.columns()[i];
    const EventField* field = fields.Find(column.name);
    const bool labels = field != nullptr &&
                        (field->content() == Content::kText || field->content() == Content::kDate);
    const bool other = field == nullptr && options.ignore_others && !TermIn(column.heading) &&
                       !NumberIn<double>(column.heading) && !WrittenDate::From(column.heading);
    if (!column.name.empty() && !column.constant && !labels && !other) of_content.push_back(i);
  }
  if (of_content.empty()) return;
  grid.KeepRows([&](size_t row) {
    return std::ranges::any_of(of_content, [&](size_t i) { return !grid.At(row, i).text.empty(); });
  });
}

}  // namespace

void Reshape(Grid& grid, const EventFields& fields, const TableOptions& options,
             const TableSetting& setting, const TableSink& sink) {
  MarkUsedColumns(grid, options);
  const int stated = ChoiceOf("--totals", options.totals, {"skip", "keep"});
  const std::map<size_t, std::string> totals =
      stated == 1 ? std::map<size_t, std::string>() : TotalsIn(grid, fields, options);
  const auto keep = [&](const Condition& condition) {
    std::ranges::for_each(KeepRowsWhere(condition, options, grid), sink.warning);
  };
  // Cross rates need the book's own currency, and the columns that unpivoting makes come later.
  std::vector<Condition> later;
  for (const std::string& text : options.conditions) {
    const Condition condition(text);
    const std::optional<size_t> column = grid.Called(condition.column);
    if (!column || (!options.base_currency.empty() && column == grid.Find("currency"))) {
      later.push_back(condition);
    } else {
      keep(condition);
    }
  }
  grid.KeepRows([&](size_t row) {
    const auto total = totals.find(grid.LineOf(row));
    if (total != totals.end() && !total->second.empty() && stated < 0)
      sink.problem(total->first, total->second);
    return total == totals.end();
  });
  DateHeadings(grid, fields, options);
  if (!options.across.empty()) Unpivot(grid, fields, options);
  grid.Rename(options, true);
  if (options.skip_empty_rows) DropEmptyRows(grid, fields, options);
  if (!options.base_currency.empty()) CrossRates(grid, options, setting, sink);
  for (const Condition& condition : later) keep(condition);
}

}  // namespace accrete
