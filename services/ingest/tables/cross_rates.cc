#include "services/ingest/tables/cross_rates.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "ledger/currency.h"
#include "services/ingest/tables/readings.h"

namespace accrete {
namespace {

std::string CurrencyOfBook(const Grid& grid, const TableSetting& setting) {
  const std::optional<size_t> column = grid.Find("book");
  const std::string stated(column && grid.rows() > 0 ? grid.At(0, *column).text : "");
  std::string code = setting.CurrencyOf(stated);
  if (!code.empty()) return code;
  throw BadRow(
      grid.header_line(),
      "the rates depend on the book's currency, which is not known; give --book for a book "
      "that is open, or give --book-currency");
}

}  // namespace

void CrossRates(Grid& grid, const TableOptions& options, const TableSetting& setting,
                const TableSink& sink) {
  const std::string base = Currency::FromCode(options.base_currency).code();
  const std::string home = CurrencyOfBook(grid, setting);
  const size_t date = grid.Use("--base-currency", "date");
  const size_t currency = grid.Use("--base-currency", "currency");
  const size_t rate = grid.Use("--base-currency", "rate");
  if (const std::optional<size_t> average = grid.Find("average"))
    throw BadRow(grid.header_line(), "--base-currency converts no averages; leave out the column " +
                                         grid.columns()[*average].heading +
                                         ", or in a book of that currency give --invert for both");
  std::vector contents(grid.columns().size(), Content::kText);
  contents[rate] = Content::kRate;
  const Readings readings(grid, options, contents);

  std::vector<std::optional<double>> quotes(grid.rows());
  // The book's currency for one of the base, by day.
  std::map<std::string, double, std::less<>> of_home;
  for (size_t row = 0; row < grid.rows(); ++row) {
    try {
      const double quote = readings.Number(row, rate);
      if (quote <= 0) readings.Refuse(row, rate, "is no exchange rate; check it");
      quotes[row] = quote;
      if (grid.At(row, currency).text == home) of_home.emplace(grid.At(row, date).text, quote);
    } catch (const BadInput& bad) {
      sink.problem(grid.LineOf(row),
                   fmt::format("{}: {}", grid.At(row, currency).text, bad.what()));
    }
  }
  if (home != base && of_home.empty() && grid.rows() > 0) {
    throw BadRow(
        grid.header_line(),
        fmt::format("the file has no rate for {}, the book's currency, so none of its rates "
                    "can be converted",
                    home));
  }

  std::set<std::string> days_left_out;
  grid.KeepRows([&](size_t row) {
    const std::string code(grid.At(row, currency).text);
    const auto own = of_home.find(grid.At(row, date).text);
    if (home != base && own == of_home.end()) days_left_out.emplace(grid.At(row, date).text);
    if (!quotes[row] || code == base || (home != base && own == of_home.end())) return false;
    const double for_base = home == base ? 1 : own->second;
    if (code == home) grid.Replace(row, currency, base, Cell::Kind::kText);
    grid.Replace(row, rate, fmt::format("{}", code == home ? for_base : for_base / *quotes[row]),
                 Cell::Kind::kNumber);
    return true;
  });
  if (days_left_out.empty()) return;
  sink.warning(
      fmt::format("{} days, such as {}, have no rate for {}, the book's currency, and are left out",
                  days_left_out.size(), *days_left_out.begin(), home));
}

}  // namespace accrete
