#include "services/ingest/tables/arithmetic.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/multiprecision/cpp_dec_float.hpp>

#include "ledger/currency.h"
#include "services/events/content.h"
#include "services/ingest/tables/conditions.h"

namespace accrete {
namespace {

using Decimal = boost::multiprecision::number<boost::multiprecision::cpp_dec_float<50>,
                                              boost::multiprecision::et_off>;

std::string WithoutTrailingZeros(std::string text) {
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

}  // namespace

// Of one cell.
class Arithmetic::Working {
 public:
  Working(const Arithmetic& of, const Readings& readings, std::string_view currency, bool booked)
      : of_(of), readings_(readings), currency_(currency), booked_(booked) {}

  // Before any earlier amount is taken off.
  [[nodiscard]] Decimal Sum(size_t row, size_t column, const Steps& steps) const {
    Decimal sum = Read(row, column);
    if (steps.face) sum = InCents(sum * Read(row, *steps.face) * Decimal("0.01"));
    for (const size_t other : steps.added) sum += Read(row, other);
    for (const size_t other : steps.subtracted) sum -= Read(row, other);
    return sum;
  }

  [[nodiscard]] Decimal Result(size_t row, size_t column, const Steps& steps) const {
    Decimal value = Sum(row, column, steps);
    if (const auto before = steps.cumulative ? of_.CellBefore(row, column) : std::nullopt) {
      const Decimal earlier = Sum(before->first, before->second, steps);
      if (2 * abs(value) < abs(earlier)) of_.falls_.insert(of_.grid_.LineOf(row));
      value -= earlier;
    }
    return value * Decimal(steps.factor.value_or("1"));
  }

 private:
  [[nodiscard]] Decimal Read(size_t row, size_t column) const {
    return Decimal(booked_ ? readings_.Amount(row, column, currency_)
                           : fmt::format("{}", readings_.Number(row, column, currency_)));
  }

  [[nodiscard]] Decimal InCents(const Decimal& value) const {
    if (!booked_) return value;
    if (currency_.empty())
      throw BadInput(
          "--per-100 rounds to the book's currency, which is not known; give --book-currency");
    const int decimals = Currency::FromCode(currency_).decimals();
    return round(value * Decimal(fmt::format("1e{}", decimals))) *
           Decimal(fmt::format("1e-{}", decimals));
  }

  const Arithmetic& of_;
  const Readings& readings_;
  std::string_view currency_;
  bool booked_;
};

std::pair<std::string, std::string> PriceAndFace(const std::string& option) {
  if (option.find('=') == std::string::npos) return {option, "face"};
  return SidesOf("--per-100", option, "value=Face");
}

Arithmetic::Arithmetic(const Grid& grid, const std::vector<EventColumn>& columns,
                       const EventFields& fields, const TableOptions& options)
    : grid_(grid), columns_(columns), fields_(fields) {
  const auto each = [&](std::string_view flag, const std::string& text, const auto& change) {
    for (const size_t column : ColumnsCalled(flag, text)) change(steps_[column]);
  };
  for (const std::string& text : options.per_cent) {
    for (const size_t column : ColumnsCalled("--per-cent", text)) per_cent_.insert(column);
  }
  for (const std::string& option : options.per_hundred) {
    const auto sides = PriceAndFace(option);
    each("--per-100", sides.first,
         [&](Steps& steps) { steps.face = Operand("--per-100", sides.second); });
  }
  for (const std::string& option : options.added) {
    const auto sides = SidesOf("--add", option, "");
    each("--add", sides.second,
         [&](Steps& steps) { steps.added.push_back(Operand("--add", sides.first)); });
  }
  for (const std::string& option : options.subtracted) {
    const auto sides = SidesOf("--subtract", option, "");
    each("--subtract", sides.second,
         [&](Steps& steps) { steps.subtracted.push_back(Operand("--subtract", sides.first)); });
  }
  for (const std::string& text : options.cumulative)
    each("--cumulative", text, [](Steps& steps) { steps.cumulative = true; });
  for (const std::string& option : options.scaled) {
    const auto sides = SidesOf("--scale", option, "amount=1000");
    const double factor = NumberIn<double>(sides.second).value_or(0);
    if (!(factor >= 1e-12 && factor <= 1e12))
      throw BadInput("--scale " + option + " has no factor; give one such as 1000 or 0.01");
    each("--scale", sides.first, [&](Steps& steps) { steps.factor = fmt::format("{}", factor); });
  }
  for (const std::string& text : options.negated) {
    v1::Estimate::Kind kind{};
    if (fields.Find("amounts") != nullptr &&
        v1::Estimate::Kind_Parse(absl::AsciiStrToUpper(Folded(text)), &kind)) {
      negated_kinds_.insert(kind);
    } else {
      each("--negate", text, [](Steps& steps) { steps.negated = true; });
    }
  }
  for (const std::string& text : options.inverted)
    each("--invert", text, [](Steps& steps) { steps.inverted = true; });

  for (const std::string& text : IsCumulative() ? options.conditions : std::vector<std::string>()) {
    const Condition condition(text);
    const EventField* field = columns[grid.Called(condition.column).value()].field;
    const bool dated = field != nullptr && field->content() == Content::kDate;
    // A later accident year is a series of its own, but a later lag is not.
    const bool cuts = field == nullptr && condition.comparison.starts_with('>');
    if (cuts || (dated && !condition.comparison.starts_with('<'))) {
      throw BadInput("--cumulative needs the earlier amounts that --where " + text +
                     " leaves out; load all days, since those already stored count as duplicates");
    }
  }
}

std::vector<size_t> Arithmetic::ColumnsCalled(std::string_view flag,
                                              const std::string& text) const {
  const EventField* field = fields_.Find(Folded(text));
  const std::optional<size_t> called = grid_.Called(text);
  std::vector<size_t> found;
  for (size_t i = 0; i < columns_.size(); ++i) {
    const EventField* own = columns_[i].field;
    const bool named = own != nullptr && (own == field || i == called);
    if (named && (own->content() == Content::kAmount || own->content() == Content::kRate) &&
        !own->IsCount())
      found.push_back(i);
  }
  if (!found.empty()) return found;
  throw BadRow(
      grid_.header_line(),
      fmt::format("{} names \"{}\", which is not among the table's amounts and rates; give a "
                  "field, or the heading of a column that is read as one",
                  flag, text));
}

size_t Arithmetic::Operand(std::string_view flag, const std::string& text) {
  const std::optional<size_t> column = grid_.Called(text);
  if (column) return *operands_.insert(*column).first;
  throw BadRow(grid_.header_line(),
               fmt::format("{} needs the column \"{}\", which the table lacks; check its heading",
                           flag, text));
}

bool Arithmetic::IsCumulative() const {
  return std::ranges::any_of(steps_, [](const auto& item) { return item.second.cumulative; });
}

std::vector<std::string> Arithmetic::Warnings() const {
  std::vector<std::string> warnings;
  if (!falls_.empty()) {
    warnings.push_back(fmt::format(
        "a cumulative amount falls by more than half on line {}, and so gives a refund. If it "
        "starts anew or is not yet known there, split the file or give --blank 0",
        *falls_.begin()));
  }
  const auto is_scaled = [&](size_t column) {
    return steps_.contains(column) && steps_.at(column).factor;
  };
  std::vector<size_t> booked;
  for (size_t i = 0; i < columns_.size(); ++i) {
    const EventField* field = columns_[i].field;
    if (field != nullptr && IsAmount(field->leaf()) && !grid_.columns()[i].constant)
      booked.push_back(i);
  }
  const auto unscaled = std::ranges::find_if_not(booked, is_scaled);
  if (unscaled != booked.end() && std::ranges::any_of(booked, is_scaled))
    warnings.push_back("--scale leaves out the amounts of " + grid_.columns()[*unscaled].heading +
                       "; give it for them too, if only as 1");
  return warnings;
}

bool Arithmetic::FindSeries(const std::function<Place(size_t row)>& place_of) {
  twins_.clear();
  std::map<Place, size_t> rows;
  for (size_t row = 0; row < grid_.rows(); ++row) {
    try {
      if (const auto [first, added] = rows.emplace(place_of(row), row); !added)
        twins_[row] = first->second;
    } catch (const BadInput&) {
      continue;  // It is reported when its row is read.
    }
  }
  for (auto at = rows.begin(), next = at; at != rows.end() && ++next != rows.end(); ++at) {
    if (at->first.first == next->first.first) earlier_[next->second] = at->second;
  }
  return !earlier_.empty();
}

std::optional<std::pair<size_t, size_t>> Arithmetic::CellBefore(size_t row, size_t column) const {
  if (columns_[column].IsWide()) {
    std::optional<size_t> latest;
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].IsWide() && columns_[i].date < columns_[column].date &&
          !grid_.At(row, i).text.empty() && (!latest || columns_[i].date > columns_[*latest].date))
        latest = i;
    }
    return latest ? std::optional(std::pair(row, *latest)) : std::nullopt;
  }
  if (const auto twin = twins_.find(row); twin != twins_.end()) {
    throw BadInput(
        fmt::format("line {} has a cumulative amount for the same day; tell the two series "
                    "apart by a field, or keep one with --where",
                    grid_.LineOf(twin->second)));
  }
  const auto found = earlier_.find(row);
  return found != earlier_.end() ? std::optional(std::pair(found->second, column)) : std::nullopt;
}

std::optional<EventField::Value> Arithmetic::ValueOf(const Readings& readings, size_t row,
                                                     size_t column, std::string_view currency,
                                                     v1::Estimate::Kind kind) const {
  const auto found = steps_.find(column);
  if (found == steps_.end() && !negated_kinds_.contains(kind)) return std::nullopt;
  const Steps steps = found != steps_.end() ? found->second : Steps();
  const bool booked =
      columns_[column].field->leaf().cpp_type() == EventField::Descriptor::CPPTYPE_STRING;
  Decimal value = Working(*this, readings, currency, booked).Result(row, column, steps);
  if (steps.negated || negated_kinds_.contains(kind)) value = -value;
  if (steps.inverted && (booked || value == 0))
    readings.Refuse(row, column, "cannot be inverted; check --invert");
  if (booked) return WithoutTrailingZeros(value.str(12, std::ios::fixed));
  const std::optional<double> number = NumberIn<double>(value.str(30, std::ios::scientific));
  if (!number) readings.Refuse(row, column, "is out of range; check it");
  if (value == 0) return 0.0;
  return steps.inverted ? 1 / *number : *number;
}

}  // namespace accrete
