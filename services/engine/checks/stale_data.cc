// Curves, exchange rates, indices and prices that are too old for a period's end.
#include "services/engine/checks/stale_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ledger/chart/accounts.h"
#include "projections/balances.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/checks/contents.h"
#include "services/engine/checks/habits.h"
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
};

LotAge AgeOf(const Inspection& in, const Subject& lot) {
  Holding holding;
  LotAge age;
  for (const auto& [event, ref] : HistoryOf(in, lot, *in.period_end)) {
    holding.Take(event);
    if (event.As<Price>() != nullptr || event.As<Purchase>() != nullptr) age.valued_on = event.date;
  }
  age.held = holding.IsHeldOn(*in.period_end) && !holding.defaulted();
  return age;
}

bool HasBalance(const Inspection& in, const GroupId& group) {
  std::map<Account, Money> balances;
  Movements(in.view(), in.book(), in.commit)
      .Scan({.dimensions = {group}}, true,
            [&](const BalanceKey& key, std::span<const Movement> days) {
              const std::string& account = key.account.text();
              if (IsWithin(account, chart::kLiabilities) || IsWithin(account, chart::kReinsurance))
                balances[key.account] += SumOf(days, Date::Min(), *in.period_end);
            });
  return std::ranges::any_of(balances, [](const auto& item) { return !item.second.zero(); });
}

// Visits the uses of a market that are in force by the period's end, while `visit` returns true.
void ScanUses(const Inspection& in, const Subject& market, const auto& visit) {
  in.view().Scan(KeyOf(Table::kMarketUsers, in.book(), market), "",
                 [&](std::string_view, std::string_view bytes) {
                   const auto use = Unpack<MarketUse>(bytes);
                   return use.since.event.commit > in.commit || use.since.date > in.period_end ||
                          visit(use);
                 });
}

bool IsInUse(const Inspection& in, const Subject& market) {
  bool used = false;
  ScanUses(in, market, [&](const MarketUse& use) {
    used = !WasReversed(in.events, use.since.event, in.commit) &&
           (use.user.kind == Subject::Kind::kLot ? AgeOf(in, use.user).held
                                                 : HasBalance(in, GroupId(use.user.name)));
    return !used;
  });
  return used;
}

std::vector<std::string> CurrenciesInPlay(const Inspection& in) {
  std::vector<std::string> codes;
  const Key prefix =
      Key(Table::kMarketUsers, in.book()).Byte(static_cast<uint8_t>(Subject::Kind::kExchangeRate));
  for (size_t count = 0; count == codes.size(); ++count) {
    const Key from = codes.empty() ? prefix : Key(prefix).Text(codes.back()).Byte(UINT8_MAX);
    in.view().Scan(prefix, from, [&](std::string_view, std::string_view bytes) {
      codes.push_back(Unpack<MarketUse>(bytes).market.name);
      return false;
    });
  }
  return codes;
}

class StaleData {
 public:
  StaleData(const Inspection& in, Findings& findings)
      : in_(in), end_(*in.period_end), habits_(in), findings_(findings) {}

  void OfHabit(Subject::Kind kind, int payload, std::string_view what) {
    const auto all = habits_.Of(payload);
    for (const auto& [name, found] : std::map<std::string, Habits::Days>(all.begin(), all.end())) {
      if (habits_.IsOverdue(found.days, true) && IsInUse(in_, {kind, name}))
        Add(Named({kind, name}), what, found.days.back(), found.source);
    }
  }

  void OfExchangeRates() {
    const std::vector<std::string> codes = CurrenciesInPlay(in_);
    if (codes.empty()) return;
    auto recent = habits_.Of(v1::Event::kExchangeRatePublished);
    for (const std::string& code : codes) {
      const Subject rate{Subject::Kind::kExchangeRate, code};
      const Habits::Days& found = recent[code];
      const Date last = found.days.empty() ? LastOf(rate) : found.days.back();
      // Without any rate, what needs one is pending.
      if (last != Date::Min() && (IsOld(last) || habits_.IsOverdue(found.days, true)) &&
          IsInUse(in_, rate))
        Add(Named(rate), "exchange rate", last, found.source);
    }
  }

  void OfPrices() {
    const auto prices = habits_.Of(v1::Event::kAssetPriced);
    const auto sold_off = habits_.Of(v1::Event::kAssetSold);
    // Whether only its habit speaks against the lot, and who sent its last price.
    std::map<std::string, std::pair<bool, std::string>> lots;
    for (const auto& [lot, found] : prices) {
      if (!sold_off.contains(lot) && habits_.IsOverdue(found.days, true))
        lots[lot] = {true, found.source};
    }
    ScanUses(in_, SharePrices(), [&](const MarketUse& use) {
      const auto found = prices.find(use.user.name);
      if (!sold_off.contains(use.user.name) && IsOld(use.since.date) &&
          (found == prices.end() || IsOld(found->second.days.back())))
        lots.try_emplace(use.user.name);
      return true;
    });
    std::map<std::pair<Date, std::string>, std::vector<std::string>> by_date;
    for (const auto& [lot, why] : lots) {
      const LotAge age = AgeOf(in_, {Subject::Kind::kLot, lot});
      if (age.held && (why.first || IsOld(age.valued_on)))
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

 private:
  [[nodiscard]] bool IsOld(Date date) const { return end_.days() - date.days() > kOldestQuoteDays; }

  [[nodiscard]] Date LastOf(const Subject& market) const {
    Date last = Date::Min();
    for (const DatedRef& dated : in_.Under(market)) last = dated.date <= end_ ? dated.date : last;
    return last;
  }

  void Add(std::string subject, std::string_view what, Date last, const std::string& source) {
    findings_.push_back(
        {std::move(subject), end_, std::nullopt,
         fmt::format(
             "the last {} is of {}, and so is stale on {}, {} days later. The feed{} may be "
             "missing. Send one for that day",
             what, last.ToString(), end_.ToString(), end_.days() - last.days(),
             source.empty() ? "" : " from " + source)});
  }

  const Inspection& in_;
  Date end_;
  Habits habits_;
  Findings& findings_;
};

void CheckAges(const Inspection& in, Findings& findings) {
  if (!in.period_end) return;
  StaleData stale(in, findings);
  stale.OfHabit(Subject::Kind::kCurve, v1::Event::kCurvePublished, "curve");
  stale.OfHabit(Subject::Kind::kIndex, v1::Event::kIndexPublished, "level");
  stale.OfExchangeRates();
  stale.OfPrices();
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
