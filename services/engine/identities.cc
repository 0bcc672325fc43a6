#include "services/engine/identities.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ledger/base/parallel.h"

namespace accrete {
namespace {

constexpr uint32_t kBuckets = 1024;

HashIndex IdentitiesOf(const BookId& book) { return {Table::kIdentities, book, kBuckets}; }

bool Holds(const EventSource& stored, EventRef ref, const WireEvent& sent) {
  bool same = false;
  stored.log().WithEvent(
      ref, [&](std::string_view bytes) { same = WireEvent(bytes).SameIdentityAs(sent); });
  return same;
}

// One of the eight words of a block has one bit for a hash.
uint32_t BitOf(uint64_t hash, size_t word) {
  return 1U << (hash * 0x9E3779B97F4A7C15U >> (24 + 5 * word) & 31U);
}

size_t BlockOf(uint64_t hash, size_t blocks) { return (hash >> 10U) * blocks >> 32U; }

using Hashed = std::pair<uint64_t, size_t>;

std::span<const Hashed> EqualRange(std::span<const Hashed> sorted, uint64_t hash) {
  return {std::lower_bound(sorted.begin(), sorted.end(), Hashed(hash, 0)),
          std::lower_bound(sorted.begin(), sorted.end(), Hashed(hash + 1, 0))};
}

// A file or a feed that comes again has the order of the log. Returns how many of `unsure` it
// found.
size_t FollowLog(const EventSource& stored, std::span<const WireEvent> sent,
                 std::span<const Hashed> unsure, std::span<std::optional<EventRef>> found) {
  std::optional<EventRef> next = stored.Find(sent[unsure.front().second].identity());
  if (!next) return 0;
  const uint64_t head = stored.log().HeadNumber();
  size_t done = 0;
  for (; next->commit <= head; next = {next->commit + 1, 0}) {
    for (const uint32_t end = stored.log().Header(next->commit).events.count; next->index < end;
         ++next->index) {
      if (done == unsure.size() || !Holds(stored, *next, sent[unsure[done].second])) return done;
      found[unsure[done++].second] = next;
    }
  }
  return done;
}

}  // namespace

// 42 bits: ten for the bucket, and 32 for its records.
uint64_t HashOfIdentity(std::string_view source, std::string_view id) {
  return XXH3_64bits_withSeed(id.data(), id.size(), XXH3_64bits(source.data(), source.size())) >>
         22U;
}

void IndexIdentities(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const uint64_t> hashes) {
  if (hashes.size() > HashIndex::kLastPlace)
    throw std::logic_error("a commit has too many events to index");
  std::vector<Placed> all;
  all.reserve(hashes.size());
  for (const uint64_t hash : hashes)
    all.push_back({hash, {commit, static_cast<uint32_t>(all.size())}});
  IdentitiesOf(book).Add(store, commit, std::move(all));
}

std::vector<Placed> PlacesOfHashes(const View& view, const BookId& book,
                                   std::span<const uint64_t> hashes) {
  return IdentitiesOf(book).Find(view, hashes);
}

// It starts at 40 bits or more for an identity, and is built again at 20.
void IdentityFilter::Cover(const View& view, const BookId& book, const CommitHeader& head,
                           size_t arriving) {
  const size_t needed = (head.summary.events + arriving) * 20 / 256 + 1;
  const bool covered = head.hash == before_ || head.hash == after_;
  before_ = after_ = head.hash;
  if (covered && blocks_.size() >= needed) return;
  blocks_ = {};
  // In a large filter the hashes of a bucket fall into blocks of their own. A small one grows in
  // longer steps, since each reads every bucket.
  const bool large = needed >= kBuckets / 8;
  blocks_.resize(large ? 2 * needed / kBuckets * kBuckets + kBuckets : 8 * needed);
  const auto add = [&](std::span<const Placed> items) {
    for (const Placed& item : items) Add(item.hash);
  };
  try {
    InRanges(kBuckets, large ? 1 : kBuckets, [&](size_t first, size_t end) {
      for (size_t bucket = first; bucket < end; ++bucket)
        IdentitiesOf(book).ScanBucket(view, static_cast<uint32_t>(bucket), add);
    });
    IdentitiesOf(book).ScanWaiting(view, add);
  } catch (...) {
    blocks_ = {};
    throw;
  }
}

void IdentityFilter::Extend(std::span<const uint64_t> hashes, const CommitHeader& head) {
  for (size_t i = 0; i < hashes.size(); ++i) {
    Prefetch(hashes, i);
    Add(hashes[i]);
  }
  after_ = head.hash;
}

void IdentityFilter::Prefetch(std::span<const uint64_t> hashes, size_t at) const {
  constexpr size_t kAhead = 16;
  if (at + kAhead < hashes.size())
    __builtin_prefetch(&blocks_[BlockOf(hashes[at + kAhead], blocks_.size())]);
}

void IdentityFilter::Add(uint64_t hash) {
  Block& block = blocks_[BlockOf(hash, blocks_.size())];
  for (size_t word = 0; word < block.size(); ++word) block[word] |= BitOf(hash, word);
}

bool IdentityFilter::MayHold(uint64_t hash) const {
  const Block& block = blocks_[BlockOf(hash, blocks_.size())];
  uint32_t missing = 0;
  for (size_t word = 0; word < block.size(); ++word) missing |= BitOf(hash, word) & ~block[word];
  return missing == 0;
}

std::vector<std::optional<EventRef>> FindStored(const EventSource& stored,
                                                std::span<const WireEvent> sent,
                                                std::span<const uint64_t> hashes,
                                                const IdentityFilter* filter) {
  std::vector<std::optional<EventRef>> found(sent.size());
  std::vector<Hashed> unsure;
  for (size_t i = 0; i < sent.size(); ++i) {
    if (filter != nullptr) filter->Prefetch(hashes, i);
    if (filter == nullptr || filter->MayHold(hashes[i])) unsure.emplace_back(hashes[i], i);
  }
  const std::span rest =
      std::span(unsure).subspan(unsure.size() > 1 ? FollowLog(stored, sent, unsure, found) : 0);
  std::ranges::sort(rest);

  std::vector<std::pair<EventRef, size_t>> candidates;
  std::vector<uint64_t> wanted;
  for (const auto& [hash, i] : rest) wanted.push_back(hash);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  for (const auto& [hash, ref] : PlacesOfHashes(stored.view(), stored.book(), wanted)) {
    for (const auto& [same, i] : EqualRange(rest, hash)) candidates.emplace_back(ref, i);
  }
  // In the order of the log, each page is read once.
  std::ranges::sort(candidates);
  for (const auto& [ref, i] : candidates) {
    if (Holds(stored, ref, sent[i])) found[i] = ref;
  }
  return found;
}

}  // namespace accrete
