// Management's own measures of profit, each reconciled to a subtotal (IFRS 18.117-125).
#include <fmt/core.h>

#include <algorithm>

#include "ledger/chart/accounts.h"
#include "services/queries/notes/note_period.h"

namespace accrete {

v1::Statement Measures(const NotePeriod& period, const Ifrs18& ifrs18,
                       std::vector<std::string>& notes) {
  // By the numbers of MeasureDefined::Subtotal.
  constexpr std::array kSubtotals = {"operating_profit", "operating_profit",
                                     "profit_before_financing_and_tax", "profit_before_tax",
                                     "profit"};
  const Date end = period.through();
  const auto subtotal = [&](std::string_view key, const std::string& account) {
    std::vector<Statement> all = DrawStatements(period.movements(), {.account = Account(account)},
                                                period.from(), {&end, 1}, &ifrs18);
    return *std::ranges::find(all.front().lines, key, &Statement::Line::key);
  };
  NoteTable table = period.Begin("measures", "Management's measures of profit (IFRS 18.117)",
                                 {"Amount", "Effect on tax", "Why it is used"});
  for (const auto& [name, measure] : period.facts.measures()) {
    const std::string_view key = kSubtotals.at(static_cast<size_t>(measure.subtotal()));
    const Statement::Line start = subtotal(key, std::string(chart::kProfitOrLoss));
    const std::string own = period.prefix + name;
    table.Section(own).Item(fmt::format("{}:{}", own, key), start.label, {start.amounts[0]});
    for (const v1::MeasureDefined::Exclusion& item : measure.exclusions()) {
      const Money added_back = -subtotal(key, item.account()).amounts[0];
      const std::optional<std::string> unknown =
          added_back.zero() && std::ranges::count(chart::AllAccounts(), item.account(),
                                                  &chart::AccountInfo::path) == 0
              ? UnknownNameIn({.account = Account(item.account())}, period.scope)
              : std::nullopt;
      if (unknown) notes.push_back(fmt::format("{} in the measure {}", *unknown, name));
      const Money tax = Money::Round(-item.tax_rate() * added_back.value());
      const std::string words = chart::NameOf(item.account());
      table.Item(fmt::format("{}:{}", own, item.account()),
                 "Without " + words.substr(words.find(':') + 2),
                 {added_back, item.has_tax_rate() ? NoteTable::Cell(tax) : kNotStated});
    }
    table.Total(own, name).Detail(own + ":reason", "its purpose",
                                  {{}, {}, Or(measure.reason(), kNotStated)});
  }
  return table.Done();
}

}  // namespace accrete
