#include "services/engine/kept_lot.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/group.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

std::optional<Dated<Price>> PriceAt(const KnownBook& known, DatedRef at) {
  const ParsedEvent parsed = known.Parse(at.event);
  if (parsed.As<Price>() == nullptr) return std::nullopt;
  return Dated<Price>{parsed.Get<Price>(), at.date, at.event, parsed.currency};
}

// Most lots have had a price within the last weeks.
LotInputs::EarlierPrices EarlierPricesOf(const KnownBook& known, const LotId& lot) {
  return [&known, lot](Date through, const std::function<bool(const Dated<Price>&)>& visit) {
    const Date lately = through.PlusDays(-35);
    for (const auto& [after, last] : {std::pair(lately, through), std::pair(Date::Min(), lately)}) {
      const std::vector<DatedRef> events =
          known.Under({Subject::Kind::kLot, lot.text()}, after, last);
      for (size_t i = events.size(); i-- > 0;) {
        if (const auto price = PriceAt(known, events[i]); price && !visit(*price)) return;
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
  std::vector<Dated<Price>> earlier;
  for (const DatedRef& dated :
       known.Under({Subject::Kind::kLot, events.lot.text()}, after, priced_after)) {
    if (auto price = PriceAt(known, dated)) earlier.push_back(std::move(*price));
  }
  events.prices.insert(events.prices.begin(), earlier.begin(), earlier.end());
  priced_after = after;
}

void KeptLot::ForgetPrices(Date date) {
  const Dated<Price>* in_force = LatestOn(events.prices, date);
  if (in_force == nullptr || events.prices.front().date == in_force->date) return;
  priced_after = in_force->date.PlusDays(-1);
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

LoadedLot KeptLot::Load(const KnownBook& known) const {
  LotInputs inputs{.events = events, .priced_after = priced_after, .solved = solved};
  if (priced_after != Date::Min()) inputs.earlier_prices = EarlierPricesOf(known, events.lot);
  return LoadLot(inputs, known.market);
}

}  // namespace accrete
