#include "services/ingest/tables/total_rows.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "services/ingest/tables/numbers.h"

namespace accrete {
namespace {

constexpr std::array<std::string_view, 14> kWordsOfTotal = {
    "total",         "totals", "subtotal", "sum",    "summe",  "gesamt", "gesamtsumme",
    "zwischensumme", "totale", "totaal",   "totaux", "totalt", "summa",  "suma"};
constexpr std::array<std::string_view, 20> kWordsBesideIt = {
    "grand",    "sub",      "of",       "all",
    "net",      "gross",    "general",  "g\u00E9n\u00E9ral",
    "amount",   "amounts",  "premium",  "premiums",
    "claims",   "benefits", "expenses", "paid",
    "received", "payments", "value",    "page"};

enum class Label { kNone, kInAName, kAlone };

Label LabelIn(std::string_view text) {
  constexpr size_t kLongest = 80;
  // Nearly all cells end here.
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (text.size() > kLongest ||
      !(has("ota") || has("OTA") || has("um") || has("UM") || has("esam") || has("ESAM")))
    return Label::kNone;
  const std::vector<std::string> words = absl::StrSplit(Folded(text), '_');
  const auto is_total = [](const std::string& word) {
    return std::ranges::count(kWordsOfTotal, word) > 0;
  };
  if (std::ranges::none_of(words, is_total)) return Label::kNone;
  const auto fits = [&](const std::string& word) {
    return is_total(word) || std::ranges::count(kWordsBesideIt, word) > 0;
  };
  return std::ranges::all_of(words, fits) ? Label::kAlone : Label::kInAName;
}

std::optional<double> ValueIn(Cell cell, Evidence mark) {
  if (cell.kind == Cell::Kind::kNumber) return NumberIn<double>(cell.text);
  const auto number =
      cell.kind == Cell::Kind::kText ? WrittenNumber::From(cell.text) : std::nullopt;
  const std::optional<std::string> plain = number ? number->Plain(mark) : std::nullopt;
  return plain ? NumberIn<double>(*plain) : std::nullopt;
}

// What a row has, beside its numbers.
struct Suspect {
  size_t row = 0;
  Label label = Label::kNone;
  std::string_view text;
  // A cell is empty that has text in the row above.
  bool sparse = false;
  bool has_other_text = false;
  // It has an id or a date of its own, as an event does.
  bool identified = false;
  bool adds_up = false;
  size_t rows_added = 0;
};

std::optional<Suspect> SuspectIn(const Grid& grid, size_t row) {
  Suspect suspect{row};
  const auto is_text = [](Cell cell) {
    return !cell.text.empty() && !ValueIn(cell, kDecimalPoint) && !ValueIn(cell, kDecimalComma);
  };
  const auto own = [&](size_t column) { return !grid.columns()[column].constant; };
  const size_t width = grid.columns().size();
  for (size_t column = 0; column < width; ++column) {
    const std::string_view text = grid.At(row, column).text;
    if (const Label label = own(column) ? LabelIn(text) : Label::kNone; label > suspect.label)
      suspect = {row, label, text};
  }
  if (suspect.label == Label::kNone && row + 1 < grid.rows()) return std::nullopt;
  for (size_t column = 0; column < width; ++column) {
    const Cell cell = grid.At(row, column);
    if (!own(column) || (cell.text == suspect.text && !cell.text.empty())) continue;
    const std::string& name = grid.columns()[column].name;
    suspect.identified = suspect.identified ||
                         (!cell.text.empty() && (name == "id" || name == "date" || name == "due"));
    suspect.has_other_text = suspect.has_other_text || is_text(cell);
    suspect.sparse =
        suspect.sparse || (cell.text.empty() && row > 0 && is_text(grid.At(row - 1, column)));
  }
  const bool bare = suspect.sparse && !suspect.has_other_text && !suspect.identified;
  if (suspect.label != Label::kAlone && !bare) return std::nullopt;
  return suspect;
}

// Holds each suspect against the rows since the one before it, and against all rows.
void AddUp(const Grid& grid, size_t column, Evidence mark, std::vector<Suspect>& suspects) {
  std::vector<std::pair<double, size_t>> parts(suspects.size() + 1);
  std::pair<double, size_t> all;
  for (size_t row = 0, next = 0; row < grid.rows(); ++row) {
    if (next < suspects.size() && suspects[next].row == row) {
      ++next;
    } else if (const std::optional<double> value = ValueIn(grid.At(row, column), mark)) {
      for (auto* sum : {&parts[next], &all}) *sum = {sum->first + *value, sum->second + 1};
    }
  }
  for (size_t i = 0; i < suspects.size(); ++i) {
    const std::optional<double> stated = ValueIn(grid.At(suspects[i].row, column), mark);
    for (const auto& [sum, count] : {parts[i], all}) {
      if (!stated || count == 0 || sum == 0 ||
          std::abs(sum - *stated) > 0.005 + 1e-12 * std::abs(sum))
        continue;
      suspects[i].adds_up = true;
      suspects[i].rows_added = std::max(suspects[i].rows_added, count);
    }
  }
}

}  // namespace

bool IsLabelOfTotal(std::string_view text) { return LabelIn(text) == Label::kAlone; }

std::map<size_t, std::string> FindTotalRows(const Grid& grid) {
  std::vector<Suspect> suspects;
  for (size_t row = 0; row < grid.rows(); ++row) {
    if (const std::optional<Suspect> suspect = SuspectIn(grid, row)) suspects.push_back(*suspect);
  }
  for (size_t column = 0; column < grid.columns().size() && !suspects.empty(); ++column) {
    if (grid.columns()[column].constant) continue;
    for (const Evidence mark : {kDecimalPoint, kDecimalComma}) AddUp(grid, column, mark, suspects);
  }
  constexpr std::string_view kMend =
      "Give --totals skip to leave it out, or --totals keep if it is an event";
  std::map<size_t, std::string> totals;
  for (const Suspect& suspect : suspects) {
    const size_t line = grid.LineOf(suspect.row);
    const bool labelled = suspect.label == Label::kAlone;
    if (suspect.identified) {
      if (suspect.rows_added > 1)
        totals[line] =
            fmt::format("\"{}\" looks like a total of the rows above it. {}", suspect.text, kMend);
    } else if (suspect.adds_up && (labelled || suspect.rows_added > 1)) {
      totals[line] = "";
    } else if (labelled) {
      totals[line] = fmt::format(
          "\"{}\" looks like a total, but the other rows do not add up to it, so some may be "
          "missing. {}",
          suspect.text, kMend);
    }
  }
  return totals;
}

}  // namespace accrete
