#include "services/cli/generator/made_up_events.h"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "services/cli/generator/dice.h"

namespace accrete {
namespace {

const Date kFirstDay(2021, 1, 1);

struct Product {
  std::string_view name;
  std::string_view method;
};

// Each pool backs one product. A third of the groups are on yield methods.
const Product& ProductOf(uint64_t pool) {
  static constexpr std::array<Product, 6> kProducts = {{{"endowment", "LEVEL_YIELD"},
                                                        {"with-profits", "BOOK_YIELD"},
                                                        {"term", "LOCKED_IN"},
                                                        {"whole-life", "LOCKED_IN"},
                                                        {"disability", "CURRENT"},
                                                        {"care", "CURRENT"}}};
  return kProducts[pool % kProducts.size()];
}

}  // namespace

std::string MadeUpEvents::Event(std::string_view source, std::string_view id, Date date,
                                std::string_view payload) const {
  return fmt::format(FMT_COMPILE(R"({{"id":"{}","source":"{}","book":"{}","date":"{}",{}}})"), id,
                     source, plan_.book, date.ToString(), payload);
}

// Nine in ten cash events are premiums, of 150 on average.
double MadeUpEvents::MonthlyPremiums() const {
  const double events =
      static_cast<double>(plan_.events) / plan_.months / static_cast<double>(plan_.groups);
  return 135 * std::max(events, 1.0);
}

std::string MadeUpEvents::Opening() const {
  return Event("finance", "opening", kFirstDay, R"("book_opened":{"currency":"EUR"})");
}

std::string MadeUpEvents::Curve(int month) const {
  double level = 0.02;
  for (int past = 0; past <= month; ++past) {
    level += (0.02 - level) / 20 +
             Draws(plan_.seed, Topic::kCurve, static_cast<uint64_t>(past)).Between(-0.0015, 0.0015);
  }
  std::string points;
  for (int years = 1; years <= 50; years += years < 20 ? 1 : 5) {
    points += fmt::format(R"({}{{"years":{},"rate":{:.6f}}})", years > 1 ? "," : "", years,
                          level + 0.015 * years / (years + 8.0));
  }
  const Date date = month < 0 ? kFirstDay : EndOf(month);
  return Event("investments", "curve-" + date.ToString(), date,
               fmt::format(R"("curve_published":{{"curve":"market","points":[{}]}})", points));
}

std::string MadeUpEvents::Series(uint64_t group, std::string_view kind, int first, double share,
                                 double growth) const {
  const double staying = Draws(plan_.seed, Topic::kGroup, group).Between(0.993, 0.997);
  Draws noise(plan_.seed, Topic::kNoise, group ^ static_cast<uint64_t>(share * 1e6) << 32U);
  std::string text = fmt::format(R"({{"kind":"{}","start":"{}","step_months":1,"amounts":[)", kind,
                                 EndOf(first).ToString());
  double amount = share * MonthlyPremiums();
  for (int month = 0; month < plan_.horizon; ++month) {
    if (month >= first) {
      AppendAmount(text, std::max(0.01, amount * noise.Between(0.99, 1.01)));
      text += ',';
    }
    amount *= staying * growth;
  }
  text.back() = ']';
  return text + '}';
}

std::string MadeUpEvents::Group(uint64_t group) const {
  const uint64_t pool = group % Pools();
  const Product& product = ProductOf(pool);
  // One in twenty is onerous.
  const double claims = group % 20 == 19 ? 0.9 : 0.52;
  return Event(
      "actuarial", fmt::format("recognition-{}", group), kFirstDay,
      fmt::format(
          R"("group_recognised":{{"group":"g{:06}","portfolio":"{}","pool":"pool{:04}","curve":"market",)"
          R"("coverage_end":"{}","policy":{{"finance_method":"{}"}},"estimates":[{},{},{},{},{}]}})",
          group, product.name, pool, EndOf(plan_.horizon - 1).ToString(), product.method,
          Series(group, "PREMIUM", 0, 1, 1), Series(group, "CLAIM", 0, claims, 1.001),
          Series(group, "EXPENSE", 0, 0.07, 1.0015), Series(group, "RISK_ADJUSTMENT", 0, 0.03, 1),
          Series(group, "COVERAGE_UNITS", 0, 10, 1)));
}

std::string MadeUpEvents::Lot(uint64_t lot) const {
  constexpr std::array kClasses = {"AMORTISED_COST", "AMORTISED_COST", "FVOCI", "FVOCI", "FVPL"};
  Draws dice(plan_.seed, Topic::kLot, lot);
  const uint64_t face = 1000 * (1 + dice.Below(20));
  const double price = dice.Between(0.95, 1.05);
  const Date maturity = kFirstDay.PlusDays(static_cast<int>(365 + dice.Below(uint64_t{29} * 365)));
  const double coupon = dice.Between(0.02, 0.045);
  const char* classification = kClasses[dice.Below(kClasses.size())];
  return Event(
      "investments", fmt::format("purchase-{}", lot), kFirstDay,
      fmt::format(
          R"("asset_bought":{{"pool":"pool{:04}","lot":"b{:07}","classification":"{}","cost":"{}",)"
          R"("bond":{{"face":"{}","maturity":"{}","curve":"market","coupon":{:.4f},"coupons_per_year":{}}}}})",
          lot % Pools(), lot, classification, Amount(price * static_cast<double>(face)), face,
          maturity.ToString(), coupon, 1 + dice.Below(2)));
}

std::string MadeUpEvents::Cash(uint64_t number, Date date) const {
  Draws dice(plan_.seed, Topic::kCash, number);
  const uint64_t high = dice.Next();
  const uint64_t low = dice.Next();
  const std::string id =
      fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", high >> 32U, high >> 16U & 0xFFFFU,
                  high & 0xFFFU, 0x8000U | low >> 50U, low & 0xFFFF'FFFF'FFFFU);
  const uint64_t policy =
      dice.Below(std::max(plan_.groups, plan_.events / static_cast<uint64_t>(plan_.months)));
  const uint64_t kind = dice.Below(100);
  std::string_view start = R"("premium_received":{)";
  double amount = dice.Between(20, 280);
  if (kind >= 97) {
    start = R"("expense_paid":{"kind":"MAINTENANCE",)";
    amount *= 2;
  } else if (kind >= 90) {
    start = R"("benefit_paid":{)";
    amount *= 6.7;
  }
  return Event("policies", id, date,
               fmt::format(R"({}"group":"g{:06}","policy":"P{:09}","amount":"{}"}})", start,
                           policy % plan_.groups, policy, Amount(amount)));
}

std::string MadeUpEvents::Review(uint64_t group, int month) const {
  const double claims =
      (group % 20 == 19 ? 0.9 : 0.52) *
      Draws(plan_.seed, Topic::kReview, group * 1000 + static_cast<uint64_t>(month))
          .Between(0.95, 1.05);
  return Event(
      "actuarial", fmt::format("review-{}-{}", group, month), EndOf(month),
      fmt::format(
          R"("estimates_updated":{{"group":"g{:06}","cause":"NON_FINANCIAL","estimates":[{}]}})",
          group, Series(group, "CLAIM", month + 1, claims, 1.001)));
}

std::string MadeUpEvents::Close(int month) const {
  return Event("finance", "close-" + EndOf(month).ToString(), EndOf(month),
               R"("period_closed":{})");
}

}  // namespace accrete
