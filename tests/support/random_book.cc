#include "tests/support/random_book.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"

namespace accrete {
namespace {

class Author {
 public:
  explicit Author(const BookRecipe& recipe) : recipe_(recipe), dice_(recipe.seed) {}

  TextLines Write() && {
    const bool year_to_date = recipe_.with_every_model && dice_.OneIn(3);
    Add("book_opened", "", start_,
        fmt::format("{}'currency':'EUR','day_count':'{}'",
                    year_to_date ? "'year_to_date_end_month':9," : "",
                    dice_.Pick<std::string>({"MONTHS", "MONTHS", "ACT_365F", "ACT_ACT"})));
    for (const char* curve : {"market", "credit"}) {
      AddCurve(curve, start_);
      for (int i = dice_.Between(1, 5); i > 0; --i) AddCurve(curve, Day(start_, 1800));
    }
    for (int i = dice_.Between(0, 5); i > 0; --i) AddLot(fmt::format("lot{}", i));
    for (int i = dice_.Between(1, 3); i > 0; --i) AddGroup(fmt::format("group{}", i));
    for (int i = dice_.Between(3, 9); i > 0; --i) {
      const Date day = Day(start_, 2000);
      Add("period_closed", "", dice_.OneIn(4) ? day : day.EndOfMonth(), "");
    }
    Add("period_closed", "", Date::Parse(kAfterRunOff), "");
    if (recipe_.with_every_model) AddEveryModel(dice_, lines_);
    if (recipe_.with_mistakes) AddMistakes();
    return std::move(lines_);
  }

 private:
  void Add(const std::string& kind, const std::string& subject, Date date,
           const std::string& fields) {
    if (!taken_.insert(kind + subject + date.ToString()).second) return;
    lines_.push_back(ev::Event(fmt::format("e{}", lines_.size()), date.ToString(),
                               fmt::format("'{}':{{{}}}", kind, fields)));
  }

  // Often a month's first or last day, where the rules have their edges.
  Date Day(Date from, int within_days) {
    const Date day = from.PlusDays(dice_.Between(0, within_days));
    return dice_.OneIn(3) ? day.EndOfMonth().PlusDays(dice_.Between(0, 1)) : day;
  }
  std::string Amount(double around) { return fmt::format("{:.2f}", around * dice_.Real(0.9, 1.1)); }
  std::string Pool() { return dice_.OneIn(3) ? "second" : "first"; }

  void AddCurve(const std::string& curve, Date date) {
    const double rate = dice_.Real(-0.01, 0.08);
    Add("curve_published", curve, date,
        fmt::format("'curve':'{}','points':[{{'years':1,'rate':{}}},{{'years':4,'rate':{}}}]",
                    curve, rate, rate + dice_.Real(-0.01, 0.02)));
  }

  void AddLot(const std::string& lot) {
    const Date bought = dice_.OneIn(2) ? start_ : Day(start_, 700);
    const Date maturity = Day(bought.PlusDays(400), 1200);
    const double face = 1000.0 * dice_.Between(10, 900);
    const std::string coupon =
        dice_.OneIn(3) ? ""
                       : fmt::format(",'coupon':{},'coupons_per_year':{}", dice_.Real(0.005, 0.07),
                                     dice_.Pick<int>({1, 2, 4, 12}));
    Add("asset_bought", lot, bought,
        fmt::format(
            "'pool':'{}','lot':'{}','classification':'{}','cost':'{}','bond':{{'face':'{:.2f}',"
            "'maturity':'{}','curve':'credit'{}}}",
            Pool(), lot, dice_.Pick<std::string>({"AMORTISED_COST", "FVOCI", "FVPL"}),
            Amount(face * 0.95), face, maturity.ToString(), coupon));
    if (dice_.OneIn(2)) {
      Add("asset_priced", lot, Day(bought, 100),
          fmt::format("'lot':'{}','value':'{}'", lot, Amount(face)));
    }
    if (dice_.OneIn(2)) {
      Add("asset_sold", lot, Day(bought.PlusDays(140), 100),
          fmt::format("'lot':'{}','face':'{:.2f}','proceeds':'{}'", lot, face / 3,
                      Amount(face / 3)));
    }
    if (dice_.OneIn(4)) {
      Add("asset_sold", lot, Day(bought.PlusDays(280), 80),
          fmt::format("'lot':'{}','proceeds':'{}'", lot, Amount(face * 0.8)));
    }
  }

  std::string Series(const std::string& kind, Date start, int count, double around) {
    std::vector<std::string> amounts;
    amounts.reserve(static_cast<size_t>(count));
    for (int i = 0; i < count; ++i) amounts.push_back(Amount(around));
    return fmt::format("{{'kind':'{}','start':'{}','step_months':3,'amounts':[{}]}}", kind,
                       start.ToString(), fmt::join(amounts, ","));
  }

  std::string RateSpan(Date from, Date until) {
    return fmt::format("'rates':[{{'from':'{}','until':'{}','rate':{}}}]", from.ToString(),
                       until.ToString(), dice_.Real(0, 0.06));
  }

  std::string AccountTerms(Date start, Date end) {
    if (dice_.OneIn(3)) return RateSpan(start, end);
    return fmt::format("'participation':{},'spread':0.002{}", dice_.Real(0.7, 1),
                       dice_.OneIn(2) ? ",'guarantee':0.02" : "");
  }

  void AddGroup(const std::string& group) {
    const Date start = dice_.OneIn(2) ? start_ : Day(start_, 500);
    const int quarters = dice_.Between(4, 16);
    const Date end = start.PlusMonths(3 * quarters);
    const double size = 100.0 * dice_.Between(10, 2000);
    const bool savings = dice_.OneIn(2);
    const Date first_claim = start.PlusMonths(3);
    std::vector<std::string> estimates = {Series("PREMIUM", start, savings ? 2 : quarters, size)};
    if (!savings)
      estimates.push_back(Series("CLAIM", first_claim, quarters, size * dice_.Real(0.5, 1.1)));
    for (const char* kind :
         {"EXPENSE", "ACQUISITION", "INVESTMENT_COMPONENT", "RISK_ADJUSTMENT", "COVERAGE_UNITS"}) {
      if (dice_.OneIn(2)) estimates.push_back(Series(kind, first_claim, quarters, size / 50));
    }
    const std::string drawn = dice_.Pick(MethodNames());
    const std::string& method = recipe_.method.empty() ? drawn : recipe_.method;
    // A mirrored group without an account would have the whole pool.
    const std::string share = method.starts_with("MIRRORING") ? ",'pool_share':0.3" : "";
    const std::string account = savings ? ",'account':{" + AccountTerms(start, end) + "}" : share;
    const std::string pool = Pool();
    const bool discounts_risk = dice_.OneIn(2);
    Add("group_recognised", group, start,
        fmt::format(
            "'group':'{}','portfolio':'{}','curve':'market','pool':'{}','coverage_end':'{}',"
            "'mirroring':{{'expected_share':0.8,'contractual_share':0.5}},"
            "'policy':{{'finance_method':'{}','discount_risk_adjustment':{},"
            "'blend_with_current':{}}},'estimates':[{}]{}",
            group, savings ? "savings" : "term", pool, end.ToString(), method, discounts_risk,
            dice_.OneIn(5) && recipe_.with_refinements, fmt::join(estimates, ","), account));
    AddGroupEvents(group, start, end, size, savings);
  }

  void AddGroupEvents(const std::string& group, Date start, Date end, double size, bool savings) {
    const int term = end.days() - start.days() - 32;
    const auto add = [&](const std::string& kind, Date date, const std::string& fields) {
      Add(kind, group, date, fmt::format("'group':'{}',{}", group, fields));
    };
    const auto cause = [&] {
      return dice_.OneIn(2) ? "'cause':'FINANCIAL'," : "'cause':'NON_FINANCIAL',";
    };
    for (int i = dice_.Between(2, 6); i > 0; --i) {
      const Date date = i == 1 ? start : Day(start, term);
      add("premium_received", date, "'amount':'" + Amount(size) + "'");
    }
    for (const char* kind : {"ACQUISITION", "MAINTENANCE", "NON_ATTRIBUTABLE"}) {
      const Date date = Day(start, term);
      add("expense_paid", date, fmt::format("'kind':'{}','amount':'{}'", kind, Amount(size / 30)));
    }
    for (const Date date : {Day(start, term), end, Day(end, 200)}) {
      add("benefit_paid", date,
          fmt::format("'amount':'{}','investment_component':'{:.2f}'", Amount(size), size / 2));
    }
    for (int i = dice_.Between(0, 2); i > 0; --i) {
      const Date date = Day(start, term);
      const auto kind = dice_.Pick<std::string>({"CLAIM", "PREMIUM", "RISK_ADJUSTMENT"});
      const std::string series = Series(kind, date, 4, size * dice_.Real(0, 0.8));
      add("estimates_updated", date, cause() + ("'estimates':[" + series + "]"));
    }
    for (int i = savings ? dice_.Between(0, 2) : 0; i > 0; --i) {
      const Date from = Day(start, term);
      const std::string span = RateSpan(from, from.PlusMonths(12));
      const Date date = Day(start, term);
      add("crediting_declared", date, (dice_.OneIn(2) ? cause() : "") + span);
    }
  }

  void AddMistakes() {
    Add("premium_received", "nobody", Day(start_, 900), "'group':'nobody','amount':'5.00'");
    Add("premium_received", "group1", Day(start_, 300), "'group':'group1','amount':'-7.00'");
    Add("asset_sold", "lot1", Day(start_, 900), "'lot':'lot1','face':'99000000','proceeds':'1.00'");
    // A second opening of a lot and of a group: whichever is dated first stands.
    if (dice_.OneIn(2)) AddLot("lot1");
    if (dice_.OneIn(2)) AddGroup("group1");
    for (int i = dice_.Between(2, 6); i > 0; --i) {
      // The target may be a reversal, or an event that never comes.
      const int own = static_cast<int>(lines_.size());
      const int target = dice_.Between(dice_.OneIn(4) ? own - 3 : 1, own + 1);
      if (target == own) continue;
      Add("event_reversed", std::to_string(own), start_, fmt::format("'id':'e{}'", target));
    }
  }

  const BookRecipe& recipe_;
  Dice dice_;
  const Date start_{2021, 1, 1};
  TextLines lines_;
  std::set<std::string> taken_;
};

}  // namespace

const std::vector<std::string>& MethodNames() {
  static const std::vector<std::string> kNames = {
      "CURRENT",     "LOCKED_IN",           "RESET_ON_RATE_CHANGE", "RESET_ON_EXPECTATION",
      "LEVEL_YIELD", "PROJECTED_CREDITING", "BOOK_YIELD",           "SPLIT",
      "MIRRORING",   "MIRRORING_FASB"};
  return kNames;
}

TextLines RandomBook(const BookRecipe& recipe) { return Author(recipe).Write(); }

TextLines AnyRandomBook(int seed) {
  if (seed % 4 == 2) return RandomInsurer({.seed = seed, .with_currencies = seed % 8 == 2});
  return seed % 4 == 3 ? RandomFund({.seed = seed})
                       : RandomBook({.seed = seed, .with_every_model = true});
}

std::vector<TextLines> Scramble(TextLines lines, Dice& dice) {
  const std::string opening = lines.front();
  for (size_t i = lines.size() / 8; i > 0; --i) lines.push_back(dice.Pick(lines));
  for (size_t i = lines.size() - 1; i > 0; --i) {
    std::swap(lines[i], lines[static_cast<size_t>(dice.Between(0, static_cast<int>(i)))]);
  }
  // Until the book is open nothing applies, so usually that comes first.
  std::vector<TextLines> batches = {{dice.OneIn(4) ? lines.front() : opening}};
  const int usual_size = dice.Between(1, 6);
  for (std::string& line : lines) {
    if (dice.OneIn(usual_size)) batches.emplace_back();
    batches.back().push_back(std::move(line));
  }
  return batches;
}

}  // namespace accrete
