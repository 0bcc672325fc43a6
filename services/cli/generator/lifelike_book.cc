#include "services/cli/generator/lifelike_book.h"

#include <algorithm>
#include <array>
#include <set>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr std::array<std::string_view, 4> kMethodsInTurn = {"PROJECTED_CREDITING", "LEVEL_YIELD",
                                                            "BOOK_YIELD", "LOCKED_IN"};
constexpr double kBondSpread = 0.005;
constexpr double kFace = 100'000;
// Of the policies, in a month.
constexpr double kStaying = 0.998;

bool HasAccount(uint64_t group) { return group % kMethodsInTurn.size() != 3; }

double PremiumIn(int month) { return 500 * Exp(month * Log(kStaying)); }

Date FirstDayOfBook() { return MadeUpEvents::EndOf(-1).PlusDays(1); }

// But for the month's first day.
std::vector<Date> WeekdaysUpTo(Date end) {
  std::vector<Date> days;
  for (Date day = end.PlusDays(2 - end.civil().day); day <= end; day = day.PlusDays(1)) {
    // Day 0 was a Thursday.
    if ((day.days() + 3) % 7 < 5) days.push_back(day);
  }
  return days;
}

}  // namespace

LifelikeBook::LifelikeBook(const BookPlan& plan, std::function<void()> at_work)
    : plan_(plan),
      at_work_(std::move(at_work)),
      pools_((plan.groups + 49) / 50),
      premiums_(
          std::max<uint64_t>(1, plan.events / plan.groups / static_cast<uint64_t>(plan.months))),
      draws_(plan.seed, Topic::kLifelike, 0),
      held_(plan.lots) {}

std::vector<std::string> LifelikeBook::Opening() {
  Add("finance", FirstDayOfBook(), R"("book_opened":{"currency":"EUR"})");
  PublishCurve(FirstDayOfBook());
  for (uint64_t place = 0; place < plan_.lots; ++place) Buy(place, FirstDayOfBook());
  for (uint64_t group = 0; group < plan_.groups; ++group) Recognise(group);
  return TakeEvents();
}

std::vector<std::string> LifelikeBook::NextMonth() {
  const Date end = MadeUpEvents::EndOf(month_);
  const std::vector<Date> days = WeekdaysUpTo(end);
  for (const Date day : days) PublishCurve(day);
  std::set<uint64_t> traded;
  while (traded.size() < (plan_.lots + 25) / 50) traded.insert(draws_.Below(plan_.lots));
  for (uint64_t place = 0; place < plan_.lots; ++place) {
    const Bond& bond = held_[place];
    // One that is about to mature is sold too, so that the book keeps its size.
    if (traded.contains(place) || bond.maturity < end.PlusMonths(2)) {
      const Date day = days[draws_.Below(days.size())];
      Quote("asset_sold", "proceeds", bond, day);
      Buy(place, day);
    }
    Quote("asset_priced", "value", bond, end);
  }
  for (uint64_t group = 0; group < plan_.groups; ++group) RunGroup(group, days);
  Add("finance", end, R"("period_closed":{})");
  ++month_;
  return TakeEvents();
}

void LifelikeBook::Add(std::string_view source, Date date, std::string_view payload) {
  at_work_();
  events_.emplace_back(
      date, MadeUpEvents(plan_).Event(source, fmt::format("e{}", ids_++), date, payload));
}

std::vector<std::string> LifelikeBook::TakeEvents() {
  std::ranges::stable_sort(events_, {}, &std::pair<Date, std::string>::first);
  std::vector<std::string> lines;
  for (auto& [date, line] : std::exchange(events_, {})) lines.push_back(std::move(line));
  return lines;
}

void LifelikeBook::PublishCurve(Date date) {
  level_ = std::clamp(level_ + draws_.Between(-0.0005, 0.0005), 0.005, 0.06);
  std::string points;
  for (int years = 1; years <= 60; ++years) {
    points += fmt::format(R"({}{{"years":{},"rate":{:.6f}}})", years > 1 ? "," : "", years,
                          level_ + 0.0002 * std::min(years, 30));
  }
  Add("investments", date,
      fmt::format(R"("curve_published":{{"curve":"market","points":[{}]}})", points));
}

void LifelikeBook::Buy(uint64_t place, Date date) {
  constexpr std::array kClasses = {"FVOCI", "FVOCI", "AMORTISED_COST", "FVPL"};
  const int months = 12 * 12 + static_cast<int>(draws_.Below(uint64_t{12} * 23));
  const Bond& bond = held_[place] = {bought_++, level_ + kBondSpread,
                                     date.PlusDays(15 - date.civil().day).PlusMonths(months)};
  Add("investments", date,
      fmt::format(
          R"("asset_bought":{{"pool":"pool{0:04}","lot":"b{1:07}","classification":"{2}","cost":"{3}",)"
          R"("bond":{{"face":"{3}","maturity":"{4}","curve":"market","coupon":{5:.4f},"coupons_per_year":2}}}})",
          place % pools_, bond.number, kClasses[draws_.Below(kClasses.size())], Amount(kFace),
          bond.maturity.ToString(), bond.coupon));
}

void LifelikeBook::Quote(std::string_view kind, std::string_view field, const Bond& bond,
                         Date date) {
  const double rate = level_ + kBondSpread;
  const double annuity =
      (1 - Exp(-Log(1 + rate) * (bond.maturity.days() - date.days()) / 365)) / rate;
  Add("investments", date,
      fmt::format(R"("{}":{{"lot":"b{:07}","{}":"{}"}})", kind, bond.number, field,
                  Amount(kFace * (1 + (bond.coupon - rate) * annuity))));
}

void LifelikeBook::Recognise(uint64_t group) {
  const std::string account = fmt::format(
      R"("pool":"pool{:04}","account":{{"participation":0.85,"spread":0.005,"guarantee":0.005}},)",
      group / kMethodsInTurn.size() % pools_);
  Add("actuarial", FirstDayOfBook(),
      fmt::format(
          R"("group_recognised":{{"group":"g{:06}","portfolio":"product{}","curve":"market",{})"
          R"("coverage_end":"{}","policy":{{"finance_method":"{}"}},"estimates":[{}]}})",
          group, group % kMethodsInTurn.size(), HasAccount(group) ? account : "",
          MadeUpEvents::EndOf(plan_.horizon - 1).ToString(),
          kMethodsInTurn[group % kMethodsInTurn.size()], Estimates(group, 0)));
}

void LifelikeBook::RunGroup(uint64_t group, const std::vector<Date>& days) {
  const Date end = MadeUpEvents::EndOf(month_);
  const std::string named = fmt::format(R"("group":"g{:06}")", group);
  for (uint64_t policy = 0; policy < premiums_; ++policy) {
    Add("policies", days[draws_.Below(days.size())],
        fmt::format(R"("premium_received":{{{},"policy":"P{}-{}","amount":"{}"}})", named, group,
                    policy, Amount(PremiumIn(month_))));
  }
  Add("policies", days.back(),
      fmt::format(R"("benefit_paid":{{{},"policy":"P{}-0","amount":"300.00"{}}})", named, group,
                  HasAccount(group) ? R"(,"investment_component":"200.00")" : ""));
  if (month_ % 3 == 2) {
    Add("actuarial", end,
        fmt::format(R"("estimates_updated":{{{},"cause":"NON_FINANCIAL","estimates":[{}]}})", named,
                    Estimates(group, month_ + 1)));
  }
  if (month_ % 12 == 11 && HasAccount(group)) {
    Add("actuarial", end,
        fmt::format(
            R"("crediting_declared":{{{},"rates":[{{"from":"{}","until":"{}","rate":{:.4f}}}]}})",
            named, end.PlusMonths(-12).PlusDays(1).ToString(), end.PlusDays(1).ToString(),
            0.85 * level_));
  }
}

std::string LifelikeBook::Estimates(uint64_t group, int first_month) {
  const double premiums =
      static_cast<double>(premiums_) * PremiumIn(first_month) * draws_.Between(0.98, 1.02);
  std::string all;
  for (const auto& [kind, share] :
       {std::pair("PREMIUM", 1.0), std::pair("CLAIM", HasAccount(group) ? 0.03 : 0.7),
        std::pair("EXPENSE", 0.02), std::pair("RISK_ADJUSTMENT", 0.005),
        std::pair("COVERAGE_UNITS", 1.0)}) {
    all += fmt::format(R"({{"kind":"{}","start":"{}","step_months":1,"amounts":[)", kind,
                       MadeUpEvents::EndOf(first_month).ToString());
    double amount = share * premiums;
    for (int month = first_month; month < plan_.horizon; ++month, amount *= kStaying) {
      AppendAmount(all, amount);
      all += ',';
    }
    all.back() = ']';
    all += "},";
  }
  all.pop_back();
  return all;
}

}  // namespace accrete
