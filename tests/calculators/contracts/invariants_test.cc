#include "calculators/contracts/invariants.h"

#include <gmock/gmock.h>

#include <stdexcept>

namespace accrete {
namespace {

class EmptyMarket final : public Market {
 public:
  EmptyMarket() : Market(DayCount::kMonths) {}

  [[nodiscard]] const Publication* Latest(const CurveId&, Date) const override { return nullptr; }
  [[nodiscard]] std::optional<Date> NextPublication(const CurveId&, Date) const override {
    return {};
  }
  [[nodiscard]] std::optional<ExchangeRate> LatestRate(const std::string&, Date) const override {
    return {};
  }
  [[nodiscard]] std::optional<IndexLevel> LatestLevel(const IndexId&, Date) const override {
    return {};
  }
};

class GroupInvariants : public testing::Test {
 protected:
  // Why the check fails, or "".
  [[nodiscard]] std::string Fault() const {
    try {
      invariants.Check();
      return "";
    } catch (const std::logic_error& fault) {
      return fault.what();
    }
  }

  Dated<Recognition> terms{{.group = GroupId("g")}};
  GroupEvents events;
  EmptyMarket market;
  Group group{terms, events, {}, market};
  GroupState state;
  Outcome outcome;
  GroupJournal journal{group, {Date(2021, 12, 31)}, state, outcome, {nullptr, {}}};
  Invariants invariants{journal};
};

TEST_F(GroupInvariants, CatchABalanceThatMovesWithoutItsEntry) {
  for (const auto& [balance, account] :
       {std::pair(&GroupState::csm, chart::kCsm),
        std::pair(&GroupState::risk_adjustment, chart::kRiskAdjustment),
        std::pair(&GroupState::loss_component, chart::kLossComponent),
        std::pair(&GroupState::blended, chart::kOciInsurance)}) {
    const Money change = (state.*balance).MoveTo(100);
    EXPECT_THAT(Fault(), testing::StartsWith("group g on 2021-12-31: " + std::string(account) +
                                             " is measured at -100"));
    journal.Post(steps::kRecognition, chart::kCashFlows, account, change);
    EXPECT_EQ(Fault(), "");
    journal.Post(steps::kRecognition, chart::kCashFlows, account, (state.*balance).MoveTo(0));
  }
}

TEST_F(GroupInvariants, CatchAnEntryThatMovesNoBalance) {
  journal.Post(steps::kCsmRelease, chart::kCsm, chart::kRevenueCsm, Money(1));
  EXPECT_THAT(Fault(), testing::HasSubstr("its entries come to 1"));
}

TEST_F(GroupInvariants, AllowACsmBesideALossComponentOnlyForReinsuranceHeld) {
  journal.Post(steps::kRecognition, chart::kCashFlows, chart::kCsm, state.csm.MoveTo(5));
  journal.Post(steps::kRecognition, journal.MoveLossTo(7));
  EXPECT_THAT(Fault(), testing::HasSubstr("both a CSM and a loss component"));
  terms.cessions.emplace();
  EXPECT_EQ(Fault(), "");
}

}  // namespace
}  // namespace accrete
