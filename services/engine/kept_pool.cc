#include "services/engine/kept_pool.h"

#include <utility>

namespace accrete {

Pool::Forward KeptPool::ForwardBy(const View& view, Date date, const std::string& currency) const {
  if (date == Date::Min()) return {};
  if (auto usual = view.Find<Pool::Forward>(ForwardKey(LastYearEnd(date), currency)))
    return std::move(*usual);
  Pool::Forward latest;
  view.Scan(KeyOf(Part::kForward), "", [&](std::string_view key, std::string_view bytes) {
    auto forward = Unpack<Pool::Forward>(bytes);
    const Date own = forward.history.date;
    if (own <= date && key == ForwardKey(own, currency)) latest = std::move(forward);
    return own <= date;
  });
  return latest;
}

bool KeptPool::HasCeilingFrom(const View& view, Date date) const {
  bool found = false;
  view.Scan(KeyOf(Part::kCeiling), CeilingKey(date), [&](std::string_view, std::string_view) {
    found = true;
    return false;
  });
  return found;
}

bool KeptPool::Move(Overlay& store, Date from, double rise, Date close) const {
  std::vector<CashCeiling> raised;
  Date funded_through = from.PlusDays(-1);
  store.Scan(KeyOf(Part::kCeiling), CeilingKey(from),
             [&](std::string_view, std::string_view bytes) {
               auto ceiling = Unpack<CashCeiling>(bytes);
               ceiling.most += rise;
               // A minor unit covers any rounding in the totals.
               if (ceiling.from > funded_through.PlusDays(1) || ceiling.most > -1) return false;
               funded_through = ceiling.close;
               raised.push_back(ceiling);
               return true;
             });
  for (const CashCeiling& ceiling : raised) store.Put(CeilingKey(ceiling.close), Pack(ceiling));
  Drop(store, Part::kForward, from);
  for (const Part part : {Part::kCeiling, Part::kYield})
    Drop(store, part, funded_through.PlusDays(1));
  return !raised.empty() && funded_through >= close;
}

void KeptPool::Drop(Overlay& store, Part part, Date from) const {
  std::vector<std::string> keys;
  store.Scan(KeyOf(part), KeyOf(part).Day(from), [&](std::string_view key, std::string_view) {
    keys.emplace_back(key);
    return true;
  });
  for (const std::string& key : keys) store.Erase(key);
}

}  // namespace accrete
