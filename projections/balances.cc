#include "projections/balances.h"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "ledger/log/key.h"

namespace accrete {
namespace {

constexpr uint64_t kFanOut = 16;
constexpr uint8_t kTotals = 0;
constexpr uint8_t kDetailShards = 64;

// FNV-1a, because the shard must not depend on the standard library. No entry has both names.
uint8_t ShardOf(const Dimensions& dimensions) {
  uint32_t hash = 2166136261U;
  for (const char byte :
       dimensions.group.empty() ? dimensions.lot.text() : dimensions.group.text()) {
    hash = (hash ^ static_cast<uint8_t>(byte)) * 16777619U;
  }
  return static_cast<uint8_t>(1 + (hash >> 8U) % kDetailShards);
}

// The node that sums the `width` commits up to `last`.
Key NodeKey(const BookId& book, uint8_t shard, uint64_t width, uint64_t last) {
  return Key(Table::kBalances, book).Byte(shard).Number(width).Number(last);
}

void ReadNode(const View& view, const Key& key, const Filter& filter,
              const Movements::Visitor& visit) {
  const std::optional<std::string> bytes = view.Get(key);
  if (!bytes) return;
  std::vector<Movement> movements;
  for (Unpacker node(*bytes); !node.done();) {
    const auto series = node.Next<BalanceKey>();
    Unpacker days(node.Next<std::string_view>());
    if (!filter.Admits(series.account) || !filter.Admits(series.dimensions) ||
        !filter.Admits(series.step)) {
      continue;
    }
    movements.clear();
    for (Date date; !days.done();) {
      date = date.PlusDays(days.Next<int>());
      movements.push_back({date, days.Next<Money>()});
    }
    visit(series, movements);
  }
}

class Node {
 public:
  std::vector<Movement>& operator[](const BalanceKey& key) { return series_[key]; }

  void Add(const BalanceKey& key, std::span<const Movement> movements) {
    std::vector<Movement>& all = series_[key];
    all.insert(all.end(), movements.begin(), movements.end());
  }

  void Write(Overlay& store, const Key& key) {
    if (series_.empty()) return;
    Packer node;
    for (auto& [series, movements] : series_) {
      node.Put(series);
      node.Put(PackByDay(movements));
    }
    store.Put(key, node.Take());
  }

 private:
  static std::string PackByDay(std::vector<Movement>& movements) {
    std::ranges::sort(movements, {}, &Movement::date);
    Packer days;
    Date last;
    for (auto next = movements.begin(); next != movements.end();) {
      const Date date = next->date;
      Money sum;
      for (; next != movements.end() && next->date == date; ++next) sum += next->amount;
      if (sum.zero()) continue;
      days.Put(date.days() - last.days());
      days.Put(sum);
      last = date;
    }
    return days.Take();
  }

  std::map<BalanceKey, std::vector<Movement>> series_;
};

void RollUp(Overlay& store, const BookId& book, uint8_t shard, uint64_t commit) {
  for (uint64_t width = kFanOut; commit % width == 0; width *= kFanOut) {
    Node sum;
    const uint64_t part = width / kFanOut;
    for (uint64_t last = commit - width + part; last <= commit; last += part) {
      ReadNode(store, NodeKey(book, shard, part, last), {},
               [&](const BalanceKey& key, std::span<const Movement> days) { sum.Add(key, days); });
    }
    sum.Write(store, NodeKey(book, shard, width, commit));
  }
}

}  // namespace

void ProjectBalances(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const Entry> entries) {
  std::array<Node, 1 + kDetailShards> nodes;
  BalanceKey detail;
  BalanceKey total;
  for (const Entry& entry : entries) {
    detail.dimensions = entry.heading().dimensions;
    detail.step = total.step = entry.heading().step;
    Node& shard = nodes[ShardOf(detail.dimensions)];
    for (const Posting& posting : entry.postings()) {
      detail.account = total.account = posting.account;
      shard[detail].push_back({entry.booked_on(), posting.amount});
      nodes[kTotals][total].push_back({entry.booked_on(), posting.amount});
    }
  }
  for (uint8_t shard = 0; shard <= kDetailShards; ++shard) {
    nodes[shard].Write(store, NodeKey(book, shard, 1, commit));
    RollUp(store, book, shard, commit);
  }
}

void Movements::Scan(const Filter& filter, bool with_dimensions, const Visitor& visit) const {
  const Dimensions& wanted = filter.dimensions;
  uint8_t first = kTotals;
  uint8_t last = kTotals;
  if (!wanted.group.empty() || !wanted.lot.empty()) {
    first = last = ShardOf(wanted);
  } else if (with_dimensions || wanted != Dimensions()) {
    first = 1;
    last = kDetailShards;
  }
  for (uint8_t shard = first; shard <= last; ++shard) {
    for (uint64_t commit = commit_, width = 1; commit > 0; commit -= width) {
      while (commit % (width * kFanOut) == 0) width *= kFanOut;
      ReadNode(view_, NodeKey(book_, shard, width, commit), filter, visit);
    }
  }
  for (const Entry& entry : unposted_) {
    if (!filter.Admits(entry)) continue;
    for (const Posting& posting : entry.postings()) {
      if (!filter.Admits(posting.account)) continue;
      const Movement movement{entry.booked_on(), posting.amount};
      visit({posting.account, entry.heading().dimensions, entry.heading().step}, {&movement, 1});
    }
  }
}

Money SumOf(std::span<const Movement> movements, Date from, Date through) {
  Money sum;
  for (const Movement& movement : movements) {
    if (movement.date >= from && movement.date <= through) sum += movement.amount;
  }
  return sum;
}

}  // namespace accrete
