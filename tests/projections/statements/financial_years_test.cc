// Years and quarters of reports end by the book's financial year.
#include <gmock/gmock.h>

#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class FinancialYears : public WithStore, public testing::WithParamInterface<std::string> {
 protected:
  // A premium of 2,400 covers the two years to February 2023.
  FinancialYears() {
    Load({ev::Event("open", "2021-01-01",
                    "'book_opened':{'currency':'EUR','" + GetParam() + "_end_month':2}"),
          ev::Rate("2021-01-01", 0),
          ev::On("2021-03-01", "group_recognised",
                 "'curve':'market','model':'PREMIUM_ALLOCATION','coverage_end':'2023-02-28','"
                 "estimates':[" +
                     ev::Flows("PREMIUM", "2021-03-01", "2400") + "]"),
          ev::Premium("p", "2021-03-01", "2400"), ev::Close("2021-08-31"), ev::Close("2022-02-28"),
          ev::Close("2023-02-28")});
  }
};

TEST_P(FinancialYears, SetTheColumnsOfAReport) {
  EXPECT_THAT(Ask({"report", "--format", "csv"}),
              AllOf(HasSubstr("label,2022-02-28,2023-02-28\n"),
                    HasSubstr("Insurance revenue,1200.00,1200.00\n")));
  EXPECT_THAT(Ask({"report", "--format", "csv", "--as-of", "2022-02-28", "--period", "quarter"}),
              HasSubstr("label,2021-05-31,2021-08-31,2021-11-30,2022-02-28\n"));
  // Within one financial year it runs from close to close.
  EXPECT_THAT(Ask({"report", "--format", "csv", "--as-of", "2022-02-28"}),
              HasSubstr("label,2021-08-31,2022-02-28\n"));
}

TEST_P(FinancialYears, SetThePeriodOfTheCloseReport) {
  Output({"close-report", "--store", store, "--to", Path("close.html")});
  EXPECT_THAT(ReadFile(Path("close.html")),
              HasSubstr("The period runs from 2022-03-01 to 2023-02-28"));
}

INSTANTIATE_TEST_SUITE_P(By, FinancialYears, testing::Values("financial_year", "year_to_date"),
                         [](const auto& field) { return field.param; });

}  // namespace
}  // namespace accrete
