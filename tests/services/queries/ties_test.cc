// The statements and the notes of random books tie, alone and consolidated.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "ledger/date.h"
#include "services/queries/statement_tables.h"
#include "tests/support/eventful_book.h"
#include "tests/support/events.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::HasSubstr;

const v1::Statement& Among(const StatementList& all, const std::string& key) {
  return *std::find_if(all.begin(), all.end(),
                       [&](const v1::Statement& one) { return one.key() == key; });
}

void ExpectTied(const StatementList& notes) {
  for (const v1::Statement::Line& line : Among(notes, "ties").lines()) {
    for (int column = 3; column < line.amounts_size(); column += 4)
      EXPECT_TRUE(Currency::IsZero(line.amounts(column)))
          << line.key() << ": " << line.amounts(column);
  }
}

// Each subtotal is the sum of the items above it, and each period opens as the last one closed.
void ExpectToAddUp(const StatementList& all, bool continuous = true) {
  for (int column = 0; column < all[0].columns_size(); ++column) {
    const auto in = [&](int statement, const char* line, int back = 0) {
      return AmountIn(all[statement], line, column - back).minor();
    };
    int64_t sum = 0;
    for (const v1::Statement::Line& line : all[0].lines()) {
      if (line.role() == v1::Statement::Line::ROLE_ITEM) sum += Cents(line.amounts(column));
      if (line.role() != v1::Statement::Line::ROLE_TOTAL) continue;
      EXPECT_EQ(Cents(line.amounts(column)), sum) << line.key();
    }
    EXPECT_EQ(in(2, "assets"), in(2, "liabilities_and_equity"));
    EXPECT_EQ(in(3, "equity_profit"), in(0, "profit"));
    for (const char* part :
         {"equity", "capital", "retained_earnings", "bond_reserve", "equities_reserve",
          "finance_reserve", "translation_reserve", "other_reserve"})
      EXPECT_EQ(AmountIn(all[3], std::string("closing_") + part, column).minor(), in(2, part))
          << part;
    EXPECT_EQ(in(4, "closing_cash"), in(2, "cash"));
    EXPECT_EQ(in(4, "net_cash_flow"),
              in(4, "operating_cash") + in(4, "investing_cash") + in(4, "financing_cash"));
    if (column == 0 || !continuous) continue;
    EXPECT_EQ(in(3, "opening_equity"), in(3, "closing_equity", 1));
    EXPECT_EQ(in(4, "opening_cash"), in(4, "closing_cash", 1));
  }
}

TEST(Ties, HoldOnRandomBooksWithLocksAndTransitions) {
  for (int seed = 0; seed < Rounds(24); ++seed) {
    Dice dice(seed);
    TestBook book = EventfulBook(seed, dice);
    if (seed % 2 == 0)
      book.Send(
          {ev::Event("no", "2023-01-01", "'facts_stated':{'investing':'NOT_MAIN_BUSINESS'}")});
    const std::string period = RandomPeriod(dice);
    SCOPED_TRACE(fmt::format("{} {}", seed, period));
    ExpectToAddUp(book.Ask<v1::GetReportRequest>(
                          "{'layout':'LAYOUT_IFRS18','periods':{'length':'LENGTH_QUARTER'}}")
                      .statements());
    const auto notes = book.Ask<v1::GetDisclosuresRequest>("{'comparative':true," + period + "}");
    if (notes.statements().empty()) continue;
    ExpectTied(notes.statements());
    // The ties' own statements are those of the report.
    const auto report =
        book.Ask<v1::GetReportRequest>("{'layout':'LAYOUT_IFRS18','periods':{" + period + "}}");
    for (const auto& [tie, line] : {std::pair("changes_in_equity", "equity"),
                                    {"cash_flows", "cash"},
                                    {"investments", "investments"},
                                    {"maturity", "insurance_liabilities"}})
      EXPECT_EQ(AmountIn(Among(notes.statements(), "ties"), tie, 0),
                AmountIn(report.statements(2), line, -1))
          << tie;
  }
}

TEST(Ties, TellOfAnEntryThatNoNoteHolds) {
  TestBook book = At(0, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1)});
  book.Post(kYear1, "asset:reinsurance:deposit", "asset:cash", "5");
  const auto notes = book.Ask<v1::GetDisclosuresRequest>("{}");
  EXPECT_EQ(AmountIn(Among(notes.statements(), "ties"), "reinsurance_by_coverage", 3), Money(5'00));
  EXPECT_THAT(notes.notes(), Contains(HasSubstr("Not everything ties")));
}

// Each of the six years is rounded by itself.
TEST(Ties, WithoutInterestTheUndiscountedPaymentsAreTheLiability) {
  for (int seed = 0; seed < Rounds(8); ++seed) {
    const TestBook book(RandomInsurer({.seed = seed, .without_interest = true}));
    for (const char* day : {kYear1, kYear2, kYear3}) {
      const std::string as_of = fmt::format("'as_of':'{}'", day);
      const int64_t roundings =
          int64_t{6} * book.Ask<v1::ListGroupsRequest>("{" + as_of + "}").groups_size();
      const Disclosure note = book.Disclose("maturity", as_of);
      for (const int64_t discounting : note.at("discounting"))
        EXPECT_LE(std::abs(discounting), roundings) << seed << " " << day;
    }
  }
}

// In yen, at rates that move every month, beside a book that is its own.
TEST(Ties, HoldInAConsolidationWhoseTrialBalanceStaysTheSame) {
  for (int seed = 0; seed < Rounds(12); ++seed) {
    Dice dice(seed);
    const bool marks = seed % 2 == 1;
    const TextLines marked = {
        ev::Event("m", "2021-01-01", "'facts_stated':{'group':'general','counterparty':'other'}"),
        ev::Event("n", "2021-01-01",
                  "'facts_stated':{'account':'equity:capital','counterparty':'other'}")};
    TestBook book = EventfulBook(seed, dice, marks ? marked : TextLines());
    book.Send(InBook("other", RandomInsurer({.seed = seed + 100})));
    auto request = FromJson<v1::ConsolidateRequest>(
        fmt::format("{{'currency':'JPY','as_of':'{}'}}",
                    dice.Pick<std::string>({kYear2, kYear3, "2024-05-17"})));
    for (int month = 0; month < 70; ++month) {
      v1::DatedRate& rate = *request.add_rates();
      rate.set_currency("EUR");
      rate.set_date(Date(2020, 1, 1).PlusMonths(month).ToString());
      rate.set_rate(dice.Real(120, 170));
    }
    SCOPED_TRACE(seed);
    InMemory backend(book.store());
    const v1::ConsolidateResponse plain = backend.Consolidate(request);
    *request.mutable_presentation() = FromJson<v1::Presentation>(
        "{'statements':true,'layout':'LAYOUT_IFRS18','disclosures':true,'comparative':true}");
    const v1::ConsolidateResponse full = backend.Consolidate(request);
    EXPECT_EQ(full.has_eliminations(), marks);
    ExpectTied(full.disclosures());
    ASSERT_EQ(full.balances_size(), plain.balances_size());
    Money cash;
    for (int i = 0; i < full.balances_size(); ++i) {
      EXPECT_EQ(ToJson(full.balances(i)), ToJson(plain.balances(i)));
      if (plain.balances(i).account() == "asset:cash")
        cash = Currency::ParseTotal(plain.balances(i).balance());
    }
    EXPECT_EQ(AmountIn(full.statements(4), "closing_cash", -1), cash);
    ExpectToAddUp(full.statements(), ToJson(full).find("count as opening") == std::string::npos);
  }
}

}  // namespace
}  // namespace accrete
