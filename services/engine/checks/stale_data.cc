// Curves, exchange rates, indices and prices that are too old for a period's end.
#include "services/engine/checks/stale_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "ledger/chart/accounts.h"
#include "projections/balances.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/checks/contents.h"
#include "services/engine/checks/habits.h"
#include "services/engine/dependencies.h"
#include "services/engine/reversals.h"

namespace accrete {
namespace {

// Nothing can stand in for an exchange rate or the price of a share, so these need no habit.
constexpr int kOldestQuoteDays = 31;

struct MarketUse {
  // For shares, a lot without a name.
  Subject market;
  Subject user;
  DatedRef since;

  static auto Fields(auto& self) { return std::tie(self.market, self.user, self.since); }
};

Subject SharePrices() { return {Subject::Kind::kLot}; }

// A lot at a period's end.
struct LotAge {
  bool held = false;
  Date valued_on = Date::Min();
  bool by_security = false;
};

LotAge AgeOf(const Inspection& in, const Subject& lot, Date end) {
  Holding holding;
  LotAge age;
  for (const auto& [event, ref] : HistoryOf(in, lot, end)) {
    holding.Take(event);
    if (event.As<Price>() != nullptr || event.As<Purchase>() != nullptr) age.valued_on = event.date;
  }
  if (const Purchase* purchase = holding.purchase();
      purchase != nullptr && !purchase->security.empty()) {
    const std::vector<DatedRef> prices = in.known().Under(
        {Subject::Kind::kSecurityPrices, purchase->security.text()}, age.valued_on, end);
    if (!prices.empty()) age = {.valued_on = prices.back().date, .by_security = true};
  }
  age.held = holding.IsHeldOn(end) && !holding.defaulted();
  return age;
}

bool HasBalance(const Inspection& in, const GroupId& group, Date end) {
  std::map<Account, Money> balances;
  Movements(in.view(), in.book(), in.commit)
      .Scan({.dimensions = {group}}, true,
            [&](const BalanceKey& key, std::span<const Movement> days) {
              const std::string& account = key.account.text();
              if (IsWithin(account, chart::kLiabilities) || IsWithin(account, chart::kReinsurance))
                balances[key.account] += SumOf(days, Date::Min(), end);
            });
  return std::ranges::any_of(balances, [](const auto& item) { return !item.second.zero(); });
}

// Visits the uses of a market that are in force by a day, while `visit` returns true.
void ScanUses(const Inspection& in, const Subject& market, Date end, const auto& visit) {
  in.view().Scan(KeyOf(Table::kMarketUsers, in.book(), market), "",
                 [&](std::string_view, std::string_view bytes) {
                   const auto use = Unpack<MarketUse>(bytes);
                   return use.since.event.commit > in.commit || use.since.date > end || visit(use);
                 });
}

bool IsInUse(const Inspection& in, const Subject& market, Date end) {
  bool used = false;
  ScanUses(in, market, end, [&](const MarketUse& use) {
    used = !WasReversed(in.events, use.since.event, in.commit) &&
           (use.user.kind == Subject::Kind::kLot ? AgeOf(in, use.user, end).held
                                                 : HasBalance(in, GroupId(use.user.name), end));
    return !used;
  });
  return used;
}

using NamedStreams = absl::flat_hash_map<std::string, StreamDays>;

class StaleData {
 public:
  StaleData(const Inspection& in, Findings& findings) : in_(in), findings_(findings) {}

  // The latest period comes first, so that what stays stale is told of once.
  void Judge(Date end) {
    end_ = end;
    OfHabit(Subject::Kind::kCurve, curves_, "curve");
    OfHabit(Subject::Kind::kIndex, levels_, "level");
    OfExchangeRates();
    OfPrices();
    OfSecurities();
  }

 private:
  void OfHabit(Subject::Kind kind, const NamedStreams& streams, std::string_view what) {
    for (const auto& [name, found] : streams) {
      if (IsOverdue(in_, found, end_, true) && IsInUse(in_, {kind, name}, end_))
        Add(Named({kind, name}), what, LastIn(streams, name), found.source);
    }
  }

  void OfExchangeRates() {
    for (const std::string& code : currencies_) {
      const Subject rate{Subject::Kind::kExchangeRate, code};
      const StreamDays& found = rates_[code];
      Date last = LastIn(rates_, code);
      for (const DatedRef& dated : last == Date::Min() ? in_.Under(rate) : std::vector<DatedRef>())
        last = dated.date <= end_ ? dated.date : last;
      // Without any rate, what needs one is pending.
      if (last != Date::Min() && (IsOld(last) || IsOverdue(in_, found, end_, true)) &&
          IsInUse(in_, rate, end_))
        Add(Named(rate), "exchange rate", last, found.source);
    }
  }

  void OfPrices() {
    const auto is_sold = [&](const std::string& lot) { return LastIn(sales_, lot) != Date::Min(); };
    // Whether its habit speaks against the lot, and who sent its last price.
    std::map<std::string, std::pair<bool, std::string>> lots;
    for (const auto& [lot, found] : prices_) {
      if (!is_sold(lot) && IsOverdue(in_, found, end_, true)) lots[lot] = {true, found.source};
    }
    ScanUses(in_, SharePrices(), end_, [&](const MarketUse& use) {
      if (!is_sold(use.user.name) &&
          IsOld(std::max(use.since.date, LastIn(prices_, use.user.name))))
        lots.try_emplace(use.user.name);
      return true;
    });
    std::map<std::pair<Date, std::string>, std::vector<std::string>> by_date;
    for (const auto& [lot, why] : lots) {
      const LotAge age = AgeOf(in_, {Subject::Kind::kLot, lot}, end_);
      // Its security's habit has taken the place of its own.
      if (age.held && ((why.first && !age.by_security) || IsOld(age.valued_on)))
        by_date[{age.valued_on, why.second}].push_back(lot);
    }
    constexpr size_t kMostNamedApart = 5;
    for (const auto& [last, names] : by_date) {
      if (names.size() > kMostNamedApart) {
        Add("prices", "price of the lots " + Listed(names), last.first, last.second);
        continue;
      }
      for (const std::string& lot : names)
        Add(Named({Subject::Kind::kLot, lot}), "price", last.first, last.second);
    }
  }

  void OfSecurities() {
    const auto is_held = [&](const Subject& lot) {
      const LotAge age = AgeOf(in_, lot, end_);
      return age.held && age.by_security;
    };
    for (const auto& [name, found] : securities_) {
      if (IsOverdue(in_, found, end_, true) &&
          std::ranges::any_of(LotsOfSecurity(in_.view(), in_.book(), SecurityId(name)), is_held))
        Add(Named({Subject::Kind::kSecurityPrices, name}), "price", LastIn(securities_, name),
            found.source);
    }
  }

  [[nodiscard]] bool IsOld(Date date) const { return end_.days() - date.days() > kOldestQuoteDays; }

  [[nodiscard]] Date LastIn(const NamedStreams& streams, const std::string& name) const {
    const auto found = streams.find(name);
    const auto days =
        found != streams.end() ? found->second.Through(end_) : std::span<const Date>();
    return days.empty() ? Date::Min() : days.back();
  }

  void Add(std::string subject, std::string_view what, Date last, const std::string& source) {
    if (!told_.emplace(subject, last).second) return;
    findings_.push_back(
        {std::move(subject), end_, std::nullopt,
         fmt::format(
             "the {} that is used on {} is of {}, and so is stale by {} days. The feed{} may be "
             "missing. Send one for that day",
             what, end_.ToString(), last.ToString(), end_.days() - last.days(),
             source.empty() ? "" : " from " + source)});
  }

  const Inspection& in_;
  Findings& findings_;
  Date end_;
  std::vector<std::string> currencies_ =
      NamesIn(in_, Table::kMarketUsers, Subject::Kind::kExchangeRate);
  NamedStreams curves_ = NamedStreamsOf(in_, v1::Event::kCurvePublished);
  NamedStreams levels_ = NamedStreamsOf(in_, v1::Event::kIndexPublished);
  NamedStreams rates_ =
      currencies_.empty() ? NamedStreams() : NamedStreamsOf(in_, v1::Event::kExchangeRatePublished);
  NamedStreams prices_ = NamedStreamsOf(in_, v1::Event::kAssetPriced);
  NamedStreams securities_ = NamedStreamsOf(in_, v1::Event::kSecurityPriced);
  // Only sales of all that is held.
  NamedStreams sales_ = NamedStreamsOf(in_, v1::Event::kAssetSold);
  std::set<std::pair<std::string, Date>> told_;
};

void CheckAges(const Inspection& in, Findings& findings) {
  if (!in.period_end) return;
  StaleData stale(in, findings);
  std::for_each(in.period_ends.rbegin(), in.period_ends.rend(),
                [&](Date end) { stale.Judge(end); });
}

}  // namespace

void RecordMarketUses(Overlay& store, const BookId& book, const ParsedEvent& event, EventRef ref) {
  const auto* purchase = event.As<Purchase>();
  if (purchase == nullptr && event.As<Recognition>() == nullptr &&
      event.As<ScenarioUpdate>() == nullptr)
    return;
  EventTraits traits = event.traits();
  const auto* terms =
      purchase != nullptr ? std::get_if<NonDebtTerms>(&purchase->instrument) : nullptr;
  if (terms != nullptr && terms->kind == NonDebtTerms::Kind::kEquity)
    traits.markets.push_back(SharePrices());
  for (const Subject& market : traits.markets) {
    // The newest come first, since they are likeliest to be alive.
    store.Put(KeyOf(Table::kMarketUsers, book, market).DayDescending(event.date).Ref(ref),
              Pack(MarketUse{market, traits.subject, {event.date, ref}}));
  }
}

const Check checks::kStaleData{
    .name = "stale_data", .of_book = CheckAges, .told = Check::Told::kAtSignOff};

}  // namespace accrete
