#include "services/ingest/tables/event_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "ledger/base/typed_text.h"
#include "ledger/currency.h"

namespace accrete {
namespace {

// Without a sign that its cells are in per cent.
std::string WithoutUnit(std::string heading) {
  for (const std::string_view unit : {"(%)", "[%]", "(in %)", "in %", "%"}) {
    if (const size_t at = heading.find(unit); at != std::string::npos)
      heading.erase(at, unit.size());
  }
  return std::string(Trimmed(heading));
}

std::optional<double> BareNumber(const std::string& heading) {
  std::string text = WithoutUnit(heading);
  std::ranges::replace(text, ',', '.');
  const std::optional<double> number = NumberIn<double>(text);
  return number > 0 && number < Date::kFirstYear ? number : std::nullopt;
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
  if (const std::optional<double> years = TermIn(WithoutUnit(column.heading)))
    return {{.role = kRateForTerm, .field = rate, .years = *years}};
  if (WrittenDate::From(column.heading)) return {{kRateToDate, rate}};
  return std::nullopt;
}

std::optional<EventColumn> OfEstimates(const Grid::Column& column, const EventField* amounts) {
  if (const auto kind = KindOfEstimateNamed(column.name))
    return {{EventColumn::Role::kFlowOfKind, amounts, *kind}};
  if (WrittenDate::From(column.heading)) return {{EventColumn::Role::kFlowOnDate, amounts}};
  return std::nullopt;
}

// As in "label:region". A name that an option gives is folded.
std::string LabelNamedBy(const Grid::Column& column, const EventFields& fields) {
  constexpr std::string_view kPrefix = "label_";
  if (!column.name.starts_with(kPrefix) ||
      fields.payload().message_type()->FindFieldByName("labels") == nullptr)
    return "";
  const size_t colon = column.heading.find(':');
  const bool own = colon != std::string::npos && Folded(column.heading) == column.name;
  return own ? std::string(Trimmed(column.heading.substr(colon + 1)))
             : column.name.substr(kPrefix.size());
}

// "returns 1" and "returns 2" are the values of one list.
const EventField* NumberedField(const std::string& name, const EventFields& fields) {
  const EventField* field = fields.Find(name.substr(0, name.find_last_not_of("0123456789_") + 1));
  return field != nullptr && field->leaf().is_repeated() && !field->IsOfEstimate() ? field
                                                                                   : nullptr;
}

std::string OtherMendOfColumns(const std::vector<const Grid::Column*>& unknown,
                               const EventFields& fields) {
  const auto several = [&](const auto& fits) {
    return std::ranges::count_if(unknown,
                                 [&](const Grid::Column* one) { return fits(one->heading); }) > 1;
  };
  if (fields.payload().number() == v1::Event::kCurvePublishedFieldNumber)
    return unknown.size() > 1 ? ". For a column for each curve, give --across curve=rate" : "";
  if (several(Currency::IsCode))
    return ". For a column for each currency, give --across currency=rate";
  if (!several([](const std::string& text) {
        return text.find_first_of("0123456789") != std::string::npos;
      }))
    return "";
  return fields.Find("amounts") != nullptr
             ? ". For numbered periods, give --periods 0=DATE and --period-months"
             : ". For a triangle, give --across date=amount";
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
  throw BadRow(
      grid.header_line(),
      fmt::format(
          "{} has no field for the column {}; map it with --column "
          "\"{:.60}=FIELD\", or leave it out "
          "with --ignore-column, or all such with --ignore-other-columns{}. The fields are: {}",
          fields.payload().name(), fmt::join(headings, ", "), unknown[0]->heading,
          OtherMendOfColumns(unknown, fields), fmt::join(fields.Names(), ", ")));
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

std::optional<v1::Estimate::Kind> KindOfEstimateNamed(const std::string& name) {
  for (int kind = 1; v1::Estimate::Kind_IsValid(kind); ++kind) {
    const std::string own = Folded(v1::Estimate::Kind_Name(kind));
    if (name == own || name == own + "s") return static_cast<v1::Estimate::Kind>(kind);
  }
  return std::nullopt;
}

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
    } else if (std::string label = LabelNamedBy(column, fields); !label.empty()) {
      meaning = {.role = EventColumn::Role::kLabel, .label = std::move(label)};
    } else if (curve) {
      meaning = OfCurve(column, fields.Find("rate"), unit);
    } else if (amounts != nullptr) {
      meaning = OfEstimates(column, amounts);
    }
    const bool spared = (options.ignore_others || column.used) && !column.mapped;
    if (!meaning && !spared) unknown.push_back(&column);
    columns.push_back(meaning.value_or(EventColumn()));
  }
  if (!unknown.empty()) RefuseUnknown(grid, unknown, fields);
  RequireOneEach(grid, columns, fields);
  const auto has = [&](const EventField* field) {
    return std::ranges::count(columns, field, &EventColumn::field) > 0;
  };
  if (curve && !has(fields.Find("rate")) && options.ignore_others) {
    std::vector<std::string> headings;
    for (size_t i = 0; i < columns.size(); ++i) {
      if (columns[i].field == nullptr && !grid.columns()[i].name.empty())
        headings.push_back(grid.columns()[i].heading);
    }
    throw BadRow(
        grid.header_line(),
        fmt::format("no column has the rates; give --column HEADING=rate, for one of: {:.700}",
                    fmt::format("{}", fmt::join(headings, ", "))));
  }
  return columns;
}

std::vector<std::string> WarningsOfColumns(const Grid& grid,
                                           const std::vector<EventColumn>& columns,
                                           const EventFields& fields, const TableOptions& options) {
  const bool wide = !options.across.empty() || std::ranges::any_of(columns, &EventColumn::IsWide);
  const bool by_kind =
      std::ranges::count(columns, EventColumn::Role::kFlowOfKind, &EventColumn::role) > 0;
  const auto likeness = [&](const Grid::Column& column) -> std::string {
    if (wide && std::isdigit(static_cast<unsigned char>(column.name[0])) != 0)
      return "one of the series";
    if (by_kind && KindOfEstimateNamed(column.name.substr(0, column.name.find('_'))))
      return "a kind of estimate";
    for (const std::string& name : fields.Names()) {
      const bool lacked = std::ranges::count(columns, fields.Find(name), &EventColumn::field) == 0;
      if (lacked && (LooksMistyped(column.name, name) || column.name == name + "s"))
        return "the field " + name;
    }
    return "";
  };
  std::vector<std::string> warnings;
  for (size_t i = 0; i < columns.size(); ++i) {
    const Grid::Column& column = grid.columns()[i];
    if (columns[i].role != EventColumn::Role::kIgnored || column.name.empty() || column.used)
      continue;
    const std::string like = likeness(column);
    size_t row = 0;
    while (!like.empty() && row < grid.rows() && grid.At(row, i).text.empty()) ++row;
    if (like.empty() || row == grid.rows()) continue;
    warnings.push_back(
        fmt::format("the column \"{}\" is left out, though it looks like {}; mend its heading, or "
                    "name it in --column or --ignore-column",
                    column.heading, like));
  }
  return warnings;
}

}  // namespace accrete
