#include "tests/support/monthly_book.h"

#include "tests/support/events.h"

namespace accrete {

TextLines MarketOf(const std::string& month_end) {
  return {ev::Rate(month_end, 0.008), ev::Dollar(month_end, 0.925),
          ev::OfLot(month_end, "asset_priced", "'value':'981000'")};
}

TextLines CashInMonth(const std::string& month_end) {
  return {ev::Premium("p-" + month_end, month_end, "1000"),
          ev::On(month_end, "benefit_paid", "'amount':'700'")};
}

TextLines MonthOfFeeds(const std::string& month_end) {
  return Then(MarketOf(month_end), CashInMonth(month_end));
}

TextLines ToMarch() {
  const auto monthly = [](const std::string& kind, const std::string& amount) {
    std::string amounts = amount;
    for (int month = 1; month < 12; ++month) amounts += "," + amount;
    return "{'kind':'" + kind + "','start':'2021-01-31','step_months':1,'amounts':[" + amounts +
           "]}";
  };
  TextLines lines = {
      ev::Open(),
      ev::Rate("2021-01-01", 0.008),
      ev::Dollar("2021-01-01", 0.905),
      ev::Bond("FVOCI", "1000000",
               "'face':'1000000','maturity':'2031-01-01','coupon':0.008,'coupons_per_year':1"),
      ev::InDollars(
          ev::Event("usd", "2021-01-01",
                    "'asset_bought':{'pool':'own','lot':'usd','classification':'AMORTISED_COST',"
                    "'cost':'90000','bond':{'face':'100000','maturity':'2026-01-01'}}")),
      ev::Group("'coverage_end':'2021-12-31','estimates':[" + monthly("PREMIUM", "1000") + "," +
                monthly("CLAIM", "700") + "," + monthly("COVERAGE_UNITS", "1") + "]")};
  for (const char* end : {"2021-01-31", "2021-02-28", kMarch})
    lines = Then(Then(lines, MonthOfFeeds(end)), {ev::Close(end)});
  return lines;
}

TextLines IntoApril() { return Then(ToMarch(), MonthOfFeeds(kApril)); }

TextLines Then(TextLines first, const TextLines& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Found FoundIn(const google::protobuf::RepeatedPtrField<v1::Finding>& findings) {
  Found found;
  for (const v1::Finding& finding : findings)
    found.push_back(finding.check() + " " + finding.subject());
  return found;
}

Found OpenIn(const TestBook& book, const std::string& fields) {
  return FoundIn(book.Ask<v1::ListChecksRequest>("{" + fields + "}").findings());
}

}  // namespace accrete
