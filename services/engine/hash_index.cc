#include "services/engine/hash_index.h"

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

namespace accrete {
namespace {

constexpr size_t kLargeCommit = 16'384;
constexpr size_t kMostWaiting = 65'536;
// Their distance from the first has one byte.
constexpr uint64_t kMostCommitsWaiting = 256;

// In a bucket, an item is four bytes of the hash, and three of the event's index. Before those, in
// a record of several commits, comes the distance of its own from that of the key. In a list, it is
// six bytes of the hash, and the index.
constexpr size_t kIndexBytes = 3;
constexpr size_t kItemBytes = 7;
constexpr size_t kListedBytes = 9;

struct Waiting {
  uint64_t first_commit = 0;
  uint64_t events = 0;

  static auto Fields(auto& self) { return std::tie(self.first_commit, self.events); }
};

uint32_t BucketOf(uint64_t hash) { return static_cast<uint32_t>(hash >> 32U); }

void AppendBytes(std::string& bytes, uint64_t number, size_t count) {
  std::array<char, sizeof number> all{};
  for (size_t i = 0; i < all.size(); ++i) all[i] = static_cast<char>(number >> (56 - 8 * i));
  bytes.append(all.data() + all.size() - count, count);
}

Placed PlaceInList(std::string_view list, size_t at, uint64_t commit) {
  const std::string_view item = list.substr(at * kListedBytes, kListedBytes);
  return {TrailingNumber(item.substr(0, kListedBytes - kIndexBytes)),
          {commit, static_cast<uint32_t>(TrailingNumber(item.substr(kListedBytes - kIndexBytes)))}};
}

}  // namespace

void HashIndex::FillBuckets(Overlay& store, uint64_t first, bool several,
                            std::span<const Placed> all) const {
  std::vector<std::string> buckets(buckets_);
  for (std::string& items : buckets) items.reserve((all.size() / buckets_ + 1) * kListedBytes);
  for (const auto& [hash, event] : all) {
    std::string& items = buckets[BucketOf(hash)];
    if (several) AppendBytes(items, event.commit - first, 1);
    AppendBytes(items, hash << 24U | event.index, kItemBytes);
  }
  for (uint32_t bucket = 0; bucket < buckets_; ++bucket) {
    if (buckets[bucket].empty()) continue;
    Key key = BucketKey(bucket);
    if (several) key.Byte(1);
    store.Put(key.Number(first), std::move(buckets[bucket]));
  }
}

void HashIndex::EndWaiting(Overlay& store, uint64_t first, uint64_t end) const {
  std::vector<Placed> all;
  ScanWaiting(store, [&](std::span<const Placed> list) {
    all.insert(all.end(), list.begin(), list.end());
  });
  FillBuckets(store, first, true, all);
  for (uint64_t commit = first; commit < end; ++commit) store.Erase(ListsKey().Number(commit));
}

// The lists from the first that is waiting on, which spares it the erased ones.
void HashIndex::ScanLists(const View& view,
                          const std::function<void(std::string_view, uint64_t)>& visit) const {
  const std::optional<Waiting> waiting = view.Find<Waiting>(WaitingKey());
  if (!waiting) return;
  view.Scan(ListsKey(), ListsKey().Number(waiting->first_commit),
            [&](std::string_view key, std::string_view list) {
              visit(list, TrailingNumber(key));
              return true;
            });
}

void HashIndex::Add(Overlay& store, uint64_t commit, std::vector<Placed> all) const {
  if (all.size() >= kLargeCommit) return FillBuckets(store, commit, false, all);

  Waiting waiting = store.Find<Waiting>(WaitingKey()).value_or(Waiting{commit});
  if (waiting.events >= kMostWaiting || commit - waiting.first_commit >= kMostCommitsWaiting) {
    EndWaiting(store, waiting.first_commit,
               std::min(commit, waiting.first_commit + kMostCommitsWaiting));
    waiting = {commit};
  }
  waiting.events += all.size();
  store.Put(WaitingKey(), Pack(waiting));
  std::ranges::stable_sort(all, {}, &Placed::hash);
  std::string list;
  for (const auto& [hash, event] : all) {
    AppendBytes(list, hash, kListedBytes - kIndexBytes);
    AppendBytes(list, event.index, kIndexBytes);
  }
  store.Put(ListsKey().Number(commit), std::move(list));
}

std::vector<Placed> HashIndex::Find(const View& view, std::span<const uint64_t> hashes) const {
  std::vector<Placed> places;
  if (hashes.empty()) return places;
  for (std::span<const uint64_t> rest = hashes; !rest.empty();) {
    const uint32_t bucket = BucketOf(rest.front());
    const std::span own(rest.begin(), std::ranges::upper_bound(rest, bucket, {}, BucketOf));
    ScanBucket(view, bucket, [&](std::span<const Placed> items) {
      for (const Placed& item : items) {
        if (std::binary_search(own.begin(), own.end(), item.hash)) places.push_back(item);
      }
    });
    rest = rest.subspan(own.size());
  }
  ScanLists(view, [&](std::string_view list, uint64_t commit) {
    const size_t count = list.size() / kListedBytes;
    size_t at = 0;
    for (const uint64_t hash : hashes) {
      for (size_t end = count; at < end;) {
        const size_t middle = at + (end - at) / 2;
        if (PlaceInList(list, middle, commit).hash < hash) {
          at = middle + 1;
        } else {
          end = middle;
        }
      }
      for (; at < count && PlaceInList(list, at, commit).hash == hash; ++at)
        places.push_back(PlaceInList(list, at, commit));
    }
  });
  return places;
}

void HashIndex::ScanBucket(const View& view, uint32_t bucket, const Visitor& visit) const {
  const Key prefix = BucketKey(bucket);
  std::vector<Placed> all;
  view.Scan(prefix, "", [&](std::string_view key, std::string_view items) {
    const bool several = key.size() > std::string_view(prefix).size() + sizeof(uint64_t);
    const size_t size = kItemBytes + (several ? 1 : 0);
    const uint64_t first = TrailingNumber(key);
    all.clear();
    for (; items.size() >= size; items.remove_prefix(size)) {
      const uint64_t item = TrailingNumber(items.substr(0, size));
      all.push_back({uint64_t{bucket} << 32U | static_cast<uint32_t>(item >> 24U),
                     {first + (item >> 56U), static_cast<uint32_t>(item & 0xFFFFFFU)}});
    }
    visit(all);
    return true;
  });
}

void HashIndex::ScanWaiting(const View& view, const Visitor& visit) const {
  ScanLists(view, [&](std::string_view list, uint64_t commit) {
    std::vector<Placed> all(list.size() / kListedBytes);
    for (size_t i = 0; i < all.size(); ++i) all[i] = PlaceInList(list, i, commit);
    visit(all);
  });
}

}  // namespace accrete
