#include "services/ingest/tables/event_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "ledger/base/typed_text.h"

namespace accrete {
namespace {

std::optional<double> BareNumber(std::string text) {
  std::ranges::replace(text, ',', '.');
  double number = 0;
  const char* end = text.data() + text.size();
  const bool read = std::from_chars(text.data(), end, number).ptr == end;
  return read && number > 0 && number < Date::kFirstYear ? std::optional(number) : std::nullopt;
}

// Plain numbers are years, unless they count up to a multiple of twelve, as months would.
double UnitOfBareTerms(const Grid& grid, const TableOptions& options) {
  const int stated = ChoiceOf("--terms", options.terms, {"years", "months"});
  if (stated >= 0) return stated == 0 ? 1 : 12;
  std::set<double> terms;
  for (const Grid::Column& column : grid.columns()) {
    if (const std::optional<double> term = BareNumber(column.heading)) terms.insert(*term);
  }
  const double longest = terms.empty() ? 0 : *terms.rbegin();
  const bool counted = longest == static_cast<double>(terms.size()) && terms.size() % 12 == 0;
  if (terms.empty() || (!counted && longest <= 150)) return 1;
  throw BadRow(grid.header_line(),
               fmt::format("the headings up to {} could be years or months; give --terms years or "
                           "--terms months",
                           longest));
}

std::optional<EventColumn> OfCurve(const Grid::Column& column, const EventField* rate,
                                   double unit) {
  using enum EventColumn::Role;
  if (const std::optional<double> term = BareNumber(column.heading))
    return {{.role = kRateForTerm, .field = rate, .years = *term / unit}};
  if (const std::optional<double> years = TermIn(column.heading))
    return {{.role = kRateForTerm, .field = rate, .years = *years}};
  if (WrittenDate::From(column.heading)) return {{kRateToDate, rate}};
  return std::nullopt;
}

std::optional<EventColumn> OfEstimates(const Grid::Column& column, const EventField* amounts) {
  for (int kind = 1; v1::Estimate::Kind_IsValid(kind); ++kind) {
    const std::string name = Folded(v1::Estimate::Kind_Name(kind));
    if (column.name == name || column.name == name + "s")
      return {{EventColumn::Role::kFlowOfKind, amounts, static_cast<v1::Estimate::Kind>(kind)}};
  }
  if (WrittenDate::From(column.heading)) return {{EventColumn::Role::kFlowOnDate, amounts}};
  return std::nullopt;
}

// "returns 1" and "returns 2" are the values of one list.
const EventField* NumberedField(const std::string& name, const EventFields& fields) {
  const EventField* field = fields.Find(name.substr(0, name.find_last_not_of("0123456789_") + 1));
  return field != nullptr && field->leaf().is_repeated() && !field->IsOfEstimate() ? field
                                                                                   : nullptr;
}

[[noreturn]] void RefuseUnknown(const Grid& grid, const std::vector<const Grid::Column*>& unknown,
                                const EventFields& fields) {
  constexpr size_t kNamed = 8;
  std::vector<std::string> headings;
  for (const Grid::Column* column : std::span(unknown).first(std::min(unknown.size(), kNamed))) {
    const std::vector<std::string> longer = fields.Names("_" + column->name);
    headings.push_back(fmt::format(
        "\"{:.60}\"{}", column->heading,
        longer.size() > 1 ? fmt::format(" (did you mean {}?)", fmt::join(longer, " or "))
                          : DidYouMean(column->name, fields.Names())));
  }
  throw BadRow(grid.header_line(),
               fmt::format("{} has no field for the column {}; map it with --column "
                           "\"{:.60}=FIELD\", or leave it out "
                           "with --ignore-column. The fields are: {}",
                           fields.payload().name(), fmt::join(headings, ", "), unknown[0]->heading,
                           fmt::join(fields.Names(), ", ")));
}

void RequireOneEach(const Grid& grid, const std::vector<EventColumn>& columns,
                    const EventFields& fields) {
  std::map<const EventField*, size_t> seen;
  for (size_t i = 0; i < columns.size(); ++i) {
    const EventField* field = columns[i].field;
    if (columns[i].role != EventColumn::Role::kField) continue;
    const bool several = field->leaf().is_repeated() && !field->IsOfEstimate();
    if (const auto [first, added] = seen.try_emplace(field, i); added || several) continue;
    throw BadRow(grid.header_line(), fmt::format(R"("{}" and "{}" are both the field {}; keep one)",
                                                 grid.columns()[seen[field]].heading,
                                                 grid.columns()[i].heading, field->leaf().name()));
  }
  for (const std::string name : {"id", "date"}) {
    if (seen.contains(fields.Find(name))) continue;
    throw BadRow(
        grid.header_line(),
        fmt::format("there is no column {0}; add one, map one with --column, or give --set {0}={1}",
                    name,
                    name == "id" ? "'{group}-{date}', with columns in the braces" : "2021-12-31"));
  }
}

}  // namespace

std::vector<EventColumn> MeaningsOf(const Grid& grid, const EventFields& fields,
                                    const TableOptions& options) {
  const bool curve = fields.payload().number() == v1::Event::kCurvePublishedFieldNumber;
  const double unit = curve ? UnitOfBareTerms(grid, options) : 1;
  const EventField* amounts = fields.Find("amounts");
  std::vector<EventColumn> columns;
  std::vector<const Grid::Column*> unknown;
  for (const Grid::Column& column : grid.columns()) {
    std::optional<EventColumn> meaning;
    const EventField* field = fields.Find(column.name);
    if (field == nullptr) field = NumberedField(column.name, fields);
    if (column.name.empty()) {
      meaning.emplace();
    } else if (field != nullptr) {
      meaning = {EventColumn::Role::kField, field};
    } else if (curve) {
      meaning = OfCurve(column, fields.Find("rate"), unit);
    } else if (amounts != nullptr) {
      meaning = OfEstimates(column, amounts);
    }
    if (!meaning) unknown.push_back(&column);
    columns.push_back(meaning.value_or(EventColumn()));
  }
  if (!unknown.empty()) RefuseUnknown(grid, unknown, fields);
  RequireOneEach(grid, columns, fields);
  return columns;
}

}  // namespace accrete
