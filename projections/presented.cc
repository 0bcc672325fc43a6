#include "projections/presented.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "ledger/chart/accounts.h"

namespace accrete {
namespace {

using Days = std::map<Date, Money>;

RatesByDate::const_iterator RateInForce(const RatesByDate& rates, Date date) {
  const auto next = rates.upper_bound(date);
  if (next == rates.begin()) throw NoRate("there is no rate on or before " + date.ToString());
  return std::prev(next);
}

bool IsAssetOrLiability(const Account& account) {
  return IsWithin(account.text(), chart::kAssets) || IsWithin(account.text(), chart::kLiabilities);
}

// Impairments are told from their reversals by their signs.
bool KeepsDays(const Step& step) { return step == steps::kImpairment; }

// All days up to the eve of a period are one, and so are those of the period.
struct Stretches {
  Date eve;
  Date through;

  [[nodiscard]] Date Place(Date date, bool keeps_days = false) const {
    if (date <= eve) return eve;
    return keeps_days ? date : through;
  }
};

// What is translated and rounded as a whole.
struct Pile {
  Account account;
  bool at_closing_rate = false;
  // Set for what is eliminated, and for what takes its place.
  BookId counterparty;
  bool eliminated = false;

  friend bool operator<(const Pile& one, const Pile& other) {
    return std::tie(one.account, one.at_closing_rate, one.counterparty, one.eliminated) <
           std::tie(other.account, other.at_closing_rate, other.counterparty, other.eliminated);
  }
};

using Parts = std::map<std::pair<Dimensions, Step>, Days>;

class Presenter {
 public:
  Presenter(Stretches period, const Viewpoint& viewpoint)
      : period_(period), viewpoint_(viewpoint) {}

  void Take(const BalanceKey& key, std::span<const Movement> days) {
    if (days.empty() || days.front().date > period_.through) return;
    const bool at_closing = IsAssetOrLiability(key.account);
    const bool cash = IsWithin(key.account.text(), chart::kCash);
    // Its expenses are paid to outsiders, but for acquisition costs.
    const bool expense = key.step == steps::kExpense;
    const bool outside = expense && (cash || IsWithin(key.account.text(), chart::kMaintenance) ||
                                     IsWithin(key.account.text(), chart::kOtherExpense));
    const BookId of_subject = outside ? BookId() : CounterpartyOf(key.dimensions);
    const BookId other = of_subject.empty() ? CounterpartyOf(key.account) : of_subject;
    if (other.empty()) return Add({key.account, at_closing}, key.dimensions, key.step, days);
    if (cash)
      return Add({key.account, true}, key.dimensions, Step(steps::kBetweenBooks.name), days);
    Add({key.account, at_closing, other, true}, key.dimensions, key.step, days);
    if (expense) MoveCashBetweenBooks(key.dimensions, days);
    // A subject's postings come to its cash, which both books moved at the rate of one day.
    Add({Account(chart::kBetweenBooks), at_closing && of_subject.empty(), other}, key.dimensions,
        of_subject.empty() ? key.step : Step(steps::kBetweenBooks.name), days);
  }

  Presented Finish() {
    Presented presented;
    Days left;
    for (auto& [pile, parts] : piles_) {
      if (viewpoint_.rates) Translate(pile, parts);
      for (const auto& [part, days] : parts) {
        std::vector<Movement> movements;
        movements.reserve(days.size());
        for (const auto& [date, amount] : days) {
          movements.push_back({date, amount});
          if (!pile.eliminated) left[period_.Place(date)] -= amount;
        }
        if (!pile.counterparty.empty())
          Tally(pile, movements, presented.eliminated[pile.counterparty]);
        if (!pile.eliminated)
          presented.movements.emplace_back(BalanceKey{pile.account, part.first, part.second},
                                           std::move(movements));
      }
    }
    for (const auto& [date, amount] : viewpoint_.rates ? left : Days()) {
      presented.movements.push_back(
          {{Account(chart::kOciTranslation), {}, Step(steps::kTranslation.name)},
           {{date, amount}}});
    }
    return presented;
  }

 private:
  [[nodiscard]] BookId CounterpartyOf(const Dimensions& of) const {
    if (const auto group = viewpoint_.groups.find(of.group); group != viewpoint_.groups.end())
      return group->second;
    const auto lot = viewpoint_.lots.find(of.lot);
    return lot != viewpoint_.lots.end() ? lot->second : BookId();
  }
  // The narrowest mark comes last.
  [[nodiscard]] BookId CounterpartyOf(const Account& account) const {
    BookId found;
    for (const auto& [marked, other] : viewpoint_.accounts) {
      if (IsWithin(account.text(), marked.text())) found = other;
    }
    return found;
  }

  void Add(const Pile& pile, const Dimensions& of, const Step& step,
           std::span<const Movement> movements) {
    Days& days = piles_[pile][{of, step}];
    const bool keeps_days = KeepsDays(step);
    for (const auto& [date, amount] : movements) {
      if (date > period_.through) break;
      const bool needs_day = viewpoint_.rates && !(pile.at_closing_rate && date <= period_.eve);
      days[needs_day ? date : period_.Place(date, keeps_days)] += amount;
    }
  }

  // That of acquisition costs, which shares its key with that of other expenses.
  void MoveCashBetweenBooks(const Dimensions& of, std::span<const Movement> costs) {
    const Pile cash{Account(chart::kCash), true};
    Add(cash, of, Step(steps::kExpense.name), costs);
    std::vector<Movement> paid(costs.begin(), costs.end());
    for (Movement& day : paid) day.amount = -day.amount;
    Add(cash, of, Step(steps::kBetweenBooks.name), paid);
  }

  // Amounts are added up exactly for each rate, so the result does not depend on the commits.
  [[nodiscard]] Money ValueOf(const Days& days, Date last, bool at_closing_rate) const {
    const RatesByDate& rates = *viewpoint_.rates;
    Days by_day;
    for (const auto& [date, amount] : days) {
      if (date <= last) by_day[at_closing_rate ? last : date] += amount;
    }
    Days by_rate;
    for (const auto& [date, amount] : by_day) {
      if (!amount.zero()) by_rate[RateInForce(rates, date)->first] += amount;
    }
    double value = 0;
    for (const auto& [date, amount] : by_rate) value += amount.value() * rates.at(date);
    return Money::Round(value);
  }

  // Each at the rate of its day.
  [[nodiscard]] Days Translated(const Days& own, bool keeps_days) const {
    std::map<Date, Days> by_place;
    for (const auto& [date, amount] : own) by_place[period_.Place(date, keeps_days)][date] = amount;
    Days translated;
    for (const auto& [place, days] : by_place) translated[place] = ValueOf(days, place, false);
    return translated;
  }

  void Translate(const Pile& pile, Parts& parts) const {
    Days whole;
    Parts translated;
    for (const auto& [part, own] : parts) {
      for (const auto& [date, amount] : own) whole[date] += amount;
      const Days& days = translated[part] = Translated(own, KeepsDays(part.second));
      if (!pile.at_closing_rate) continue;
      Money difference = ValueOf(own, period_.through, true);
      for (const auto& [date, amount] : days) difference -= amount;
      if (!difference.zero())
        translated[{part.first, Step(steps::kTranslation.name)}][period_.through] += difference;
    }
    for (const Date end : {period_.eve, period_.through})
      RoundTo(ValueOf(whole, end, pile.at_closing_rate), end, pile.at_closing_rate, translated);
    parts = std::move(translated);
  }

  // The largest movement of the last stretch up to `end` takes what the parts lack of a total.
  void RoundTo(Money total, Date end, bool at_closing_rate, Parts& parts) const {
    Money* largest = nullptr;
    Dimensions of;
    for (auto& [part, days] : parts) {
      for (auto& [date, amount] : days) {
        if (date > end) break;
        total -= amount;
        const bool counts =
            at_closing_rate ? end > period_.eve || date == end : period_.Place(date) == end;
        if (!counts ||
            (largest != nullptr && std::abs(amount.minor()) <= std::abs(largest->minor())))
          continue;
        largest = &amount;
        of = part.first;
      }
    }
    if (total.zero() || largest == nullptr) return;
    (at_closing_rate && end > period_.eve ? parts[{of, Step(steps::kTranslation.name)}][end]
                                          : *largest) += total;
  }

  void Tally(const Pile& pile, std::span<const Movement> movements, Eliminated& sums) const {
    const std::string& account = pile.account.text();
    const Money balance = SumOf(movements, Date::Min().PlusDays(-1), period_.through);
    const Money in_period = SumOf(movements, period_.eve.PlusDays(1), period_.through);
    if (!pile.eliminated) {
      sums.unmatched += balance;
    } else if (IsAssetOrLiability(pile.account)) {
      sums.net_assets += balance;
    } else if (IsWithin(account, chart::kEquity)) {
      sums.capital += balance;
    } else {
      (IsWithin(account, chart::kOci) ? sums.oci : sums.profit) += in_period;
      sums.earlier += balance - in_period;
    }
  }

  Stretches period_;
  const Viewpoint& viewpoint_;
  std::map<Pile, Parts> piles_;
};

// What Presenter gives without rates and marks, but in no order, which is far quicker.
struct Gathering {
  Stretches period;
  MovementsByKey all;
  absl::flat_hash_map<std::tuple<Account, Dimensions, Step>, size_t> places;

  void Take(const BalanceKey& key, std::span<const Movement> days) {
    if (days.empty() || days.front().date > period.through) return;
    const auto [found, added] =
        places.try_emplace({key.account, key.dimensions, key.step}, all.size());
    if (added) all.emplace_back().first = key;
    std::vector<Movement>& sums = all[found->second].second;
    const bool keeps_days = KeepsDays(key.step);
    for (const auto& [date, amount] : days) {
      if (date > period.through) break;
      const Date place = period.Place(date, keeps_days);
      auto sum = std::ranges::lower_bound(sums, place, {}, &Movement::date);
      if (sum == sums.end() || sum->date != place) sum = sums.insert(sum, {place});
      sum->amount += amount;
    }
  }
};

MovementsByKey Gathered(const Movements& movements, const Filter& filter, bool with_dimensions,
                        Stretches period) {
  Gathering whole{period};
  if (!with_dimensions) {
    movements.Scan(filter, false, std::bind_front(&Gathering::Take, &whole));
    return std::move(whole.all);
  }
  std::vector<Gathering> parts = movements.SumInParts(filter, whole, &Gathering::Take);
  size_t count = 0;
  for (const Gathering& part : parts) count += part.all.size();
  whole.all.reserve(count);
  for (Gathering& part : parts) std::ranges::move(part.all, std::back_inserter(whole.all));
  return std::move(whole.all);
}

}  // namespace

double Viewpoint::RateOn(Date date) const { return rates ? RateInForce(*rates, date)->second : 1; }

double Viewpoint::MeanRate(Date from, Date through) const {
  double sum = RateOn(through);
  if (!rates) return sum;
  int days = 1;
  for (Date day = std::max(from, rates->begin()->first); day < through;
       day = day.PlusDays(1), ++days)
    sum += RateOn(day);
  return sum / days;
}

Presented Present(const Movements& movements, const Filter& filter, bool with_dimensions, Date from,
                  Date through, const Viewpoint& viewpoint) {
  const Stretches period{std::min(from.PlusDays(-1), through), through};
  if (!viewpoint.rates && !viewpoint.Eliminates())
    return {Gathered(movements, filter, with_dimensions, period)};
  Presenter presenter(period, viewpoint);
  movements.Scan(filter, with_dimensions || viewpoint.Eliminates(),
                 std::bind_front(&Presenter::Take, &presenter));
  return presenter.Finish();
}

}  // namespace accrete
