// Balances at any date, as known at any commit, without reading the journal.
//
// Each commit stores its movements by account, step and day. Every 16th commit also stores the sum
// of the last 16, every 256th that of the last 256, and so on. So any commit is the sum of at most
// 15 nodes a level, and no node is ever changed. One set of nodes holds the book's totals, and 64
// more share the detail by group and lot.
#pragma once

#include <functional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "ledger/log/view.h"
#include "projections/filter.h"

namespace accrete {

struct BalanceKey {
  Account account;
  Dimensions dimensions;
  Step step;

  friend auto operator<=>(const BalanceKey&, const BalanceKey&) = default;
  static auto Fields(auto& self) { return std::tie(self.account, self.dimensions, self.step); }
};

struct Movement {
  Date date;
  Money amount;
};

// Each key's are by date.
using MovementsByKey = std::vector<std::pair<BalanceKey, std::vector<Movement>>>;

void ProjectBalances(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const Entry> entries);

// A book's movements as known at one commit, with any nodes that are not posted on top.
class Movements {
 public:
  // Called with movements by date. One key may come several times.
  using Visitor = std::function<void(const BalanceKey&, std::span<const Movement>)>;

  // The arguments must outlive it.
  Movements(const View& view, const BookId& book, uint64_t commit,
            std::span<const std::string> unposted = {})
      : view_(&view), book_(&book), commit_(commit), unposted_(unposted) {}
  // Just these, which must outlive it.
  explicit Movements(const MovementsByKey& listed) : listed_(listed) {}

  // Only those of the commits after this one.
  [[nodiscard]] Movements Since(uint64_t commit) const {
    Movements later = *this;
    later.since_ = commit;
    return later;
  }

  // Without `with_dimensions` the keys may lack theirs, which is much quicker.
  void Scan(const Filter& filter, bool with_dimensions, const Visitor& visit) const;
  // The same with dimensions, on all cores. Each part's keys come in turn. All that is posted for
  // one group or lot comes in one part.
  static constexpr size_t kParts = 4;
  void ScanInParts(const Filter& filter,
                   const std::function<Visitor(size_t part)>& visitor_of) const;
  // Gives each part a copy of `start`, and `add(copy, key, days)` each of its keys.
  template <typename Sum>
  [[nodiscard]] std::vector<Sum> SumInParts(const Filter& filter, const Sum& start,
                                            auto add) const {
    std::vector<Sum> sums(kParts, start);
    ScanInParts(filter, [&](size_t part) { return std::bind_front(add, std::ref(sums[part])); });
    return sums;
  }

 private:
  void ScanShard(uint8_t shard, const Filter& filter, const Visitor& visit) const;
  void ScanUnposted(const Filter& filter, const Visitor& visit) const;

  const View* view_ = nullptr;
  const BookId* book_ = nullptr;
  uint64_t commit_ = 0;
  uint64_t since_ = 0;
  std::span<const std::string> unposted_;
  std::span<const MovementsByKey::value_type> listed_;
};

// Those up to `last` that have posted an entry of the step, in order.
std::vector<uint64_t> CommitsWithStep(const View& view, const BookId& book, uint64_t last,
                                      const Step& step);

// The sum of the movements dated from `from` to `through`.
Money SumOf(std::span<const Movement> movements, Date from, Date through);

}  // namespace accrete
