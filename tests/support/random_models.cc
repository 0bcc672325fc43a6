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
    Holdings();
    Accounts();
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
    Lot("fund-bond", "fund", dice_.Pick<std::string>({"AMORTISED_COST", "FVOCI", "FVPL"}));
    // It starts before its bond, so that the OCI which it matches runs off with that bond's.
    const bool held = dice_.OneIn(2);
    const auto yield = dice_.Pick<std::string>({"LEVEL_YIELD", "PROJECTED_CREDITING"});
    const std::string matching = "CURRENT_PERIOD_BOOK_YIELD";
    Recognise("linked", start_, 10,
              "'model':'VARIABLE_FEE','pool':'fund','pool_share':1,'time_value':900,'policy':{'"
              "finance_method':'" +
                  (held ? matching : yield) + "'}");
    if (dice_.OneIn(3)) {
      ChangeMethod("linked", 18, "CURRENT", "");
    } else if (dice_.OneIn(2)) {
      // Back and forth, or just once.
      ChangeMethod("linked", 12, held ? yield : matching, ",'pool_share':1");
      if (!held) ChangeMethod("linked", 30, yield, ",'pool_share':1");
    }
    // A close may come before that bond.
    for (int day = 0; day < 28; ++day)
      AddTo("linked", "underlying_items_changed", start_.PlusDays(day), "'fair_value_change':'0'");
    AddTo("linked", "premium_received", DayIn(3), "'amount':'70000'");
    AddTo("linked", "underlying_items_changed", DayIn(9),
          "'fair_value_change':'0','mitigated':'150'");
    AddTo("linked", "estimates_updated", DayIn(11), "'cause':'FINANCIAL','time_value':2500");
    Reestimate("linked", 14);
  }

  void ChangeMethod(const std::string& group, int month, const std::string& method,
                    const std::string& more) {
    AddTo(group, "finance_method_changed", DayIn(month),
          "'reason':'Chance.','finance_method':'" + method + "'" + more);
  }

  // One of each kind, in the pool "mixed". All are gone by 2026.
  void Holdings() {
    const auto of = [&](const std::string& lot, const std::string& kind, int month,
                        const std::string& fields) {
      Add(kind, DayIn(month), "'lot':'" + lot + "'," + fields);
    };
    const auto buy = [&](const std::string& lot, const std::vector<std::string>& classifications,
                         const std::string& instrument) {
      std::string classification = dice_.Pick(classifications);
      of(lot, "asset_bought", 0,
         "'pool':'mixed','classification':'" + classification + "','cost':" + Amount(90'000) + "," +
             instrument);
      return classification;
    };
    buy("shares", {"FVPL"}, "'equity':{'units':12.5}");
    buy("office", {"COST"},
        "'property':{'annual_income':5000,'useful_until':'2050-01-01','residual_value':'9000','"
        "only_rent_shared':true}");
    buy("firm", {"EQUITY_METHOD"}, "'business':{'annual_income':7000}");
    of("firm", "business_result_reported", 11, "'net_profit':" + Amount(8'000));
    for (const char* lot : {"shares", "office", "firm"}) {
      of(lot, "asset_income_received", 13, "'amount':" + Amount(4'000));
      of(lot, "asset_priced", 16, "'value':" + Amount(95'000));
      of(lot, "asset_outlook_updated", 17, "'planned_sale':'2024-06-30'");
      of(lot, "asset_sold", 21, "'units':0.25,'proceeds':" + Amount(9'000));
      of(lot, "asset_sold", 44, "'proceeds':" + Amount(70'000));
    }
    for (const std::string lot : {"floater", "loan"}) {
      const std::string flows =
          lot == "loan"
              ? "'schedule':[{'date':'2022-05-10','interest':'4000','principal':'30000'},"
                "{'date':'2025-05-10','interest':'9000','principal':'60000'}]"
              : "'maturity':'2025-08-31','coupons_per_year':4,'coupon':0.04,'floating':{'index':'"
                "market','margin':0.01}";
      if (buy(lot, {"AMORTISED_COST", "FVOCI", "FVPL"},
              "'bond':{'face':'90000','curve':'credit'," + flows + "}") != "FVPL") {
        for (const int month : {5, 19}) {
          const int stage = dice_.Between(1, 3);
          of(lot, "credit_loss_assessed", month,
             fmt::format("'stage':{},'allowance':{}", stage, Amount(5'000)));
        }
      }
      of(lot, "asset_sold", 24, "'face':'20000','proceeds':" + Amount(15'000));
      if (dice_.OneIn(2))
        of(lot, "bond_defaulted", 31, "'recoveries':[{'date':'2024-09-30','amount':'21000'}]");
    }
  }

  void Accounts() {
    for (int month = 0; month <= 40; ++month) {
      Add("index_published", start_.PlusMonths(month),
          fmt::format("'index':'stocks','level':{}", dice_.Between(90, 130)));
    }
    const std::string scenarios =
        "'scenarios':[{'probability':0.3,'returns':[0.07],'curve':'credit'},{'probability':0.7,'"
        "returns':[0.01,0.04]}]";
    const std::string decrements =
        "'decrements':{'sum_assured':400000,'mortality':[0.002,0.003],'lapses':[0.06]}";
    const auto open = [&](const std::string& group, const std::string& method,
                          const std::string& account) {
      const Date date = DayIn(2);
      Add("group_recognised", date,
          fmt::format("'group':'{}','curve':'market','asset_dependent_curve':'credit','pool':'"
                      "mixed','coverage_end':'2024-02-29','policy':{{'finance_method':'{}'}},'"
                      "estimates':[{}],'account':{{'participation':0.9,'guarantee':0.02,{}}}",
                      group, method, Series("PREMIUM", date, 3, 50'000), account));
      AddTo(group, "premium_received", DayIn(3), "'amount':'140000'");
      AddTo(group, "benefit_paid", DayIn(15), "'amount':'9000','investment_component':'7000'");
    };
    const std::string method = dice_.Pick(MethodNames());
    open("group-life", method,
         "'universal_life':{'death_benefit':'LEVEL','cost_of_insurance':[0.004],'annual_charge':0."
         "01,'maturity_bonus':0.02," +
             decrements + "}");
    AddTo("group-life", "estimates_updated", DayIn(14), "'cause':'NON_FINANCIAL'," + decrements);
    if (const std::string other = dice_.Pick(MethodNames()); other != method)
      ChangeMethod("group-life", 20, other, "");
    open("group-options", dice_.Pick(MethodNames()), scenarios);
    AddTo("group-options", "scenarios_updated", DayIn(16),
          dice_.OneIn(2) ? scenarios : "'scenarios':[]");
    open("group-index", dice_.Pick<std::string>({"SPLIT", "PROJECTED_CREDITING"}),
         "'index':'stocks','cap':0.08");
  }

  void Lot(const std::string& lot, const std::string& pool, const std::string& classification) {
    const std::string cost = Amount(400'000);
    Add("asset_bought", DayIn(0).PlusDays(1),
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
