#include "services/ingest/tables/total_rows.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ledger/currency.h"
#include "services/ingest/tables/dates.h"

namespace accrete {
namespace {

constexpr std::string_view kWordsOfTotal =
    " total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis zwischensumme totale "
    "totaal totaux totalt summa suma somme ";
constexpr std::string_view kWordsBesideIt =
    " grand sub of for all net gross general g\u00E9n\u00E9ral amount amounts premium premiums "
    "claims benefits expenses paid received payments value page policies rows ";

// A label may also be qualified, by a month, a number or a currency.
enum class Label { kNone, kInAName, kQualified, kAlone };

Label LabelIn(std::string_view text) {
  constexpr size_t kLongest = 80;
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  // Nearly all cells end here.
  if (text.size() > kLongest ||
      std::ranges::none_of(std::array{"ota", "OTA", "um", "UM", "esam", "ESAM", "omme", "OMME"},
                           has))
    return Label::kNone;
  Label label = Label::kAlone;
  bool of_total = false;
  for (const std::string& word : std::vector<std::string>(absl::StrSplit(Folded(text), '_'))) {
    const auto among = [&](std::string_view words) {
      return words.find(' ' + word + ' ') != std::string_view::npos;
    };
    of_total = of_total || among(kWordsOfTotal);
    if (among(kWordsOfTotal) || among(kWordsBesideIt)) continue;
    const bool qualifies = NumberIn<int>(word) || Currency::IsCode(absl::AsciiStrToUpper(word)) ||
                           WrittenDate::From(word + " 2000");
    label = std::min(label, qualifies && has(" ") ? Label::kQualified : Label::kInAName);
  }
  return of_total ? label : Label::kNone;
}

std::optional<double> ValueIn(Cell cell, Evidence mark) {
  if (cell.kind == Cell::Kind::kNumber) return NumberIn<double>(cell.text);
  const auto number =
      cell.kind == Cell::Kind::kText ? WrittenNumber::From(cell.text) : std::nullopt;
  const std::optional<std::string> plain = number ? number->Plain(mark) : std::nullopt;
  return plain ? NumberIn<double>(*plain) : std::nullopt;
}

// What a row has beside its amounts.
struct Looks {
  Label label = Label::kNone;
  std::string_view text;
  // A cell is empty that the row above has filled.
  bool sparse = false;
  bool has_id = false;
  bool has_date = false;
  // It names something that the row above does not, as an event does.
  bool has_own_name = false;

  [[nodiscard]] bool suspect() const {
    return !has_own_name && (label != Label::kNone || (sparse && !has_id && !has_date));
  }
};

Looks LooksOf(const Grid& grid, size_t row, const std::vector<size_t>& labels) {
  Looks looks;
  for (const size_t column : labels) {
    const std::string_view text = grid.At(row, column).text;
    const std::string_view above = row > 0 ? grid.At(row - 1, column).text : "";
    const std::string& name = grid.columns()[column].name;
    if (const Label label = LabelIn(text); label > looks.label) {
      looks.label = label;
      looks.text = text;
    } else if (text.empty()) {
      looks.sparse = looks.sparse || !above.empty();
    } else if (name == "id" || name == "date" || name == "due") {
      (name == "id" ? looks.has_id : looks.has_date) = true;
    } else {
      looks.has_own_name = looks.has_own_name || (text != above && row > 0);
    }
  }
  // A column that is left out may have the label, of a row that lacks what events have.
  for (size_t column = 0;
       looks.sparse && looks.label == Label::kNone && column < grid.columns().size(); ++column) {
    looks.text = grid.At(row, column).text;
    if (!grid.columns()[column].constant) looks.label = LabelIn(looks.text);
  }
  return looks;
}

// Of some rows, in each column of amounts and under either decimal mark.
class Sums {
 public:
  Sums(const Grid& grid, const std::vector<size_t>& amounts)
      : grid_(&grid), amounts_(&amounts), sums_(2 * amounts.size()) {}

  void Add(size_t row) {
    ++rows_;
    for (size_t i = 0; i < sums_.size(); ++i) sums_[i] += Value(row, i).value_or(0);
  }

  // How many rows it has, if each amount of this one is their sum. Otherwise 0.
  [[nodiscard]] size_t RowsThatAddUpTo(size_t row) const {
    for (size_t mark = 0; mark < 2; ++mark) {
      bool any = false;
      bool all = true;
      for (size_t i = mark; i < sums_.size(); i += 2) {
        if (grid_->At(row, (*amounts_)[i / 2]).text.empty()) continue;
        const std::optional<double> stated = Value(row, i);
        all = all && stated && std::abs(sums_[i] - *stated) <= 0.005 + 1e-12 * std::abs(*stated);
        any = any || sums_[i] != 0;
      }
      if (any && all) return rows_;
    }
    return 0;
  }

 private:
  [[nodiscard]] std::optional<double> Value(size_t row, size_t i) const {
    return ValueIn(grid_->At(row, (*amounts_)[i / 2]), i % 2 == 0 ? kDecimalPoint : kDecimalComma);
  }

  const Grid* grid_;
  const std::vector<size_t>* amounts_;
  std::vector<double> sums_;
  size_t rows_ = 0;
};

// Nothing for an event, "" for what is surely a total, and otherwise the doubt.
std::optional<std::string> VerdictOn(const Looks& looks, size_t rows_added) {
  constexpr std::string_view kMend =
      "Give --totals skip to leave it out, or --totals keep if it is an event";
  const bool alone = looks.label == Label::kAlone;
  const bool bare = !looks.has_id && !looks.has_date;
  if (bare && ((alone && rows_added > 0) || (looks.label == Label::kQualified && rows_added > 1)))
    return "";
  const std::string row =
      looks.label == Label::kNone ? "the row" : fmt::format("\"{}\"", looks.text);
  // An event with its own id needs a plain label to be doubted.
  if ((rows_added > 1 && (!looks.has_id || alone)) || (alone && !looks.has_id && rows_added > 0))
    return fmt::format("{} looks like a total of other rows. {}", row, kMend);
  if (!alone || looks.has_id) return std::nullopt;
  return fmt::format(
      "{} looks like a total, but the other rows do not add up to it, so some may be missing. {}",
      row, kMend);
}

// Rates have no sum to go by, but a label in place of the date tells.
std::map<size_t, std::string> TotalsInPlaceOfDates(const Grid& grid) {
  std::map<size_t, std::string> totals;
  const std::optional<size_t> dates = grid.Find("date");
  for (size_t row = 0; dates && row < grid.rows(); ++row) {
    const std::string_view text = grid.At(row, *dates).text;
    if (LabelIn(text) != Label::kNone) {
      totals[grid.LineOf(row)] = fmt::format(
          "\"{}\" looks like a total, and has no date. Give --totals skip to leave it out", text);
    }
  }
  return totals;
}

}  // namespace

bool IsLabelOfTotal(std::string_view text) { return LabelIn(text) == Label::kAlone; }

std::map<size_t, std::string> FindTotalRows(const Grid& grid, const std::vector<size_t>& amounts,
                                            const std::vector<size_t>& labels) {
  if (amounts.empty()) return TotalsInPlaceOfDates(grid);
  std::map<size_t, Looks> suspects;
  for (size_t row = 0; row < grid.rows(); ++row) {
    const Looks looks = LooksOf(grid, row, labels);
    if (looks.suspect()) suspects.emplace(row, looks);
  }
  std::map<size_t, std::string> totals;
  if (suspects.empty()) return totals;
  Sums all(grid, amounts);
  Sums since_total = all;
  // A total may also head the table, and then waits for all the rest.
  const bool headed =
      suspects.contains(0) && suspects[0].label == Label::kAlone && !suspects[0].has_id;
  for (size_t row = headed ? 1 : 0; row < grid.rows(); ++row) {
    const auto suspect = suspects.find(row);
    std::optional<std::string> verdict;
    if (suspect != suspects.end()) {
      // Without a label it must be of all rows, and the last that has amounts.
      const bool labelled = suspect->second.label != Label::kNone;
      const auto filled = [&](size_t column) { return !grid.At(row + 1, column).text.empty(); };
      if (labelled || row + 1 == grid.rows() || std::ranges::none_of(amounts, filled))
        verdict = VerdictOn(
            suspect->second,
            std::max(all.RowsThatAddUpTo(row), labelled ? since_total.RowsThatAddUpTo(row) : 0));
    }
    if (verdict) {
      totals[grid.LineOf(row)] = std::move(*verdict);
      since_total = Sums(grid, amounts);
    } else {
      all.Add(row);
      since_total.Add(row);
    }
  }
  if (headed) totals[grid.LineOf(0)] = VerdictOn(suspects[0], all.RowsThatAddUpTo(0)).value();
  return totals;
}

}  // namespace accrete
