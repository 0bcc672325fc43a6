// A step without a row would show as "Manual entries".
#include <gmock/gmock.h>

#include <set>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "projections/statements/disclosures.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

// Any other step must have a row.
const std::set<std::string> kNeverOnContracts = {"purchase",
                                                 "coupon",
                                                 "redemption",
                                                 "effective_interest",
                                                 "fair_value",
                                                 "sale",
                                                 "recycling",
                                                 "credit_loss",
                                                 "interest_not_earned",
                                                 "write_off",
                                                 "recovery",
                                                 "investment_income",
                                                 "depreciation",
                                                 "share_of_profit",
                                                 "acquisition_prepaid",
                                                 "acquisition_impaired",
                                                 "acquisition_recovery",
                                                 "past_service_premium",
                                                 "oci_run_off"};

bool ShowsAsManual(const StepInfo& step, Statement (*draw)(const DisclosureInputs&, bool)) {
  DisclosureInputs period(Overlay(), BookId("b"), 0, {}, Movements(MovementsByKey()),
                          Date(2021, 1, 1), Date(2021, 12, 31), {});
  period.portfolios[{}] = {};
  period.cells.push_back({.account = std::string(chart::kCashFlows),
                          .step = Step(step.name),
                          .portfolio = Portfolio(),
                          .movement = Money(1)});
  const Statement statement = draw(period, false);
  return !std::ranges::find(statement.lines, "other", &Statement::Line::key)->amounts.back().zero();
}

TEST(RollForwards, HaveARowForEveryStepThatPostsToTheContracts) {
  for (const StepInfo* step : AllSteps()) {
    if (kNeverOnContracts.contains(std::string(step->name))) continue;
    const bool manual = step == &steps::kManual;
    EXPECT_EQ(ShowsAsManual(*step, RollForwardByCoverage), manual) << step->name;
    // Groups under the premium allocation approach have no components.
    if (step == &steps::kAllocation || step == &steps::kAmortisation) continue;
    EXPECT_EQ(ShowsAsManual(*step, RollForwardByComponent), manual) << step->name;
  }
}

TEST(RollForwards, NeedNoneForTheOtherStepsAndEveryAccountIsInTheChart) {
  for (int seed = 0; seed < Rounds(20); ++seed) {
    const TestBook book(seed % 2 == 0 ? RandomBook({.seed = seed, .with_every_model = true})
                                      : RandomInsurer({.seed = seed, .with_currencies = true}));
    for (const v1::JournalEntry& entry : book.Journal()) {
      for (const auto& posting : entry.postings()) {
        const std::string account =
            chart::IssuedAccount(posting.account()).value_or(posting.account());
        ASSERT_FALSE(IsWithin(account, chart::kLiabilities) &&
                     kNeverOnContracts.contains(entry.step()))
            << entry.step();
        ASSERT_EQ(std::ranges::count(chart::AllAccounts(), account, &chart::AccountInfo::path), 1)
            << account;
      }
    }
  }
}

}  // namespace
}  // namespace accrete
