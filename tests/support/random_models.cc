// The groups of a random book that go beyond the plain general model.
#include <fmt/format.h>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

class ModelAuthor {
 public:
  ModelAuthor(Dice& dice, TextLines& lines) : dice_(dice), lines_(lines) {}

  void Write() {
    for (const int month : {0, 7, 19, 33, 50}) {
      Add("exchange_rate_published", start_.PlusMonths(month),
          fmt::format("'currency':'JPY','rate':{}", dice_.Real(0.006, 0.01)));
    }
    Issued("term", "", dice_.OneIn(2));
    Issued("yen", "JPY", false);
    Held("treaty", "term", "");
    Held("yen-treaty", "yen", "JPY");
    Allocated();
    VariableFee();
    currency_ = "JPY";
    Lot("yen-bond", "abroad", dice_.Pick<std::string>({"AMORTISED_COST", "FVOCI", "FVPL"}));
  }

 private:
  void Add(const std::string& kind, Date date, const std::string& fields) {
    lines_.push_back(
        ev::Event(fmt::format("e{}", lines_.size()), date.ToString(),
                  fmt::format("'currency':'{}','{}':{{{}}}", currency_, kind, fields)));
  }
  void AddTo(const std::string& group, const std::string& kind, Date date,
             const std::string& fields) {
    Add(kind, date, "'group':'" + group + "'," + fields);
  }
  // Days in different months, so that no two events tie.
  Date DayIn(int month) { return start_.PlusMonths(month).PlusDays(dice_.Between(0, 27)); }
  std::string Amount(int around) {
    return fmt::format("'{}'", dice_.Between(around * 9 / 10, around * 11 / 10));
  }

  std::string Series(const std::string& kind, Date start, int count, double around) {
    std::vector<double> amounts(static_cast<size_t>(count));
    for (double& amount : amounts) amount = around * dice_.Real(0.9, 1.1);
    return fmt::format("{{'kind':'{}','start':'{}','step_months':6,'amounts':[{}]}}", kind,
                       start.ToString(), fmt::join(amounts, ","));
  }
  std::string Estimates(Date start, int count, double size) {
    std::vector<std::string> all = {Series("PREMIUM", start, count, size)};
    all.push_back(Series("CLAIM", start.PlusMonths(6), count, size * dice_.Real(0.6, 1.3)));
    all.push_back(Series("RISK_ADJUSTMENT", start.PlusMonths(6), count, size / 20));
    all.push_back(Series("COVERAGE_UNITS", start.PlusMonths(6), count, 10));
    return fmt::format("'coverage_end':'{}','estimates':[{}]",
                       start.PlusMonths(6 * count).ToString(), fmt::join(all, ","));
  }
  void Recognise(const std::string& group, Date date, int count, const std::string& fields) {
    const std::string estimates = Estimates(date, count, 50'000);
    AddTo(group, "group_recognised", date,
          "'portfolio':'" + group + "','curve':'market'," + estimates + "," + fields);
  }
  std::string Policy(const std::string& more = "") {
    const auto method = dice_.Pick<std::string>({"CURRENT", "LOCKED_IN", "LEVEL_YIELD"});
    return fmt::format("'policy':{{'finance_method':'{}','discount_risk_adjustment':{}{}}}", method,
                       dice_.OneIn(2), more);
  }
  void Reestimate(const std::string& group, int month, const std::string& kind = "CLAIM") {
    const auto cause = dice_.Pick<std::string>({"FINANCIAL", "NON_FINANCIAL", "NON_FINANCIAL"});
    const Date date = DayIn(month);
    const std::string series =
        Series(kind, date, 3, kind == "CLAIM" ? dice_.Between(1'000, 90'000) : 500);
    AddTo(group, "estimates_updated", date, "'cause':'" + cause + "','estimates':[" + series + "]");
  }

  // Two estimates of one accident year, and payments that end by exceeding what is left.
  void Claims(const std::string& group, const std::string& payment) {
    for (const int month : {8, 20}) {
      const Date date = start_.PlusMonths(month);
      const std::string series = Series("CLAIM", date.PlusMonths(3), 4, 5'000);
      AddTo(group, "claims_estimated", date,
            "'accident_year':2021,'risk_adjustment':900,'payments':[" + series + "]");
      const Date paid = DayIn(month + 5);
      AddTo(group, payment, paid, "'accident_year':2021,'amount':" + Amount(6'000));
    }
    AddTo(group, payment, start_.PlusMonths(45), "'accident_year':2021,'amount':'25000'");
  }

  void Issued(const std::string& group, const std::string& currency, bool billed) {
    currency_ = currency;
    if (currency.empty()) {
      AddTo(group, "acquisition_prepaid", start_, "'amount':'3000'");
      AddTo(group, "acquisition_impaired", start_.PlusDays(1), "'amount':'400'");
    }
    const std::string policy =
        Policy(fmt::format(",'premium_variance_to_revenue':0.25,'premiums_billed':{0},'investment_"
                           "components_billed':{0}",
                           billed));
    Recognise(group, DayIn(1), 6,
              policy + ",'time_value':700" +
                  (dice_.OneIn(2) ? ",'acquired':{'kind':'TRANSFER','consideration':'9000'}" : ""));
    for (const int month : {3, 9}) {
      const Date date = DayIn(month);
      AddTo(group, "contracts_added", date, Estimates(date, 5, 20'000));
    }
    for (const int month : {2, 8, 14, 26}) {
      const std::string amount = "'amount':" + Amount(60'000);
      const Date due = DayIn(month);
      if (billed) AddTo(group, "amount_due", due, "'kind':'PREMIUM'," + amount);
      AddTo(group, "premium_received", due.PlusDays(dice_.Between(-40, 90)),
            amount + ",'due':'" + due.ToString() + "'");
    }
    AddTo(group, "premium_received", DayIn(17), "'amount':'300','past_service':true");
    if (billed)
      AddTo(group, "amount_due", DayIn(10), "'kind':'INVESTMENT_COMPONENT','amount':'2000'");
    AddTo(group, "benefit_paid", DayIn(13), "'amount':'30000','investment_component':'2000'");
    for (const int month : {6, 16}) Reestimate(group, month);
    const std::string how = dice_.OneIn(2) ? "'reason':'EXTINGUISHED'"
                                           : "'reason':'TRANSFERRED','consideration':'8000'";
    const double share = dice_.OneIn(4) ? 1 : 0.3;
    AddTo(group, "contracts_derecognised", DayIn(22), fmt::format("{},'share':{}", how, share));
    Claims(group, "benefit_paid");
  }

  void Held(const std::string& group, const std::string& ceded, const std::string& currency) {
    currency_ = currency;
    const bool allocated = dice_.OneIn(4);
    const std::string model = allocated ? "'model':'PREMIUM_ALLOCATION'" : Policy();
    Recognise(group, DayIn(dice_.Between(0, 2)), 7,
              model + ",'reinsurance':{'cessions':[{'group':'" + ceded + "','share':0.3}]}");
    AddTo(group, "reinsurance_premium_paid", DayIn(3), "'amount':'99000'");
    AddTo(group, "recovery_received", DayIn(15), "'amount':'21000'");
    Reestimate(group, 16);
    if (!allocated) Reestimate(group, 18, "NON_PERFORMANCE");
    Claims(group, "recovery_received");
  }

  void Allocated() {
    currency_ = "";
    const auto method = dice_.Pick<std::string>({"CURRENT", "LOCKED_IN"});
    const bool expensed = dice_.OneIn(2);
    const std::string policy = fmt::format(
        "'policy':{{'finance_method':'{}','expense_acquisition_costs':{},'undiscounted_claims':{}}"
        "}",
        method, expensed, dice_.OneIn(3));
    Recognise("motor", DayIn(0), 2, "'model':'PREMIUM_ALLOCATION'," + policy);
    const Date joined = DayIn(4);
    AddTo("motor", "contracts_added", joined, Estimates(joined, 2, 30'000));
    AddTo("motor", "premium_received", DayIn(1), "'amount':'90000'");
    AddTo("motor", "expense_paid", DayIn(2), "'kind':'ACQUISITION','amount':'4000'");
    Reestimate("motor", 7);
    Claims("motor", "benefit_paid");
  }

  void VariableFee() {
    Lot("fund-bond", "fund", "FVPL");
    Recognise("linked", DayIn(2), 6,
              "'model':'VARIABLE_FEE','pool':'fund','pool_share':0.8,'time_value':900");
    AddTo("linked", "premium_received", DayIn(3), "'amount':'70000'");
    AddTo("linked", "underlying_items_changed", DayIn(9),
          "'fair_value_change':'0','mitigated':'150'");
    AddTo("linked", "estimates_updated", DayIn(11), "'cause':'FINANCIAL','time_value':2500");
    Reestimate("linked", 14);
  }

  void Lot(const std::string& lot, const std::string& pool, const std::string& classification) {
    const std::string cost = Amount(400'000);
    Add("asset_bought", DayIn(0),
        fmt::format(
            "'pool':'{}','lot':'{}','classification':'{}','cost':{},'bond':{{'face':'400000',"
            "'maturity':'2025-03-15','curve':'credit','coupon':0.03,'coupons_per_year':2}}",
            pool, lot, classification, cost));
    Add("asset_sold", DayIn(15), "'lot':'" + lot + "','face':'150000','proceeds':'149000'");
  }

  Dice& dice_;
  TextLines& lines_;
  const Date start_{2021, 1, 1};
  std::string currency_;
};

}  // namespace

void AddEveryModel(Dice& dice, TextLines& lines) { ModelAuthor(dice, lines).Write(); }

}  // namespace accrete
