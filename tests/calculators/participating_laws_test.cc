// What must hold for any participating business, under every method.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/random_fund.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

constexpr const char* kOwed = "liability:lic:payable";

// Each seed has one method, and eleven seeds have them all.
FundRecipe Fund(int seed) {
  const size_t turn = static_cast<size_t>(seed) % (MethodNames().size() + 1);
  return {seed, turn < MethodNames().size() ? MethodNames()[turn] : "CURRENT_PERIOD_BOOK_YIELD"};
}

// The funds never pay their accounts out, so these stay owed.
double Payouts(const TestBook& book) { return -book.Sum(kOwed, kAfterRunOff); }

TEST(RandomFunds, SplittingEachGroupInFourChangesNoTotal) {
  for (int seed = 0; seed < Rounds(33); ++seed) {
    FundRecipe recipe = Fund(seed);
    const TestBook whole(RandomFund(recipe));
    recipe.parts = 4;
    const TestBook split(RandomFund(recipe));
    ASSERT_THAT(split.Pending(), testing::IsEmpty()) << seed;
    for (const char* date : {kYear1, kYear2, kYear3, "2024-12-31", kAfterRunOff}) {
      BalanceMap differences = whole.Balances(date);
      for (const auto& [account, balance] : split.Balances(date)) differences[account] -= balance;
      // Each of eight groups rounds each of its balances at each of up to seven closes.
      for (const auto& [account, cents] : differences)
        EXPECT_LE(std::abs(cents), 56) << "seed " << seed << ", " << date << ", " << account;
    }
  }
}

TEST(RandomFunds, ThePayoutDoesNotDependOnHowOftenTheBookCloses) {
  double paid_out = 0;
  for (int seed = 0; seed < Rounds(33); ++seed) {
    FundRecipe recipe = Fund(seed);
    const double yearly = Payouts(TestBook(RandomFund(recipe)));
    paid_out += yearly;
    recipe.months_between_closes = seed % 2 == 0 ? 1 : 3;
    EXPECT_NEAR(Payouts(TestBook(RandomFund(recipe))), yearly, 2 * kCent) << seed;
  }
  EXPECT_GT(paid_out, 100'000.0 * Rounds(33));
}

bool Mentions(const TextLines& lines, const std::string& text) {
  return std::ranges::any_of(
      lines, [&](const std::string& line) { return line.find(text) != std::string::npos; });
}

// A declared rate or a new cap would take the place of the formula that hands a gain on.
TextLines ByFormulaAlone(TextLines lines) {
  std::erase_if(lines, [](const std::string& line) {
    return Mentions({line}, "crediting_declared") || Mentions({line}, "account_terms_changed");
  });
  return lines;
}

TEST(RandomFunds, SellingABondAndBuyingItBackGivesTheInsurerNoMoreThanItsShare) {
  int at_book_value = 0;
  for (int seed = 0; seed < Rounds(44); ++seed) {
    FundRecipe recipe = Fund(seed);
    const TextLines events = ByFormulaAlone(RandomFund(recipe));
    const TestBook held(events);
    recipe.churns = true;
    const TestBook churned(ByFormulaAlone(RandomFund(recipe)));
    // The pool's cash is the same in the end, so the insurer gets what policyholders do not.
    ASSERT_EQ(churned.Sum("asset:cash", kAfterRunOff), held.Sum("asset:cash", kAfterRunOff));
    const double to_insurer = Payouts(held) - Payouts(churned);
    if (!Mentions(events, R"("basis":"BOOK")")) {
      EXPECT_NEAR(to_insurer, 0, 2 * kCent) << seed;
    } else if (!Mentions(events, R"("guarantee")")) {
      // At book value the gain only comes sooner, and policyholders have at least 75% of a return.
      const double gain =
          churned.Sum("pnl:investment:realised", kChurnedOn, ",'filter':{'lot':'churned'}");
      if (gain == 0) continue;
      EXPECT_LE(to_insurer, 0.25 * std::abs(gain)) << seed;
      ++at_book_value;
    }
  }
  EXPECT_GE(at_book_value, Rounds(44) / 44);
}

TEST(RandomFunds, OncePaidOutEachGroupsProfitIsItsNetCashAndItsOciIsNil) {
  for (int seed = 0; seed < Rounds(44); ++seed) {
    FundRecipe recipe = Fund(seed);
    recipe.months_between_closes = seed % 2 == 0 ? 12 : 3;
    TestBook book(RandomFund(recipe));
    ASSERT_THAT(book.Pending(), testing::IsEmpty()) << seed;
    for (const std::string group : {"old1", "new1"}) {
      const std::string only = ",'filter':{'group':'" + group + "'}";
      const double owed = -book.Sum(kOwed, kAfterRunOff, only);
      if (owed == 0) continue;
      book.Send({ev::Event(
          "pay-" + group, "2026-06-30",
          fmt::format(
              "'benefit_paid':{{'group':'{0}','amount':'{1:.2f}','investment_component':'{1:"
              ".2f}'}}",
              group, owed))});
      // What it bore for other groups is its only payment that is not cash.
      EXPECT_NEAR(-book.Sum("pnl", kAfterRunOff, only),
                  book.Sum("asset:cash", kAfterRunOff, only) +
                      book.Sum("liability:lrc:shared", kAfterRunOff, only),
                  0.001)
          << seed;
      EXPECT_EQ(book.Sum("oci", kAfterRunOff, only), 0) << seed;
    }
    for (const auto& [account, balance] : book.Balances(kAfterRunOff)) {
      EXPECT_TRUE(account == "asset:cash" || account == "liability:lrc:shared" ||
                  account.starts_with("pnl:"))
          << "seed " << seed << ": " << account << " is " << balance;
    }
  }
}

TEST(RandomFunds, EndTheSameInWhateverOrderTheirEventsArrive) {
  for (int seed = 0; seed < Rounds(6); ++seed) {
    const TextLines events = RandomFund({seed});
    const TestBook in_order(events);
    Dice dice(seed);
    TestBook scrambled;
    for (const TextLines& batch : Scramble(events, dice)) scrambled.Send(batch);
    for (const char* date : {kYear1, kYear2, kYear3, "2024-12-31", kAfterRunOff})
      ASSERT_EQ(scrambled.Balances(date), in_order.Balances(date)) << seed << " " << date;
  }
}

// A fund of shares, which invests each premium and sells for each surrender on its day. The test
// keeps the units as a policy administration system would.
class UnitLinkedFund {
 public:
  UnitLinkedFund(int seed, const std::string& method) : dice_(seed) {
    const bool fee =
        method == "CURRENT_PERIOD_BOOK_YIELD" || (method == "CURRENT" && seed % 2 == 0);
    events_ = {ev::Open(), ev::Rate("2021-01-01", 0.03),
               ev::Group(fmt::format("'pool':'p','coverage_end':'2024-01-01','estimates':[{}],'"
                                     "account':{{'participation':1,'basis':'FAIR_VALUE','accrual':'"
                                     "ACTUAL'}}{}",
                                     ev::Flows("PREMIUM", "2021-01-01", "50000,40000,40000"),
                                     fee ? ",'model':'VARIABLE_FEE','asset_share':true" : ""),
                         method)};
    for (Date day(2021, 1, 1); day < Date(2023, 12, 1); day = day.PlusDays(dice_.Between(1, 70))) {
      if (!held_.empty()) Reprice(day);
      const bool surrender = held_.size() > 1 && dice_.OneIn(4);
      surrender ? Surrender(day) : Invest(day);
    }
    Reprice(Date(2024, 1, 1));
    for (int month = 3; month <= 39; month += 3 * dice_.Between(1, 4))
      events_.push_back(ev::Close(Date(2021, 1, 1).PlusMonths(month).PlusDays(-1).ToString()));
    events_.push_back(ev::Close(kAfterRunOff));
  }

  [[nodiscard]] const TextLines& events() const { return events_; }
  [[nodiscard]] double UnitsTimesPrice() const {
    double units = 0;
    for (const auto& [lot, count] : held_) units += count;
    return units * price_;
  }

 private:
  void Add(Date day, const std::string& payload) {
    events_.push_back(ev::Event(fmt::format("u{}", events_.size()), day.ToString(), payload));
  }
  void Reprice(Date day) {
    price_ = std::round(100 * price_ * dice_.Real(0.85, 1.17)) / 100;
    for (const auto& [lot, units] : held_)
      Add(day, fmt::format("'asset_priced':{{'lot':'{}','value':'{:.2f}'}}", lot, units * price_));
  }
  void Invest(Date day) {
    const int units = dice_.Between(10, 500);
    const std::string lot = day.ToString();
    held_.emplace_back(lot, units);
    Add(day, fmt::format("'premium_received':{{'group':'g','amount':'{:.2f}'}}", units * price_));
    Add(day, fmt::format("'asset_bought':{{'pool':'p','lot':'{}','classification':'FVPL','cost':'{"
                         ":.2f}','equity':{{'units':{}}}}}",
                         lot, units * price_, units));
  }
  void Surrender(Date day) {
    const auto [lot, units] = held_.back();
    held_.pop_back();
    Add(day, fmt::format("'asset_sold':{{'lot':'{}','proceeds':'{:.2f}'}}", lot, units * price_));
    Add(day, fmt::format("'benefit_paid':{{'group':'g','amount':'{0:.2f}','investment_component':'{"
                         "0:.2f}'}}",
                         units * price_));
  }

  Dice dice_;
  double price_ = 100;
  std::vector<std::pair<std::string, int>> held_;
  TextLines events_;
};

TEST(RandomFunds, AUnitLinkedPayoutIsUnitsTimesPrice) {
  for (int seed = 0; seed < Rounds(33); ++seed) {
    const UnitLinkedFund fund(seed, Fund(seed).method);
    const TestBook book(fund.events());
    ASSERT_THAT(book.Pending(), testing::IsEmpty()) << seed;
    EXPECT_NEAR(Payouts(book), fund.UnitsTimesPrice(), kCent) << seed;
  }
}

}  // namespace
}  // namespace accrete
