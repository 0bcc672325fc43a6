#include "tests/support/random_insurer.h"

#include <fmt/format.h>

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "ledger/date.h"
#include "tests/support/events.h"

namespace accrete {
namespace {

struct Business {
  std::string group;
  std::string model = "GENERAL";
  // For a treaty: the fields of its `reinsurance`.
  std::optional<std::string> reinsurance;
  std::string currency;
  // A treaty takes all of it, so it has only what a treaty can have.
  bool wholly_ceded = false;

  [[nodiscard]] bool allocated() const { return model == "PREMIUM_ALLOCATION"; }
  [[nodiscard]] bool has_costs() const { return !reinsurance && !wholly_ceded; }
};

class InsurerAuthor {
 public:
  explicit InsurerAuthor(const InsurerRecipe& recipe) : recipe_(recipe), dice_(recipe.seed) {}

  TextLines Write() && {
    Open();
    Underwrite({"general"});
    Underwrite({"allocated", "PREMIUM_ALLOCATION"});
    Underwrite({"linked", "VARIABLE_FEE"});
    Underwrite({.group = "whole-general", .wholly_ceded = true});
    Underwrite({.group = "whole-allocated", .model = "PREMIUM_ALLOCATION", .wholly_ceded = true});
    const std::string cessions =
        "'cessions':[{'group':'general','share':0.3},{'group':'allocated','share':0.1}]";
    Underwrite({"excess", "GENERAL", cessions});
    Underwrite({"quota", "PREMIUM_ALLOCATION", cessions});
    Underwrite({"adverse", "GENERAL", "'retroactive':true"});
    Invest("");
    if (recipe_.with_currencies) GoAbroad();
    return std::move(lines_);
  }

 private:
  void Add(const std::string& kind, const std::string& subject, Date date,
           const std::string& fields) {
    if (!taken_.insert(kind + subject + date.ToString()).second) return;
    lines_.push_back(
        ev::Event(fmt::format("e{}", lines_.size()), date.ToString(),
                  fmt::format("'currency':'{}','{}':{{{}}}", currency_, kind, fields)));
  }

  // `kind` is as for an issued group.
  void AddTo(const Business& to, const std::string& kind, Date date, const std::string& fields) {
    static const std::map<std::string, std::string> kCeded = {
        {"premium_received", "reinsurance_premium_paid"},
        {"benefit_paid", "recovery_received"},
        {"salvage_received", "reinsurance_salvage_paid"}};
    const auto add = [&](const std::string& group, const std::optional<std::string>& reinsurance) {
      const bool opens = reinsurance && kind == "group_recognised";
      Add(reinsurance && kCeded.contains(kind) ? kCeded.at(kind) : kind, group, date,
          fmt::format("'group':'{}',{}{}", group, fields,
                      opens ? ",'reinsurance':{" + *reinsurance + "}" : ""));
    };
    add(to.group, to.reinsurance);
    if (to.wholly_ceded)
      add(to.group + "-ceded", "'cessions':[{'group':'" + to.group + "','share':1}]");
  }

  // Often the day of a close, or the one after it.
  Date Day(Date from, int within_days) {
    const Date day = from.PlusDays(dice_.Between(0, within_days));
    const auto close = closes_.lower_bound(day);
    const bool near = close != closes_.end() && *close < from.PlusDays(within_days);
    return dice_.OneIn(2) && near ? close->PlusDays(dice_.Between(0, 1)) : day;
  }
  std::string Amount(double around) {
    return fmt::format("'{:.2f}'", around * dice_.Real(0.8, 1.2));
  }

  void Open() {
    const int year_end = dice_.Pick<int>({3, 9, 12});
    const bool year_to_date = dice_.OneIn(3);
    accident_years_ = {dice_.Pick<int>({1, 1, 7})};
    Add("book_opened", "", start_,
        fmt::format(
            "'currency':'EUR','day_count':'{}','{}_end_month':{},'accident_year_start_month':{}",
            dice_.Pick<std::string>({"MONTHS", "MONTHS", "ACT_365F", "ACT_ACT"}),
            year_to_date ? "year_to_date" : "financial_year", year_end,
            accident_years_.first_month));
    for (int month = 0; month < 60; month += 5) {
      const double rate = dice_.Real(-0.005, 0.07);
      Add("curve_published", "", start_.PlusMonths(month),
          fmt::format("'curve':'market','points':[{{'years':1,'rate':{}}},{{'years':5,'rate':{}}}]",
                      recipe_.without_interest ? 0 : rate,
                      recipe_.without_interest ? 0 : rate + 0.01));
    }
    for (int year = 2021; year < 2027; ++year) closes_.insert(Date(year, year_end, 1).EndOfMonth());
    closes_.insert(Date::Parse(kAfterRunOff));
    const std::set<Date> yearly = closes_;
    for (int i = dice_.Between(2, 10); i > 0; --i) {
      const Date day = start_.PlusDays(dice_.Between(0, 1300));
      closes_.insert(dice_.OneIn(4) ? day : day.EndOfMonth());
    }
    for (const Date close : recipe_.yearly ? yearly : closes_)
      lines_.push_back(ev::Close(close.ToString()));
  }

  std::string Series(const std::string& kind, Date start, int count, double around,
                     const std::string& more = "") {
    std::vector<std::string> amounts(static_cast<size_t>(count));
    for (std::string& amount : amounts)
      amount = fmt::format("{:.2f}", around * dice_.Real(0.7, 1.3));
    return fmt::format("{{'kind':'{}','start':'{}','step_months':3,'amounts':[{}]{}}}", kind,
                       start.ToString(), fmt::join(amounts, ","), more);
  }
  std::string Pattern() {
    return dice_.Pick<std::string>({"", ",'payment_pattern':[{'months':18,'share':1}]",
                                    ",'payment_pattern':[{'months':0,'share':0.2},{'months':7,'"
                                    "share':0.5},{'months':24,'share':0.3}]"});
  }

  // Of a group or a tranche.
  std::string Cover(const Business& of, Date recognised, Date start, int quarters, bool units) {
    const Date first = start.PlusMonths(3).PlusDays(-1);
    std::vector<std::string> all = {Series("PREMIUM", recognised, quarters, 10'000)};
    const double claims = 10'000 * dice_.Real(0.5, 1.3);
    all.push_back(Series("CLAIM", first, quarters, claims, Pattern()));
    all.push_back(Series("RISK_ADJUSTMENT", first, quarters, 400));
    // The last may lie beyond the cover.
    if (units) all.push_back(Series("COVERAGE_UNITS", first, quarters + dice_.Between(0, 1), 10));
    if (of.has_costs()) {
      all.push_back(Series("ACQUISITION", recognised, 2, dice_.OneIn(4) ? 30'000 : 3'000));
      all.push_back(Series("EXPENSE", first, quarters, 500));
    }
    return fmt::format("'coverage_start':'{}','coverage_end':'{}','estimates':[{}]",
                       start.ToString(), first.PlusMonths(3 * (quarters - 1)).ToString(),
                       fmt::join(all, ","));
  }

  std::string Policy(const Business& of) {
    if (of.model == "VARIABLE_FEE") return "'finance_method':'CURRENT'";
    if (!of.allocated()) {
      const auto method = dice_.Pick<std::string>({"CURRENT", "LOCKED_IN", "LEVEL_YIELD"});
      return fmt::format("'finance_method':'{}','discount_risk_adjustment':{}", method,
                         dice_.OneIn(2));
    }
    const auto method = dice_.Pick<std::string>({"CURRENT", "LOCKED_IN"});
    return fmt::format("'finance_method':'{}','financing_component':{}", method, dice_.OneIn(2));
  }

  void Underwrite(const Business& of) {
    currency_ = of.currency;
    const Date recognised = dice_.OneIn(2) ? start_.PlusMonths(1) : Day(start_.PlusMonths(1), 150);
    const Date start = dice_.OneIn(2) ? recognised : Day(recognised, 120);
    const int quarters = dice_.Between(4, 10);
    const int term = start.PlusMonths(3 * quarters).days() - start.days() - 5;
    const bool units = dice_.OneIn(2);
    const std::string policy = Policy(of);
    if (of.has_costs() && dice_.OneIn(2))
      AddTo(of, "acquisition_prepaid", start_, "'amount':" + Amount(900));
    AddTo(of, "group_recognised", recognised,
          fmt::format("'portfolio':'{}','model':'{}','curve':'market','policy':{{{}}},{}",
                      of.allocated() ? "motor" : "liability", of.model, policy,
                      Cover(of, recognised, start, quarters, units)));
    if ((units || of.allocated()) && dice_.OneIn(2)) {
      const Date joined = Day(recognised.PlusDays(1), 300);
      AddTo(of, "contracts_added", joined, Cover(of, joined, Day(joined, 150), 4, units));
    }
    if (of.model == "VARIABLE_FEE") {
      for (const Date close : closes_) {
        const std::string change =
            recipe_.without_interest ? "'0'" : Amount(dice_.Real(-2'000, 2'000));
        if (close >= recognised)
          AddTo(of, "underlying_items_changed", close, "'fair_value_change':" + change);
      }
    }
    Pay(of, recognised, quarters);
    Revise(of, start, term, units);
    for (int year = accident_years_.YearOf(start); year <= accident_years_.YearOf(start) + 1;
         ++year)
      Incur(of, year, std::max(start, accident_years_.LastDayOf(year - 1).PlusDays(1)));
  }

  void Pay(const Business& of, Date recognised, int quarters) {
    // Some premiums never come, and some come or go back after the cover.
    for (int i = 0; i < quarters; ++i) {
      if (!dice_.OneIn(6))
        AddTo(of, "premium_received", recognised.PlusMonths(3 * i), "'amount':" + Amount(10'000));
    }
    for (const double amount : {-3'000.0, 1'000.0}) {
      const Date date = Day(recognised, 1'500);
      AddTo(of, "premium_received", date, "'amount':" + Amount(amount));
    }
    for (const auto& [kind, amount] : {std::pair("benefit_paid", 9'000.0),
                                       {"benefit_paid", -700.0},
                                       {"salvage_received", 300.0}}) {
      const Date date = Day(recognised, 1'500);
      AddTo(of, kind, date, "'amount':" + Amount(amount));
    }
    if (!of.has_costs()) return;
    for (const double amount : {5'000.0, 2'000.0, -500.0}) {
      const Date date = Day(recognised, amount > 3'000 ? 30 : 1'500);
      AddTo(of, "expense_paid", date, "'kind':'ACQUISITION','amount':" + Amount(amount));
    }
    if (dice_.OneIn(3))
      AddTo(of, "benefit_paid", Day(recognised, 1'200),
            "'amount':'900','investment_component':'600'");
  }

  void Revise(const Business& of, Date start, int term, bool units) {
    // The day is the same for all groups, so that a treaty's change meets that of its groups.
    for (const Date date : {start_.PlusMonths(11), Day(start, term)}) {
      const double claims = dice_.Between(2'000, 25'000);
      std::string series = Series("CLAIM", date.PlusDays(1), 3, claims, Pattern());
      if (of.reinsurance && !of.allocated())
        series += "," + Series("NON_PERFORMANCE", date.PlusDays(1), 3, 90, Pattern());
      AddTo(of, "estimates_updated", date, "'cause':'NON_FINANCIAL','estimates':[" + series + "]");
    }
    if (units) {
      const Date date = Day(start.PlusMonths(3), 200);
      AddTo(of, "estimates_updated", date,
            fmt::format("'cause':'NON_FINANCIAL','coverage_units_from':'{}','estimates':[{}]",
                        date.PlusMonths(-2).ToString(),
                        Series("COVERAGE_UNITS", date.PlusMonths(-1), 5, 6)));
    }
    if (dice_.OneIn(2)) return;
    const std::string how = of.has_costs() && dice_.OneIn(3)
                                ? "'reason':'TRANSFERRED','consideration':'6000'"
                                : "'reason':'EXTINGUISHED'";
    const Date left = Day(start, term);
    AddTo(of, "contracts_derecognised", left,
          fmt::format("{},'share':{}", how, dice_.OneIn(2) ? 1 : 0.4));
  }

  // Cash may come before the first estimate.
  void Incur(const Business& of, int year, Date first_day) {
    const std::string of_year = fmt::format("'accident_year':{},", year);
    std::set<Date> days;
    for (const int within : {150, 300, 900}) days.insert(Day(first_day, within));
    for (const Date date : days) {
      const double claims = dice_.Between(1'000, 9'000);
      std::string payments = Series("CLAIM", date.PlusMonths(1), 6, claims);
      if (dice_.OneIn(2))
        payments += "," + Series("SALVAGE", date.PlusMonths(9), 2, dice_.OneIn(5) ? 40'000 : 1'500);
      if (of.reinsurance)
        payments += "," + Series("NON_PERFORMANCE", date.PlusMonths(1), 6, claims / 20);
      AddTo(of, "claims_estimated", date,
            fmt::format("{}'risk_adjustment':700,'payments':[{}]", of_year, payments));
    }
    for (const double amount : {6'000.0, 9'000.0, -5'000.0, 20'000.0}) {
      const Date date = Day(first_day, 1'200);
      AddTo(of, "benefit_paid", date, of_year + "'amount':" + Amount(amount));
    }
    for (const double amount : {1'200.0, -400.0}) {
      const Date date = Day(first_day, 1'200);
      AddTo(of, "salvage_received", date, of_year + "'amount':" + Amount(amount));
    }
    AddTo(of, "claims_estimated", Date(2027, 1, year - 2000),
          fmt::format("'accident_year':{}", year));
  }

  void Invest(const std::string& currency) {
    currency_ = currency;
    const auto of = [&](const std::string& name, const std::string& kind, Date date,
                        const std::string& fields) {
      Add(kind, name + currency, date, "'lot':'" + name + currency + "'," + fields);
    };
    const auto buy = [&](const std::string& name, Date date,
                         const std::vector<std::string>& classifications, const std::string& what) {
      const std::string classification = dice_.Pick(classifications);
      of(name, "asset_bought", date,
         fmt::format(
             "'pool':'own{}','classification':'{}','cost':{},'transaction_costs':'45.00',{}",
             currency, classification, Amount(90'000), what));
    };
    // Coupons fall on the 3rd, so that a close at a month's end lies in the days without one.
    for (const std::string name : {"fixed", "floating"}) {
      const Date issued = Day(start_, 150);
      const Date bought = dice_.OneIn(2) ? issued : Date(2021, 12, dice_.Between(20, 31));
      buy(name, bought, {"AMORTISED_COST", "FVOCI", "FVPL"},
          fmt::format(
              "'bond':{{'face':'90000','curve':'market','maturity':'2025-01-03','coupons_per_year':"
              "2,'issued_on':'{}','ex_coupon_days':7,{}{}}}",
              issued.ToString(),
              name == "fixed" ? "'coupon':0.05" : "'floating':{'index':'market','margin':0.01}",
              dice_.OneIn(2) ? ",'first_coupon_on':'2022-01-03'" : ""));
      of(name, "asset_sold", Date(2022, 12, dice_.Between(24, 31)),
         "'face':'30000','proceeds':'29000','transaction_costs':'12.50'");
      if (dice_.OneIn(2)) {
        of(name, "asset_sold", Date(2023, 12, dice_.Between(24, 31)), "'proceeds':'61000'");
      } else if (dice_.OneIn(2)) {
        of(name, "bond_defaulted", Date(2023, 1, dice_.Between(2, 4)),
           "'recoveries':[{'date':'2024-02-29','amount':'20000'}]");
        of(name, "asset_income_received", Day(Date(2024, 1, 1), 400), "'amount':'800'");
      }
    }
    buy("shares", start_, {"FVPL", "FVOCI"}, "'equity':{'units':300}");
    of("shares", "asset_sold", Day(start_, 100),
       "'units':1,'proceeds':'-2.10','transaction_costs':'310.00'");
    of("shares", "asset_split", Day(start_.PlusMonths(4), 200),
       fmt::format("'units':{}", dice_.Pick<int>({130, 897})));
    of("shares", "asset_sold", Day(start_.PlusMonths(12), 200), "'units':100,'proceeds':'21000'");
    of("shares", "asset_sold", Day(start_.PlusMonths(24), 200),
       dice_.OneIn(2) ? "'proceeds':'-5.90'" : "'proceeds':'50000'");
    for (const char* amount : {"'900'", "'-100'"})
      of("shares", "asset_income_received", Day(start_.PlusMonths(20), 500),
         std::string("'amount':") + amount);
  }

  void GoAbroad() {
    currency_ = "";
    for (Date day = start_; day < Date(2027, 1, 1);
         day = day.PlusDays(40).EndOfMonth().PlusDays(-dice_.Between(0, 2))) {
      const double rate = dice_.Real(0.8, 1.1);
      Add("exchange_rate_published", "", day,
          fmt::format("'currency':'USD','rate':{}{}", rate,
                      dice_.OneIn(2) ? ",'average':0.95" : ""));
    }
    Underwrite({.group = "abroad", .currency = "USD"});
    const auto model = dice_.Pick<std::string>({"GENERAL", "PREMIUM_ALLOCATION"});
    Underwrite({"at-home", model, "'cessions':[{'group':'abroad','share':0.5}]"});
    Underwrite({"in-dollars", model, "'cessions':[{'group':'general','share':0.2}]", "USD"});
    Invest("USD");
  }

  const InsurerRecipe& recipe_;
  Dice dice_;
  const Date start_{2021, 1, 1};
  YearBounds accident_years_;
  std::set<Date> closes_;
  std::string currency_;
  TextLines lines_;
  std::set<std::string> taken_;
};

}  // namespace

TextLines RandomInsurer(const InsurerRecipe& recipe) { return InsurerAuthor(recipe).Write(); }

}  // namespace accrete
