#include "services/engine/policies.h"

#define XXH_INLINE_ALL
#include <absl/container/flat_hash_map.h>
#include <xxhash.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "ledger/base/parallel.h"
#include "services/engine/calculate.h"
#include "services/engine/hash_index.h"
#include "services/engine/reversals.h"

namespace accrete {
namespace {

// It is read far less often than it is written, so it has few buckets.
constexpr unsigned kPolicyBucketBits = 8;

HashIndex PoliciesOf(const BookId& book) {
  return {Table::kPolicies, book, 1U << kPolicyBucketBits};
}

// That of its events, which is even. Its entries have the next.
std::optional<uint64_t> HashOfPolicy(std::string_view policy) {
  if (policy.empty()) return std::nullopt;
  return XXH3_64bits(policy.data(), policy.size()) >> (33 - kPolicyBucketBits) << 1U;
}

bool HasPolicy(const CommitLog& log, EventRef event, std::string_view policy) {
  bool has = false;
  log.WithEvent(event, [&](std::string_view bytes) { has = WireEvent(bytes).policy() == policy; });
  return has;
}

// In order.
template <typename Ref>
std::vector<Ref> PlacesOfPolicy(const EventSource& events, uint64_t hash, Ref from, uint64_t last) {
  std::vector<Ref> places;
  for (const Placed& found : PoliciesOf(events.book()).Find(events.view(), {&hash, 1})) {
    const Ref place{found.event.commit, found.event.index};
    if (place.commit <= last &&
        (place >= from || (place.commit == from.commit && place.index == HashIndex::kLastPlace)))
      places.push_back(place);
  }
  std::ranges::sort(places);
  return places;
}

}  // namespace

void IndexPolicies(Overlay& store, const BookId& book, const Commit& commit) {
  const uint64_t number = commit.header.number;
  const std::vector<Entry>& entries = commit.outcome.entries;
  std::vector<std::optional<uint64_t>> hashes(commit.events.size());
  std::vector<Placed> all;
  all.reserve(2 * hashes.size());
  for (uint32_t i = 0; i < hashes.size(); ++i) {
    hashes[i] = HashOfPolicy(WireEvent(commit.events[i]).policy());
    if (hashes[i]) all.push_back({*hashes[i], {number, i}});
  }
  const CommitLog log(store, book);
  absl::flat_hash_map<std::pair<uint64_t, uint32_t>, std::optional<uint64_t>> earlier;
  const auto hash_of = [&](const EntryHeader& header) -> std::optional<uint64_t> {
    const EventRef event = header.event;
    if (event.commit == number) return hashes[event.index];
    if (header.dimensions.group.empty()) return std::nullopt;
    const auto [known, added] = earlier.try_emplace({event.commit, event.index});
    if (added) {
      log.WithEvent(event, [&, &hash = known->second](std::string_view bytes) {
        hash = HashOfPolicy(WireEvent(bytes).policy());
      });
    }
    return known->second;
  };
  // The last place stands for all beyond it.
  for (uint32_t i = 0; i < entries.size(); ++i) {
    if (const std::optional<uint64_t> hash = hash_of(entries[i].header()))
      all.push_back({*hash + 1, {number, std::min(i, HashIndex::kLastPlace)}});
  }
  if (!all.empty()) PoliciesOf(book).Add(store, number, std::move(all));
}

void ScanEventsOfPolicy(const EventSource& events, std::string_view policy, EventRef from,
                        uint64_t last, const std::function<bool(EventRef)>& visit) {
  std::set<EventRef> found;
  const auto consider = [&](EventRef ref) {
    if (HasPolicy(events.log(), ref, policy)) AddWithReversals(events, ref, last, found);
    return true;
  };
  const EventRef first{1, 0};
  if (HasCurrentCaches(events.view(), events.book())) {
    std::ranges::for_each(PlacesOfPolicy(events, HashOfPolicy(policy).value(), first, last),
                          consider);
  } else {
    events.ScanPlaces(first, last, consider);
  }
  for (auto next = found.lower_bound(from); next != found.end() && visit(*next);) ++next;
}

void ScanEntriesOfPolicy(const EventSource& events, std::string_view policy, EntryRef from,
                         uint64_t last, const std::function<bool(EntryRef, const Entry&)>& visit) {
  const CommitLog& log = events.log();
  const auto is_own = [&](const Entry& entry) {
    return !entry.header().dimensions.group.empty() && HasPolicy(log, entry.header().event, policy);
  };
  const bool indexed = HasCurrentCaches(events.view(), events.book());
  std::vector<EntryRef> places;
  if (indexed) places = PlacesOfPolicy(events, HashOfPolicy(policy).value() + 1, from, last);
  if (!indexed || std::ranges::count(places, HashIndex::kLastPlace, &EntryRef::index) > 0) {
    return log.ScanEntries(from, last, [&](EntryRef ref, const Entry& entry) {
      return !is_own(entry) || visit(ref, entry);
    });
  }
  // Most lie on pages of their own, which are read side by side.
  constexpr size_t kAtOnce = 512;
  constexpr size_t kPerTask = 16;
  for (std::span<const EntryRef> rest = places; !rest.empty();) {
    const std::span<const EntryRef> some = rest.first(std::min(rest.size(), kAtOnce));
    std::vector<std::optional<Entry>> found(some.size());
    InRanges(some.size(), kPerTask, [&](size_t first, size_t end) {
      for (size_t i = first; Entry & entry : log.EntriesAt(some.subspan(first, end - first))) {
        if (is_own(entry)) found[i] = std::move(entry);
        ++i;
      }
    });
    for (size_t i = 0; i < some.size(); ++i) {
      if (found[i] && !visit(some[i], *found[i])) return;
    }
    rest = rest.subspan(some.size());
  }
}

}  // namespace accrete
