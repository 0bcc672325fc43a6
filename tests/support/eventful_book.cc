#include "tests/support/eventful_book.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"

namespace accrete {

TestBook EventfulBook(int seed, Dice& dice, const TextLines& more) {
  TextLines lines = RandomBook({.seed = seed, .with_every_model = true});
  if (seed % 4 == 1) lines = RandomInsurer({.seed = seed, .with_currencies = true});
  if (seed % 4 == 2) lines = RandomFund({.seed = seed});
  if (seed % 8 == 3) {
    lines = Split(ReadFile(SourcePath("examples/transition.jsonl")));
    for (std::string& line : lines) line.replace(line.find("\"legacy\""), 8, "\"demo\"");
  } else if (seed % 3 == 0) {
    for (std::string& line : lines) {
      if (const size_t at = line.find("book_opened"); at != std::string::npos)
        line.insert(line.find('{', at) + 1, R"("transition_date":"2021-12-31",)");
    }
  }
  TextLines late;
  std::erase_if(lines, [&](const std::string& line) {
    const auto is_of = [&](const char* kind) { return line.find(kind) != std::string::npos; };
    const bool is_late =
        seed % 5 < 2 && dice.OneIn(5) &&
        std::ranges::any_of(std::array{"_paid", "_received", "estimates_updated",
                                       "claims_estimated", "asset_priced", "credit_loss_assessed"},
                            is_of);
    if (is_late) late.push_back(line);
    return is_late;
  });
  lines.insert(lines.end(), more.begin(), more.end());
  TestBook book(lines);
  book.Post("2021-01-01", "asset:cash", "equity:capital", "5000.01");
  book.Post("2022-06-30", "pnl:tax", "asset:cash", "33.33");
  book.Post("2023-03-31", "equity:retained_earnings:dividends", "asset:cash", "70.07");
  book.Post("2023-03-31", "pnl:service_expense:claims", "liability:lic:cash_flows", "9.99");
  if (late.empty()) return book;
  // A transition is a close, which some groups cannot measure.
  if (book.Pending("'as_of':'2022-12-31'").empty()) book.Send({ev::Lock("lock", kYear2)});
  book.Send(late);
  return book;
}

std::string RandomPeriod(Dice& dice) {
  const Date from =
      Date(dice.Between(2021, 2024), 1, 1).PlusDays(dice.OneIn(2) ? 0 : dice.Between(0, 364));
  const Date end =
      dice.OneIn(3) ? from.PlusDays(dice.Between(0, 500)) : Date(from.civil().year, 12, 31);
  return fmt::format("'from':'{}','as_of':'{}'", from.ToString(), end.ToString());
}

}  // namespace accrete
