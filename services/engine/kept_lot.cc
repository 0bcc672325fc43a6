#include "services/engine/kept_lot.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/group.h"
#include "services/engine/periods.h"
#include "services/engine/securities.h"

namespace accrete {
namespace {

std::vector<Dated<Price>> OwnPrices(const KnownBook& known, const LotId& lot, Date after,
                                    Date through) {
  std::vector<Dated<Price>> prices;
  for (const auto& [date, ref] : known.Under({Subject::Kind::kLot, lot.text()}, after, through)) {
    const ParsedEvent parsed = known.Parse(ref);
    if (const auto* price = parsed.As<Price>())
      prices.push_back({*price, date, ref, parsed.currency});
  }
  return prices;
}

// Most lots have had a price on the day, or within the last weeks.
LotInputs::EarlierPrices EarlierPricesOf(const KnownBook& known, const LotEvents& events) {
  return [&known, lot = events.lot, security = events.security()](
             Date through, const std::function<bool(const Dated<Price>&)>& visit) {
    Date last = through;
    for (const Date after :
         {through.PlusDays(-1), through.PlusDays(-35), through.PlusDays(-400), Date::Min()}) {
      std::vector<Dated<Price>> prices = OwnPrices(known, lot, after, last);
      MergePrices(PricesOf(known, security, lot, after, std::exchange(last, after)), prices);
      for (size_t i = prices.size(); i-- > 0;) {
        if (!visit(prices[i])) return;
      }
    }
  };
}

}  // namespace

KeptLot KeptLot::In(const Dependencies& dependencies) {
  if (!dependencies.kept.empty()) return Unpack<KeptLot>(dependencies.kept);
  return {.events = {.lot = LotId(dependencies.subject.name)}};
}

KeptLot KeptLot::AsKnown(const KnownBook& known, const LotId& lot) {
  KeptLot whole{.events = {.lot = lot}};
  for (const DatedRef& dated : known.Under({Subject::Kind::kLot, lot.text()}))
    AddTo<LotEvent>(whole.events, known.Parse(dated.event), dated.event);
  return whole;
}

void KeptLot::Take(LotChange change) {
  Dated<LotEvent>& event = change.event;
  if (std::holds_alternative<Price>(event) && event.date <= priced_after) return;
  LotEvents::ForEachList(events, [&]<typename Kind>(std::vector<Dated<Kind>>& list) {
    Kind* content = std::get_if<Kind>(&event);
    if (content == nullptr) return;
    const auto place = std::ranges::partition_point(list, [&](const Dated<Kind>& other) {
      return std::pair(other.date, other.event) < std::pair(event.date, event.event);
    });
    const bool there = place != list.end() && place->event == event.event;
    if (there && !change.in_force) list.erase(place);
    if (!there && change.in_force)
      list.insert(place, {std::move(*content), event.date, event.event, event.currency});
  });
}

void KeptLot::Unsolve(Date from) {
  std::erase_if(solved, [&](const Solution& solution) { return solution.date >= from; });
}

void KeptLot::IncludePricesAfter(Date after, const KnownBook& known) {
  if (after >= priced_after) return;
  const std::vector<Dated<Price>> earlier = OwnPrices(known, events.lot, after, priced_after);
  events.prices.insert(events.prices.begin(), earlier.begin(), earlier.end());
  priced_after = after;
}

void KeptLot::ForgetPrices(Date date) {
  const Dated<Price>* in_force = LatestOn(events.prices, date);
  // Those of its security are not in the record, and have no bound but this.
  if (!events.security().empty()) {
    priced_after = std::max(priced_after, date.PlusDays(-1));
  } else if (in_force != nullptr && events.prices.front().date != in_force->date) {
    priced_after = in_force->date.PlusDays(-1);
  }
  std::erase_if(events.prices, [&](const Dated<Price>& price) {
    if (price.date > priced_after) return false;
    std::erase_if(solved, [&](const Solution& solution) { return solution.event == price.event; });
    return true;
  });
}

std::optional<PeriodResult> KeptLot::RestartBefore(Date date, const Dependencies& of,
                                                   std::span<const DatedRef> closes,
                                                   const KnownBook& known) const {
  closes = DatedIn(closes, of.start.PlusDays(-1), std::min(date, of.end).PlusDays(-1));
  if (stores_periods) return PeriodBefore(known.view(), known.book(), of.subject, closes, date);
  return stopped || closes.empty() ? std::nullopt : std::optional(PeriodResult{closes.back().date});
}

LoadedLot KeptLot::Load(const KnownBook& known, const Market& market) const {
  std::optional<LotEvents> joined;
  if (!events.security().empty()) AddSecurityEvents(known, priced_after, joined.emplace(events));
  LotInputs inputs{
      .events = joined ? *joined : events, .priced_after = priced_after, .solved = solved};
  if (priced_after != Date::Min()) inputs.earlier_prices = EarlierPricesOf(known, events);
  return LoadLot(inputs, market);
}

}  // namespace accrete
