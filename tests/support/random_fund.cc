#include "tests/support/random_fund.h"

#include <fmt/format.h>

#include <functional>
#include <utility>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

// Draws are made in statements of their own or in braces, whose order the language fixes.
class FundAuthor {
 public:
  explicit FundAuthor(const FundRecipe& recipe)
      : recipe_(recipe), dice_(recipe.seed), matches_income_(recipe.method == kMatching) {}

  TextLines Write() && {
    const auto day_count = dice_.Pick<std::string>({"MONTHS", "MONTHS", "ACT_365F", "ACT_ACT"});
    Add("book_opened", start_, "'currency':'EUR','day_count':'" + day_count + "'");
    double rate = dice_.Real(0.01, 0.05);
    for (int month = 0; month < 70; month += 5) {
      Add("curve_published", month == 0 ? start_ : DayIn(month),
          fmt::format("'curve':'market','points':[{{'years':1,'rate':{}}},{{'years':6,'rate':{}}}]",
                      rate, rate + 0.005));
      rate += dice_.Real(-0.01, 0.01);
    }
    AddHoldings();
    AddCohort("old", start_, 16);
    if (dice_.OneIn(2) && !matches_income_) AddCohort("new", DayIn(15), 12);
    const int step = recipe_.months_between_closes;
    for (int month = step; month <= 84; month += step)
      Add("period_closed", start_.PlusMonths(month).PlusDays(-1), "");
    return std::move(lines_);
  }

 private:
  static constexpr const char* kMatching = "CURRENT_PERIOD_BOOK_YIELD";
  // Of a premium.
  static constexpr double kSize = 40'000;

  void Add(const std::string& kind, Date date, const std::string& fields) {
    lines_.push_back(ev::Event(fmt::format("e{}", lines_.size()), date.ToString(),
                               fmt::format("'{}':{{{}}}", kind, fields)));
  }
  void AddToGroup(const std::string& kind, Date date, const std::string& fields) {
    for (int part = 1; part <= recipe_.parts; ++part)
      Add(kind, date, fmt::format("'group':'{}{}',{}", cohort_, part, fields));
  }
  // Often a month's first or last day, where the rules have their edges.
  Date DayIn(int month) {
    const Date first = start_.PlusMonths(month);
    if (dice_.OneIn(3)) return dice_.OneIn(2) ? first : first.EndOfMonth();
    return first.PlusDays(dice_.Between(1, 26));
  }
  int Around(double amount) { return static_cast<int>(amount * dice_.Real(0.9, 1.1)); }
  // One group's part of a whole amount.
  [[nodiscard]] std::string Part(int amount) const {
    return fmt::format("{:.2f}", static_cast<double>(amount) / recipe_.parts);
  }

  // Under the method that matches the items' income, OCI ends only with theirs.
  [[nodiscard]] Date Maturity(Date wanted) const {
    return matches_income_ ? std::min(wanted, Date(2024, 11, 30)) : wanted;
  }

  void BuyBond(const std::string& lot, Date date, const std::string& classification, int cost,
               int face, Date maturity) {
    Add("asset_bought", date,
        fmt::format("'pool':'fund','lot':'{}','classification':'{}','cost':'{}','bond':{{'face':'{}"
                    "','maturity':'{}','curve':'market','coupon':0.04,'coupons_per_year':2}}",
                    lot, classification, cost, face, Maturity(maturity).ToString()));
  }
  std::string Classification() {
    return dice_.Pick<std::string>({"AMORTISED_COST", "FVOCI", "FVOCI", "FVPL"});
  }

  void AddChurnedBond() {
    const std::string classification = Classification();
    const Date maturity(2024, 10, 31);
    const Date day = Date::Parse(kChurnedOn);
    const int price = Around(20'000);
    BuyBond("churned", start_, classification, 20'000, 20'000, maturity);
    Add("asset_priced", day, fmt::format("'lot':'churned','value':'{}'", price));
    if (!recipe_.churns) return;
    Add("asset_sold", day, fmt::format("'lot':'churned','proceeds':'{}'", price));
    BuyBond("bought-back", day, classification, price, 20'000, maturity);
  }

  void AddHoldings() {
    AddChurnedBond();
    for (int month = 0; month < 36; month += 3) {
      const std::string lot = fmt::format("lot{}", month);
      const Date date = month == 0 ? start_ : DayIn(month);
      const int size = Around(month == 0 ? 0.45 * kSize : 0.85 * kSize);
      const auto of_lot = [&](const std::string& kind, int later, const std::string& fields) {
        Add(kind, DayIn(month + later), fmt::format("'lot':'{}',{}", lot, fields));
      };
      if (dice_.OneIn(4)) {
        Add("asset_bought", date,
            fmt::format("'pool':'fund','lot':'{}','classification':'FVPL','cost':'{}','equity':{{'"
                        "units':100}}",
                        lot, size));
        of_lot("asset_priced", 2, fmt::format("'value':'{}'", Around(size)));
        of_lot("asset_income_received", 4, fmt::format("'amount':'{}'", Around(size / 40.0)));
        of_lot("asset_priced", 7, fmt::format("'value':'{}'", Around(1.05 * size)));
        of_lot("asset_sold", 11, fmt::format("'proceeds':'{}'", Around(1.1 * size)));
        continue;
      }
      const std::string classification = Classification();
      const int cost = static_cast<int>(size * dice_.Real(0.97, 1.03));
      BuyBond(lot, date, classification, cost, size, DayIn(month + dice_.Between(20, 44)));
      if (dice_.OneIn(3)) of_lot("asset_priced", 3, fmt::format("'value':'{}'", Around(size)));
      if (dice_.OneIn(2))
        of_lot("asset_sold", 9,
               fmt::format("'face':'{}','proceeds':'{}'", size / 2, Around(size / 2.0)));
    }
    const auto move = [&](int month, double amount) {
      const int moved = Around(amount);
      Add("pool_cash_moved", DayIn(month), fmt::format("'pool':'fund','amount':'{}'", moved));
    };
    if (dice_.OneIn(2)) move(4, 0.5 * kSize);
    if (dice_.OneIn(2)) move(26, -0.2 * kSize);
    if (dice_.OneIn(3)) {
      const auto term = dice_.Pick<double>({0.5, 2, 5});
      Add("pool_strategy_set", DayIn(8),
          fmt::format("'pool':'fund','term_years':{},'spread':0.004", term));
    }
  }

  std::string Series(const std::string& kind, Date start, int count, double around,
                     const std::string& more = "") {
    std::vector<std::string> amounts(static_cast<size_t>(count));
    for (std::string& amount : amounts) amount = Part(Around(around));
    return fmt::format("{{'kind':'{}','start':'{}','step_months':3,'amounts':[{}]{}}}", kind,
                       start.ToString(), fmt::join(amounts, ","), more);
  }

  std::string Estimates(Date start, int quarters, double size) {
    const Date first = start.PlusMonths(3);
    const std::string scaled = life_ ? ",'before_decrements':true" : "";
    const std::vector<std::string> all = {
        Series("PREMIUM", start, quarters, size, scaled),
        Series("INVESTMENT_COMPONENT", first, quarters - 1, size / 10),
        Series("CLAIM", first, quarters, size / 200),
        Series("EXPENSE", first, quarters, size / 400, scaled),
        Series("RISK_ADJUSTMENT", first, quarters, size / 1000),
        Series("COVERAGE_UNITS", first, quarters, size / 10)};
    return fmt::format("{}", fmt::join(all, ","));
  }

  std::string Account() {
    const std::vector<std::string> terms = {
        fmt::format("'participation':{},'spread':0.003", dice_.Real(0.75, 0.95)),
        dice_.Pick<std::string>(
            {"'basis':'AMORTISED_COST'", "'basis':'BOOK'", "'basis':'FAIR_VALUE'"}),
        dice_.OneIn(3) ? "'accrual':'ACTUAL'" : "'accrual':'YEARLY'",
        dice_.Pick<std::string>({"'guarantee':0", "'guarantee':0.015,'cap':0.05", "'index':''"}),
        dice_.OneIn(2) ? "'claims_participation':0.8,'expense_participation':0.5,'loan_rate':0.06"
                       : "'loan_rate':0.05"};
    std::string account = fmt::format("{}", fmt::join(terms, ","));
    if (!life_) return account;
    return account +
           fmt::format(
               ",'universal_life':{{'death_benefit':'{}','decrements':{{'sum_assured':{},'"
               "mortality':[0.002],'lapses':[0.04,0.06],'paid_up':[0.03]}},'cost_of_"
               "insurance':[0.003],'premium_charge':0.02,'annual_fee':{},'surrender_"
               "charges':[0.04,0.02]}}",
               dice_.OneIn(2) ? "LEVEL" : "INCREASING", Part(900'000), Part(400));
  }

  // The model, the method and the share of the pool.
  std::string Treatment(bool& states_share) {
    const bool variable_fee = dice_.OneIn(2);
    const int sharing = dice_.Between(0, 2);
    std::string method = dice_.Pick(MethodNames());
    if (!recipe_.method.empty()) method = recipe_.method;
    const bool fee =
        method == kMatching || (variable_fee && (method == "CURRENT" || method == "LEVEL_YIELD" ||
                                                 method == "PROJECTED_CREDITING"));
    const bool shares = fee || (method.starts_with("MIRRORING") && sharing > 0);
    states_share = shares && (sharing != 2 || matches_income_);
    std::string fields = fmt::format(
        "'model':'{}','policy':{{'finance_method':'{}','annual_cohort_exemption':true}}",
        fee ? "VARIABLE_FEE" : "GENERAL", method);
    if (states_share) return fields + fmt::format(",'pool_share':{}", 0.5 / recipe_.parts);
    return shares ? fields + ",'asset_share':true" : fields;
  }

  void AddCohort(const std::string& name, Date start, int quarters) {
    cohort_ = name;
    life_ = dice_.OneIn(4);
    const int month = start == start_ ? 0 : 15;
    const Date end = start.PlusMonths(3 * quarters);
    bool states_share = false;
    const std::vector<std::string> terms = {
        Treatment(states_share), "'account':{" + Account() + "}",
        "'estimates':[" + Estimates(start, quarters, kSize) + "," +
            Series("SHARED", start.PlusMonths(12), 4, month == 0 ? 100 : -60) + "]"};
    AddToGroup(
        "group_recognised", start,
        fmt::format("'portfolio':'savings','curve':'market','pool':'fund','coverage_end':'{}',{}",
                    end.ToString(), fmt::join(terms, ",")));
    const Date changed = DayIn(month + 20);
    if (states_share && !matches_income_)
      AddToGroup("pool_share_changed", changed,
                 fmt::format("'pool_share':{}", 0.4 / recipe_.parts));
    AddCash(start, month, quarters);
    AddChanges(month, end);
  }

  void Pay(const std::string& kind, int month, const std::function<std::string(int)>& fields,
           double around) {
    const int amount = Around(around);
    AddToGroup(kind, DayIn(month), fields(amount));
  }

  void AddCash(Date start, int month, int quarters) {
    const auto plain = [&](int amount) { return "'amount':'" + Part(amount) + "'"; };
    const auto deposit = [&](int amount) {
      return plain(amount) + ",'investment_component':'" + Part(amount) + "'";
    };
    AddToGroup("premium_received", start, plain(Around(kSize)));
    // In some funds an early surrender takes more than the account holds.
    const double large = recipe_.seed % 5 == 4 ? 3 * kSize : kSize / 2;
    for (int quarter = 1; quarter < quarters; ++quarter) {
      const int first = month + 3 * quarter;
      if (!dice_.OneIn(8)) Pay("premium_received", first, plain, kSize);
      const std::string cover = life_ && dice_.OneIn(3) ? ",'sum_assured':'0'" : "";
      Pay(
          "benefit_paid", first + 1,
          [&](int amount) {
            return deposit(amount) + ",'surrender_charge':'" + Part(amount / 50) + "'" + cover;
          },
          dice_.OneIn(6) ? large : kSize / 12);
      if (dice_.OneIn(2)) Pay("benefit_paid", first, plain, kSize / 150);
      Pay(
          "expense_paid", first,
          [&](int amount) { return plain(amount) + ",'kind':'MAINTENANCE'"; }, kSize / 450);
    }
    const auto loan = [&](int amount) { return deposit(amount) + ",'loan':true"; };
    if (dice_.OneIn(2)) {
      Pay("benefit_paid", month + 10, loan, kSize / 4);
      Pay("benefit_paid", month + 25, loan, -kSize / 10);
    }
  }

  void AddChanges(int month, Date end) {
    if (dice_.OneIn(2)) {
      const Date date = DayIn(month + 14);
      const std::string estimates = Estimates(date, 6, kSize / 4);
      AddToGroup("contracts_added", date,
                 fmt::format("'coverage_end':'{}','estimates':[{}]{}", end.ToString(), estimates,
                             life_ ? ",'sum_assured':" + Part(200'000) : ""));
    }
    if (dice_.OneIn(2)) {
      const Date date = DayIn(month + 18);
      AddToGroup("estimates_updated", date,
                 "'cause':'NON_FINANCIAL','estimates':[" + Series("PREMIUM", date, 5, kSize) + "]");
    }
    if (dice_.OneIn(2))
      AddToGroup("account_terms_changed", DayIn(month + 16),
                 "'participation':0.85,'spread':0.001,'guarantee':0.005,'cap':0.06");
    if (dice_.OneIn(2)) {
      const Date from = DayIn(month + dice_.Between(5, 25));
      AddToGroup("crediting_declared", DayIn(month + 27),
                 fmt::format("'rates':[{{'from':'{}','until':'{}','rate':0.03}}]", from.ToString(),
                             from.PlusMonths(7).ToString()));
    }
    if (dice_.OneIn(3)) {
      const std::string how = dice_.OneIn(2)
                                  ? "'reason':'EXTINGUISHED'"
                                  : "'reason':'TRANSFERRED','consideration':'" + Part(30'000) + "'";
      AddToGroup("contracts_derecognised", DayIn(month + 29), how + ",'share':0.1");
    }
  }

  const FundRecipe& recipe_;
  Dice dice_;
  bool matches_income_;
  const Date start_{2021, 1, 1};
  TextLines lines_;
  // The cohort that is being written.
  std::string cohort_;
  bool life_ = false;
};

}  // namespace

TextLines RandomFund(const FundRecipe& recipe) { return FundAuthor(recipe).Write(); }

}  // namespace accrete
