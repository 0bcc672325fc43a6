#include "projections/balances.h"

#include <algorithm>
#include <array>
#include <vector>

#include "ledger/base/parallel.h"
#include "ledger/log/key.h"
#include "projections/balance_node.h"

namespace accrete {
namespace {

constexpr uint64_t kFanOut = 16;
constexpr size_t kManyEntries = 1000;
constexpr uint8_t kTotals = 0;
constexpr uint8_t kDetailShards = 64;

// No entry has both names.
uint8_t ShardOf(const Dimensions& dimensions) {
  const uint64_t hash = dimensions.group.empty() ? dimensions.lot.hash() : dimensions.group.hash();
  return static_cast<uint8_t>(1 + hash % kDetailShards);
}

// The node that sums the `width` commits up to `last`.
Key NodeKey(const BookId& book, uint8_t shard, uint64_t width, uint64_t last) {
  return Key(Table::kBalances, book).Byte(shard).Number(width).Number(last);
}

void Write(Overlay& store, const Key& key, NodeWriter& node) {
  if (std::string bytes = node.Finish(); !bytes.empty()) store.Put(key, std::move(bytes));
}

void RollUp(Overlay& store, const BookId& book, uint8_t shard, uint64_t commit) {
  for (uint64_t width = kFanOut; commit % width == 0; width *= kFanOut) {
    NodeWriter sum;
    const uint64_t part = width / kFanOut;
    for (uint64_t last = commit - width + part; last <= commit; last += part) {
      if (auto bytes = store.Get(NodeKey(book, shard, part, last))) sum.AddNode(*bytes);
    }
    Write(store, NodeKey(book, shard, width, commit), sum);
  }
}

}  // namespace

void ProjectBalances(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const Entry> entries) {
  // Each task reads the entries in order, which is far quicker than picking out those of a shard.
  const size_t tasks = entries.size() > kManyEntries || commit % kFanOut == 0 ? 4 : 1;
  std::vector<Overlay> changes(tasks, Overlay(&store));
  InParallel(tasks, [&](size_t task) {
    const auto is_own = [&](uint8_t shard) {
      return (shard == kTotals || tasks == 1 ? 0 : 1 + shard % (tasks - 1)) == task;
    };
    const Dimensions none;
    std::vector<NodeWriter> nodes(1 + kDetailShards);
    for (const Entry& entry : entries) {
      const Dimensions& dimensions = entry.header().dimensions;
      if (task == 0) nodes[kTotals].Add(none, entry);
      if (task == 0 && tasks > 1) continue;
      if (const uint8_t shard = ShardOf(dimensions); is_own(shard))
        nodes[shard].Add(dimensions, entry);
    }
    for (uint8_t shard = 0; shard <= kDetailShards; ++shard) {
      if (!is_own(shard)) continue;
      Write(changes[task], NodeKey(book, shard, 1, commit), nodes[shard]);
      RollUp(changes[task], book, shard, commit);
    }
  });
  for (Overlay& change : changes) store.Absorb(std::move(change));
}

void Movements::Scan(const Filter& filter, bool with_dimensions, const Visitor& visit) const {
  if (!filter.SubjectName().empty()) {
    ScanShard(ShardOf(filter.dimensions), filter, visit);
  } else if (with_dimensions || !filter.TakesEverySubject()) {
    for (uint8_t shard = 1; shard <= kDetailShards; ++shard) ScanShard(shard, filter, visit);
  } else {
    ScanShard(kTotals, filter, visit);
  }
  ScanUnposted(filter, visit);
}

void Movements::ScanInParts(const Filter& filter,
                            const std::function<Visitor(size_t)>& visitor_of) const {
  if (!filter.SubjectName().empty()) return Scan(filter, true, visitor_of(0));
  InParallel(kParts, [&](size_t part) {
    const Visitor visit = visitor_of(part);
    for (size_t shard = 1 + part; shard <= kDetailShards; shard += kParts)
      ScanShard(static_cast<uint8_t>(shard), filter, visit);
    if (part == 0) ScanUnposted(filter, visit);
  });
}

void Movements::ScanShard(uint8_t shard, const Filter& filter, const Visitor& visit) const {
  for (uint64_t commit = commit_, width = 1; commit > since_; commit -= width) {
    width = 1;
    while (commit % (width * kFanOut) == 0 && width * kFanOut <= commit - since_) width *= kFanOut;
    if (const auto node = view_->Get(NodeKey(*book_, shard, width, commit)))
      ReadNode(*node, filter, visit);
  }
}

void Movements::ScanUnposted(const Filter& filter, const Visitor& visit) const {
  for (const std::string& node : unposted_) ReadNode(node, filter, visit);
  for (const auto& [key, days] : listed_) {
    if (filter.Admits(key.account) && filter.Admits(key.step) && filter.Admits(key.dimensions))
      visit(key, days);
  }
}

std::vector<uint64_t> CommitsWithStep(const View& view, const BookId& book, uint64_t last,
                                      const Step& step) {
  std::vector<uint64_t> found;
  for (uint64_t done = 0; done < last;) {
    uint64_t width = 1;
    while (done % (width * kFanOut) == 0 && width * kFanOut <= last - done) width *= kFanOut;
    const auto has_it = [&] {
      const auto node = view.Get(NodeKey(book, kTotals, width, done + width));
      return node && NodeHasStep(*node, step);
    };
    while (width > 1 && has_it()) width /= kFanOut;
    if (width == 1 && has_it()) found.push_back(done + 1);
    done += width;
  }
  return found;
}

Money SumOf(std::span<const Movement> movements, Date from, Date through) {
  Money sum;
  for (const Movement& movement : movements) {
    if (movement.date >= from && movement.date <= through) sum += movement.amount;
  }
  return sum;
}

}  // namespace accrete
