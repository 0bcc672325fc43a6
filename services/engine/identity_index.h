// Where the events lie that have a hash of their identity. A hash only says where to look, and the
// event that lies there settles it.
//
// A large commit adds a record to each of 1,024 buckets, with seven bytes for an event. A small one
// would leave records of a few bytes. So it waits in a sorted list of its own, until enough have
// come to go into the buckets together.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ledger/entry.h"
#include "ledger/log/view.h"

namespace accrete {

inline constexpr uint32_t kBuckets = 1024;

struct Placed {
  // Of 42 bits, of which the first ten are the bucket.
  uint64_t hash = 0;
  EventRef event;
};

// `hashes` are those of a commit's events, in order.
void IndexIdentities(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const uint64_t> hashes);

// `hashes` rise.
std::vector<Placed> PlacesOfHashes(const View& view, const BookId& book,
                                   std::span<const uint64_t> hashes);

// All buckets and what is waiting are the whole index.
using VisitPlaced = std::function<void(std::span<const Placed>)>;
void ScanBucket(const View& view, const BookId& book, uint32_t bucket, const VisitPlaced& visit);
void ScanWaiting(const View& view, const BookId& book, const VisitPlaced& visit);

}  // namespace accrete
