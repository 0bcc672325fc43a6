#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "ledger/base/error.h"
#include "ledger/currency.h"
#include "ledger/outcome.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Date, CountsDaysFrom1970) {
  // As `date -d 2000-03-01 +%s` over 86,400 gives them.
  EXPECT_EQ(Date::Parse("2000-03-01").days(), 11017);
  EXPECT_EQ(Date::Parse("1969-12-31").days(), -1);
  EXPECT_EQ(Date::FromDays(19782).ToString(), "2024-02-29");
}

TEST(Date, RefusesWhatIsNotADay) {
  for (const char* text : {"2021-02-29", "2100-02-29", "2021-13-01", "2021-00-10", "2021-04-31",
                           "2021-1-1", "01/02/2021", "2021-01-01T00:00", "1899-12-31", ""}) {
    EXPECT_THROW(Date::Parse(text), BadInput) << text;
  }
}

TEST(Date, KeepsAMonthEndOnMonthEnds) {
  EXPECT_EQ(Date(2021, 2, 28).PlusMonths(1), Date(2021, 3, 31));
  EXPECT_EQ(Date(2021, 1, 30).PlusMonths(1), Date(2021, 2, 28));
  EXPECT_EQ(Date(2021, 1, 30).PlusMonths(2), Date(2021, 3, 30));
  EXPECT_EQ(Date(2024, 8, 31).PlusMonths(-6), Date(2024, 2, 29));
  EXPECT_EQ(Date(2021, 1, 15).PlusMonths(-13), Date(2019, 12, 15));
}

TEST(Money, RoundsHalfToEven) {
  EXPECT_EQ(Money::Round(0.5).minor(), 0);
  EXPECT_EQ(Money::Round(1.5).minor(), 2);
  EXPECT_EQ(Money::Round(-2.5).minor(), -2);
  EXPECT_EQ(Money::Round(2.5000001).minor(), 3);
}

TEST(Money, RefusesToOverflow) {
  const Money most(std::numeric_limits<int64_t>::max());
  EXPECT_THROW(most + Money(1), BadInput);
  EXPECT_THROW(-most - Money(2), BadInput);
  EXPECT_THROW(Money::Round(1e17), BadInput);
  EXPECT_THROW(Money::Round(std::nan("")), BadInput);
}

TEST(Currency, ReadsAndWritesItsOwnDecimals) {
  const Currency euro = Currency::FromCode("EUR");
  EXPECT_EQ(euro.Parse("-1234.5").minor(), -123450);
  EXPECT_EQ(euro.Parse("7.1200").minor(), 712);
  EXPECT_EQ(euro.Format(Money(-5)), "-0.05");
  EXPECT_EQ(Currency::FromCode("JPY").Format(Money(1200)), "1200");
  EXPECT_EQ(Currency::FromCode("KWD").Parse("1.005").minor(), 1005);
}

TEST(Currency, NeverGuessesAnAmount) {
  const Currency euro = Currency::FromCode("EUR");
  EXPECT_THAT([&] { return euro.Parse("12.345"); },
              ThrowsMessage<BadInput>(HasSubstr("\"12.345\" has 3 decimals; EUR has 2")));
  for (const char* text : {"", "-", "1,000", "1e3", " 1", "1.", ".5", "--1", "1000000000000000"}) {
    EXPECT_THROW(static_cast<void>(euro.Parse(text)), BadInput) << text;
  }
  EXPECT_THROW(Currency::FromCode("eur"), BadInput);
  EXPECT_THROW(Currency::FromCode("R F"), BadInput);
}

Entry Transfer(int day, int64_t amount) {
  return {{.date = Date(2021, 1, day), .step = Step("test")},
          Lines().Debit("a", Money(amount)).RemainderTo("b")};
}

TEST(Entry, CannotBeMadeUnbalanced) {
  EXPECT_THROW(Entry({}, Lines().Debit("a", Money(5)).Credit("b", Money(4))), std::logic_error);
}

TEST(Outcome, DifferenceBooksOnlyWhatChanged) {
  const Outcome before{.entries = {Transfer(1, 100), Transfer(2, 50), Transfer(3, 7)}};
  const Outcome after{.entries = {Transfer(1, 100), Transfer(2, 80), Transfer(4, 9)}};
  EXPECT_EQ(Difference(before, after).entries,
            (std::vector{Transfer(2, 30), Transfer(3, -7), Transfer(4, 9)}));
}

}  // namespace
}  // namespace accrete
