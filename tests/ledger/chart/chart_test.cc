#include <gmock/gmock.h>

#include <set>

#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "ledger/chart/steps.h"

namespace accrete {
namespace {

TEST(Chart, ListsEachAccountOnceAndAfterItsParent) {
  std::set<std::string_view> listed;
  for (const auto& [path, holds] : chart::AllAccounts()) {
    const size_t colon = path.rfind(':');
    EXPECT_TRUE(colon == std::string_view::npos || listed.contains(path.substr(0, colon))) << path;
    EXPECT_TRUE(listed.insert(path).second) << path;
  }
  EXPECT_TRUE(listed.contains("liability:lrc:csm"));
}

TEST(Chart, FindsEachStepByItsName) {
  for (const StepInfo* step : AllSteps()) EXPECT_EQ(FindStep(Step(step->name)), step) << step->name;
  EXPECT_EQ(FindStep(Step("csm_release")), &steps::kCsmRelease);
  EXPECT_EQ(FindStep(Step("of_a_later_version")), nullptr);
}

TEST(Chart, MapsTheAccountsOfReinsuranceHeldBothWays) {
  for (const auto& [issued, held] : std::vector<std::pair<std::string, std::string>>{
           {"liability:lrc:csm", "asset:reinsurance:lrc:csm"},
           {"liability:lic:payable", "asset:reinsurance:lic:payable"},
           {"pnl:revenue:csm_release", "pnl:reinsurance:premiums:csm_release"},
           {"pnl:service_expense:claims", "pnl:reinsurance:recoveries:claims"},
           {"pnl:finance:csm", "pnl:finance:reinsurance:csm"},
           {"oci:insurance", "oci:insurance:reinsurance"}}) {
    EXPECT_EQ(chart::HeldAccount(issued), held);
    EXPECT_EQ(chart::IssuedAccount(held), issued);
    EXPECT_EQ(chart::IssuedAccount(issued), std::nullopt);
  }
  EXPECT_EQ(chart::HeldAccount("asset:cash"), "asset:cash");
}

TEST(Chart, SpellsFiguresAsReleasedStoresHaveThem) {
  using figures::Claims;
  using figures::NewBusiness;
  EXPECT_EQ(NewBusiness{NewBusiness::Part::kInflows}.Name(), "new:issued:inflows");
  EXPECT_EQ((NewBusiness{NewBusiness::Part::kCsm, true, true}.Name()), "new:acquired_onerous:csm");
  EXPECT_EQ(figures::CsmRelease(10), "csm_release:10");
  EXPECT_EQ((Claims{2021, Claims::Part::kDiscounted}.Name()), "claims:2021:discounted");
  const Claims read = Claims::Named("claims:1999:risk_adjustment").value();
  EXPECT_EQ(read.year, 1999);
  EXPECT_EQ(read.part, Claims::Part::kRiskAdjustment);
  EXPECT_FALSE(Claims::Named("csm_release:1"));
}

}  // namespace
}  // namespace accrete
