#include <gtest/gtest.h>

#include <cmath>

#include "calculators/math/curve_building.h"
#include "calculators/math/day_count.h"
#include "calculators/math/elementary.h"
#include "calculators/math/spread.h"

namespace accrete {
namespace {

TEST(DayCount, GivesTheYearsBetweenTwoDates) {
  using enum DayCount;
  struct Case {
    DayCount day_count;
    Date from;
    Date to;
    double years;
  };
  for (const auto& [day_count, from, to, years] : {
           Case{kMonths, {2021, 12, 31}, {2022, 1, 1}, 0},
           Case{kMonths, {2021, 1, 31}, {2021, 2, 28}, 1.0 / 12},
           Case{kMonths, {2021, 1, 1}, {2021, 1, 16}, 0.5 / 12},
           Case{kMonths, {1999, 6, 30}, {2001, 7, 1}, 2},
           Case{kAct365Fixed, {2024, 1, 1}, {2025, 1, 1}, 366.0 / 365},
           Case{kActAct, {2024, 1, 1}, {2025, 1, 1}, 1},
           Case{kActAct, {2003, 11, 1}, {2004, 5, 1}, 61.0 / 365 + 121.0 / 366},
       }) {
    EXPECT_NEAR(Years(day_count, to) - Years(day_count, from), years, 1e-13) << to.ToString();
  }
}

TEST(Elementary, AgreesWithTheCLibraryToTheLastPlaces) {
  for (const double x : {1e-9, 0.03, 0.5, 1.0, 7.25, 300.0}) {
    EXPECT_DOUBLE_EQ(Exp(-x), std::exp(-x));
    EXPECT_DOUBLE_EQ(Log(x), std::log(x));
  }
}

TEST(Curve, IsLogLinearAndContinuesItsLastForwardRate) {
  const std::vector<SpotRate> rates = {{1, 0.02}, {3, 0.04}};
  const Curve curve = Curve::FromSpotRates(10, rates);
  const double one = 1 / 1.02;
  const double three = 1 / std::pow(1.04, 3);
  EXPECT_NEAR(curve.Factor(10, 10.5), std::sqrt(one), 1e-14);
  EXPECT_NEAR(curve.Factor(10, 12), std::sqrt(one * three), 1e-14);
  EXPECT_NEAR(curve.Factor(10, 15), three * three / one, 1e-14);
  // Kept for a year, it earns its forward rates.
  EXPECT_NEAR(curve.Factor(11, 13), three / one, 1e-14);
}

TEST(Curve, IsFlatWithOnePointAndTakesNegativeRates) {
  const std::vector<SpotRate> rates = {{5, -0.01}};
  EXPECT_NEAR(Curve::FromSpotRates(0, rates).Factor(0, 40), std::pow(0.99, -40), 1e-12);
}

TEST(SolveSpread, FindsTheRootOfAQuadratic) {
  // 60v + 60v^2 = 100.
  const Flows flows = {{{}, 1, 60}, {{}, 2, 60}};
  const double v = (std::sqrt(1 + 4 * 100.0 / 60) - 1) / 2;
  EXPECT_NEAR(SolveSpread(Curve(), 0, flows, 100).value(), -std::log(v), 1e-14);
}

TEST(SolveSpread, ReachesExtremeRatesOfEitherSign) {
  for (const double term : {1.0 / 365, 1.0, 120.0}) {
    for (const double value : {1e-6, 0.5, 1.0, 3.0, 1e6}) {
      const Flows flows = {{{}, term, 1}};
      EXPECT_NEAR(SolveSpread(Curve(), 0, flows, value).value() * term, -std::log(value), 1e-12);
    }
  }
}

TEST(SolveSpread, SaysWhenThereIsNoRoot) {
  const Flows flows = {{{}, 0, 50}, {{}, 1, 60}};
  EXPECT_FALSE(SolveSpread(Curve(), 0, flows, 40));
  EXPECT_FALSE(SolveSpread(Curve(), 1, std::span(flows).last(1), 60));
}

TEST(QuotedCurves, ContinuousRatesAreCompoundedAnnually) {
  EXPECT_NEAR(FromContinuous(std::vector<SpotRate>{{10, 0.0495453}})[0].rate, 0.0507932, 1e-7);
}

// By hand: 1 / 1.02 = 0.980392, and (1 - 0.04 * 0.980392) / 1.04 = 0.923831, or 4.040808% a year.
TEST(QuotedCurves, ParYieldsGiveTheCurveOnWhichEachBondIsWorthItsFace) {
  EXPECT_NEAR(FromParYields(std::vector<SpotRate>{{1, 0.02}, {2, 0.04}}, 1)[1].rate, 0.04040808,
              1e-8);

  const std::vector<SpotRate> yields = {{1.0 / 12, 0.05}, {0.5, 0.052}, {1, 0.047},
                                        {2, 0.042},       {10, 0.039},  {30, 0.043}};
  const Curve curve = Curve::FromSpotRates(0, FromParYields(yields, 2));
  EXPECT_NEAR(curve.Factor(0, 1.0 / 12), 1 / (1 + 0.05 / 12), 1e-12);
  for (const auto& [years, yield] : std::span(yields).subspan(1)) {
    double price = curve.Factor(0, years);
    for (int coupon = 1; coupon <= 2 * years; ++coupon)
      price += yield / 2 * curve.Factor(0, coupon / 2.0);
    EXPECT_NEAR(price, 1, 1e-12) << years;
  }
  EXPECT_THROW(FromParYields(std::vector<SpotRate>{{1, 0.01}, {30, 0.9}}, 2), BadInput);
}

}  // namespace
}  // namespace accrete
