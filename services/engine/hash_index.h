// Where the items of the log lie that have a hash. A hash only says where to look, and the item
// that lies there settles it.
//
// A large commit adds a record to each bucket, with seven bytes for an item. A small one would
// leave records of a few bytes. So it waits in a sorted list of its own, until enough have come to
// go into the buckets together.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ledger/log/key.h"
#include "ledger/log/view.h"

namespace accrete {

struct Placed {
  // Its last 32 bits are stored, and those before them are the bucket.
  uint64_t hash = 0;
  EventRef event;
};

class HashIndex {
 public:
  static constexpr uint32_t kLastPlace = (1U << 24U) - 1;
  using Visitor = std::function<void(std::span<const Placed>)>;

  HashIndex(Table table, const BookId& book, uint32_t buckets)
      : prefix_(table, book), buckets_(buckets) {}

  // All are of one commit, and none lies beyond kLastPlace in it.
  void Add(Overlay& store, uint64_t commit, std::vector<Placed> all) const;
  // `hashes` rise.
  [[nodiscard]] std::vector<Placed> Find(const View& view, std::span<const uint64_t> hashes) const;

  // All buckets and what is waiting are the whole index.
  void ScanBucket(const View& view, uint32_t bucket, const Visitor& visit) const;
  void ScanWaiting(const View& view, const Visitor& visit) const;

 private:
  // Then comes the commit, and before that a byte if there are several.
  [[nodiscard]] Key BucketKey(uint32_t bucket) const { return Key(prefix_).Index(bucket); }
  [[nodiscard]] Key ListsKey() const { return BucketKey(buckets_); }
  [[nodiscard]] Key WaitingKey() const { return BucketKey(buckets_ + 1).Number(0); }
  void FillBuckets(Overlay& store, uint64_t first, bool several, std::span<const Placed> all) const;
  void EndWaiting(Overlay& store, uint64_t first, uint64_t end) const;
  void ScanLists(const View& view,
                 const std::function<void(std::string_view list, uint64_t commit)>& visit) const;

  Key prefix_;
  uint32_t buckets_;
};

}  // namespace accrete
