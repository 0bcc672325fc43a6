#include "services/engine/checks/publications.h"

#include <algorithm>
#include <vector>

namespace accrete {
namespace {

constexpr ptrdiff_t kCompared = 5;

std::vector<DatedRef> LastOfEachDay(const Inspection& in, const Subject& market, Date after) {
  std::vector<DatedRef> all;
  for (const DatedRef& dated : EventsOf(in.view(), in.book(), market, in.commit, after)) {
    if (!all.empty() && all.back().date == dated.date) all.pop_back();
    all.push_back(dated);
  }
  return all;
}

// Of an even number the latest is left out, since it is the least tried.
size_t MiddleOf(std::span<const Published> earlier) {
  std::vector<size_t> places(earlier.size() - (earlier.size() + 1) % 2);
  for (size_t i = 0; i < places.size(); ++i) places[i] = i;
  std::ranges::stable_sort(places, {}, [&](size_t i) { return earlier[i].level; });
  return places[places.size() / 2];
}

const Published& UsualOf(std::span<const Published> earlier, const PublicationRule& rule) {
  const size_t middle = MiddleOf(earlier);
  for (size_t i = middle + 1; i < earlier.size(); ++i) {
    if (!rule.agree(earlier[i - 1], earlier[i])) return earlier[middle];
  }
  return earlier.back();
}

}  // namespace

void ComparePublications(const Inspection& in, const Subject& market, DaySpan days,
                         const PublicationRule& rule) {
  std::vector<DatedRef> all =
      LastOfEachDay(in, market, std::max(Date::Min(), days.from.PlusDays(-31)));
  if (std::ranges::lower_bound(all, days.from, {}, &DatedRef::date) - all.begin() < kCompared)
    all = LastOfEachDay(in, market, Date::Min());
  const auto first = std::ranges::lower_bound(all, days.from, {}, &DatedRef::date);
  auto end = std::ranges::upper_bound(all, days.through, {}, &DatedRef::date);
  end += std::min(kCompared, all.end() - end);
  std::vector<Published> earlier;
  for (auto at = first - std::min(kCompared, first - all.begin()); at < end; ++at) {
    const Published now{*at, rule.level_of(in.events.Get(at->event))};
    if (at >= first && earlier.empty()) rule.doubt(now, std::nullopt);
    if (at >= first && !earlier.empty()) {
      const Published& usual = UsualOf(earlier, rule);
      if (!rule.agree(usual, now)) rule.doubt(now, usual);
    }
    if (std::ssize(earlier) == kCompared) earlier.erase(earlier.begin());
    earlier.push_back(now);
  }
}

}  // namespace accrete
