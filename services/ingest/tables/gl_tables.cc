#include "services/ingest/tables/gl_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "ledger/base/typed_text.h"
#include "ledger/currency.h"
#include "services/ingest/tables/conditions.h"
#include "services/ingest/tables/readings.h"

namespace accrete {
namespace {

constexpr std::string_view kSegment = "gl_";
constexpr size_t kMaxProblemsShown = 1'000;

using Known = std::function<bool(const std::string&)>;
using RowReader = std::function<void(size_t row)>;

// `prepare` looks at the columns, and returns what reads a row.
void ReadRows(const std::string& path, const TableOptions& options, const Known& known,
              const std::function<RowReader(const Grid&)>& prepare) {
  InputFile file(path);
  std::vector<std::string> problems;
  try {
    Grid grid(file, options, known);
    grid.Rename(options, true);
    for (const std::string& condition : options.conditions)
      KeepRowsWhere(Condition(condition), options, grid);
    const RowReader read = prepare(grid);
    for (size_t row = 0; row < grid.rows() && problems.size() < kMaxProblemsShown; ++row) {
      try {
        grid.RequireAligned(row);
        read(row);
      } catch (const BadInput& bad) {
        problems.push_back(fmt::format("{}:{}: {}", path, grid.LineOf(row), bad.what()));
      }
    }
  } catch (const BadRow& bad) {
    problems.push_back(fmt::format("{}:{}: {}", path, bad.line(), bad.what()));
  } catch (const BadInput& bad) {
    problems.push_back(fmt::format("{}: {}", path, bad.what()));
  }
  if (!problems.empty()) throw BadInput(fmt::format("{}", fmt::join(problems, "\n")));
}

std::string TextOrNothing(const Grid& grid, const Readings& readings, size_t row,
                          std::optional<size_t> column) {
  return column && !grid.At(row, *column).text.empty() ? readings.Text(row, *column) : "";
}

void RequireOnce(const Grid& grid, size_t column) {
  if (grid.Find(grid.columns()[column].name) == column) return;
  throw BadRow(grid.header_line(),
               "the column " + grid.columns()[column].heading + " is there twice; remove one");
}

// Names in the request the mapping's segments that the table has, and returns their columns.
std::vector<size_t> TakeSegments(const Grid& grid, v1::ReconcileRequest& request) {
  std::vector<size_t> columns;
  for (const std::string& segment : request.mapping().segments()) {
    const auto column =
        grid.Find("gl_" + segment) ? grid.Find("gl_" + segment) : grid.Find(segment);
    if (!column) continue;
    columns.push_back(*column);
    request.add_segments(segment);
  }
  return columns;
}

// The columns of a trial balance that hold money.
struct Sides {
  size_t debit = 0;
  std::optional<size_t> credit;
  // Those whose signs the options change.
  std::set<size_t> negated;
};

std::optional<Sides> FindSides(const Grid& grid) {
  // A balance is a debit, and takes the place of the two sides.
  if (const auto balance = grid.Find("balance")) return Sides{*balance, std::nullopt};
  const std::optional<size_t> debit = grid.Find("debit");
  const std::optional<size_t> credit = grid.Find("credit");
  if (!debit || !credit) return std::nullopt;
  return Sides{*debit, credit};
}

void TakeSigns(const Grid& grid, const TableOptions& options, Sides& sides) {
  for (const std::string& name : options.negated) {
    const std::optional<size_t> column = grid.Called(name);
    if (!column || (column != sides.debit && column != sides.credit))
      throw BadInput("--negate names \"" + name + "\"; give balance, debit or credit");
    sides.negated.insert(*column);
  }
  if (!sides.credit || sides.negated.contains(*sides.credit)) return;
  std::array<size_t, 2> signs{};
  for (size_t row = 0; row < grid.rows(); ++row) {
    const auto number = WrittenNumber::From(grid.At(row, *sides.credit).text);
    if (number && number->digits.find_first_of("123456789") != std::string::npos)
      ++signs[number->negative ? 1 : 0];
  }
  if (signs[0] == 0 && signs[1] > 1)
    throw BadRow(grid.header_line(),
                 "every credit is negative, and so would count as a debit; give --negate credit");
}

std::string NetDebit(const Grid& grid, const Readings& readings, size_t row, const Sides& sides,
                     const std::string& currency) {
  const Currency money = Currency::FromCode(currency);
  std::optional<Money> sum;
  for (const std::optional<size_t> side : {std::optional(sides.debit), sides.credit}) {
    if (!side || grid.At(row, *side).text.empty()) continue;
    if (const std::string word = Folded(grid.At(row, *side).text);
        word.ends_with("_cr") || word.ends_with("_dr"))
      readings.Refuse(row, *side,
                      "names its side; write a credit with a minus sign, or in a column credit");
    const Money amount = money.Parse(readings.Amount(row, *side, currency));
    sum = sum.value_or(Money()) +
          ((side == sides.debit) != sides.negated.contains(*side) ? amount : -amount);
  }
  if (!sum) throw BadInput("the row has no balance; write 0 if it is nil");
  return money.Format(*sum);
}

constexpr std::array kMappingColumns = {"account", "group", "portfolio", "lot",
                                        "pool",    "step",  "note",      "gl_account"};

bool IsOfMapping(const std::string& name) {
  return name.starts_with(kSegment) || std::ranges::count(kMappingColumns, name) > 0;
}

void TakeMappingColumns(const Grid& grid, bool ignore_others, v1::GlMapping& mapping) {
  const std::vector<std::string> names(kMappingColumns.begin(), kMappingColumns.end());
  for (size_t i = 0; i < grid.columns().size(); ++i) {
    const std::string& name = grid.columns()[i].name;
    // A mistyped condition would widen its rule in silence.
    const auto meant = [&](const std::string& own) {
      return LooksMistyped(name, own) || name == own + "s";
    };
    const bool other =
        !IsOfMapping(name) && (name == "notes" || std::ranges::none_of(names, meant));
    if (name.empty() || (ignore_others && other)) continue;
    RequireOnce(grid, i);
    if (name.starts_with(kSegment)) mapping.add_segments(name.substr(kSegment.size()));
    if (IsOfMapping(name)) continue;
    throw BadRow(
        grid.header_line(),
        fmt::format("the column \"{:.60}\" is unknown{}; use {}, and gl_NAME "
                    "for each other segment, or give --ignore-other-columns",
                    grid.columns()[i].heading, DidYouMean(name, names), fmt::join(names, ", ")));
  }
}

}  // namespace

v1::GlMapping ReadGlMapping(const std::string& path, bool ignore_other_columns) {
  const TableOptions options{.kind = "mapping", .ignore_others = ignore_other_columns};
  v1::GlMapping mapping;
  ReadRows(path, options, IsOfMapping, [&](const Grid& grid) -> RowReader {
    TakeMappingColumns(grid, ignore_other_columns, mapping);
    return [&, readings = Readings(grid, {}, std::vector(grid.columns().size(), Content::kText))](
               size_t row) {
      const auto cell = [&](const std::string& name) {
        return TextOrNothing(grid, readings, row, grid.Find(name));
      };
      v1::GlMapping::Rule& rule = *mapping.add_rules();
      rule.set_place(fmt::format("{}:{}", path, grid.LineOf(row)));
      v1::Filter& match = *rule.mutable_match();
      match.set_account(cell("account"));
      match.set_group(cell("group"));
      match.set_portfolio(cell("portfolio"));
      match.set_lot(cell("lot"));
      match.set_pool(cell("pool"));
      match.set_step(cell("step"));
      for (const std::string& segment : mapping.segments()) rule.add_values(cell("gl_" + segment));
    };
  });
  return mapping;
}

void ReadTrialBalance(const std::string& path, const TableOptions& options,
                      const std::string& currency, v1::ReconcileRequest& request) {
  const auto& segments = request.mapping().segments();
  const Known known = [&](const std::string& name) {
    return name == "balance" || name == "debit" || name == "credit" ||
           std::ranges::count(segments,
                              name.substr(name.starts_with(kSegment) ? kSegment.size() : 0)) > 0;
  };
  ReadRows(path, options, known, [&](const Grid& grid) -> RowReader {
    const std::vector<size_t> keys = TakeSegments(grid, request);
    std::optional<Sides> sides = FindSides(grid);
    if (!sides || std::ranges::count(request.segments(), "account") == 0) {
      throw BadRow(
          grid.header_line(),
          "a trial balance needs the columns account, and balance or else debit and credit; map "
          "yours with --column");
    }
    TakeSigns(grid, options, *sides);
    std::vector contents(grid.columns().size(), Content::kText);
    for (size_t i = 0; i < contents.size(); ++i) {
      if (known(grid.columns()[i].name)) RequireOnce(grid, i);
      if (i == sides->debit || i == sides->credit) contents[i] = Content::kAmount;
    }
    return [&, keys, sides = *sides, readings = Readings(grid, options, contents)](size_t row) {
      const std::string amount = NetDebit(grid, readings, row, sides, currency);
      v1::GlLine& line = *request.add_balances();
      line.set_amount(amount);
      for (const size_t key : keys) line.add_values(TextOrNothing(grid, readings, row, key));
    };
  });
}

}  // namespace accrete
