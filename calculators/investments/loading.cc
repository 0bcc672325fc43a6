// From a lot's events to a lot of the right kind.
#include <fmt/core.h>

#include "calculators/investments/bond.h"
#include "calculators/investments/non_debt_lot.h"

namespace accrete {

LoadedLot LoadLot(const LotInputs& inputs, const Market& market) {
  const LotEvents& events = inputs.events;
  LoadedLot loaded;
  const auto hold = [&](const auto& item, std::string reason) {
    loaded.pending.push_back(
        {item.event, item.date, "lot " + events.lot.text(), std::move(reason)});
  };
  for (const Dated<Purchase>& purchase : events.purchases) {
    try {
      if (loaded.lot) {
        throw BadInput(fmt::format("the lot was already bought on {}; reverse one of the purchases",
                                   loaded.lot->purchase().date.ToString()));
      }
      if (std::holds_alternative<BondTerms>(purchase.instrument)) {
        loaded.lot = std::make_shared<Bond>(purchase, inputs, market, loaded.pending);
      } else {
        loaded.lot = std::make_shared<NonDebtLot>(purchase, inputs, market, loaded.pending);
      }
    } catch (const BadInput& cannot) {
      hold(purchase, cannot.what());
    }
  }
  if (loaded.lot) return loaded;
  LotEvents::ForEachList(events, [&]<typename T>(const std::vector<Dated<T>>& list) {
    if (std::is_same_v<T, Purchase>) return;
    for (const Dated<T>& item : list) hold(item, "the lot is not bought yet; send asset_bought");
  });
  return loaded;
}

}  // namespace accrete
