// A node is its table of lines, and then for each dimensions a block. A block has, for each line
// that it uses, the line's number and its days. Each day is the change of date, and the amount.
#include "projections/balance_node.h"

#include <algorithm>

namespace accrete {
namespace {

void ForEachDay(std::string_view bytes, auto visit) {
  Date date;
  for (Unpacker days(bytes); !days.done();) {
    date = date.PlusDays(days.Next<int>());
    visit(Movement{date, days.Next<Money>()});
  }
}

template <typename T>
const T& LineAt(const std::vector<T>& lines, size_t number) {
  if (number >= lines.size())
    throw Damage("a record of balances is inconsistent; run `accrete rebuild`");
  return lines[number];
}

// Returns whether they have each name that `wanted` has.
bool SkipDimensions(Unpacker& node, const Dimensions& wanted) {
  bool fits = true;
  const auto skip = [&](const auto& name) {
    const auto stored = node.Next<std::string_view>();
    fits = fits && (name.empty() || name.text() == stored);
  };
  std::apply([&](const auto&... names) { (skip(names), ...); }, Dimensions::Fields(wanted));
  return fits;
}

}  // namespace

uint32_t NodeWriter::NumberOf(const Line& line) {
  const auto [found, added] = line_numbers_.try_emplace(line, lines_.size());
  if (added) lines_.push_back(line);
  return found->second;
}

std::vector<NodeWriter::Item>& NodeWriter::ItemsOf(const Dimensions& dimensions) {
  const auto [number, added] = holder_numbers_.try_emplace(dimensions, holders_.size());
  if (added) holders_.push_back({dimensions});
  return holders_[number->second].items;
}

void NodeWriter::Add(const Dimensions& dimensions, const Entry& entry) {
  // Entries come by day, so most movements can join one of the last few.
  constexpr ptrdiff_t kLookBack = 16;
  std::vector<Item>& items = ItemsOf(dimensions);
  for (const Posting& posting : entry.postings()) {
    const Item item{NumberOf({posting.account, entry.header().step}), entry.booked_on(),
                    posting.amount};
    const auto limit = items.rbegin() + std::min(kLookBack, std::ssize(items));
    const auto near = std::find_if(items.rbegin(), limit, [&](const Item& other) {
      return other.line == item.line || other.date != item.date;
    });
    if (near != limit && near->date == item.date) {
      near->amount += item.amount;
    } else {
      items.push_back(item);
    }
  }
}

void NodeWriter::AddNode(std::string_view bytes) {
  Unpacker node(bytes);
  std::vector<uint32_t> numbers;
  for (auto count = node.Next<size_t>(); count > 0; --count)
    numbers.push_back(NumberOf(Line{node.Next<Account>(), node.Next<Step>()}));
  while (!node.done()) {
    std::vector<Item>& items = ItemsOf(node.Next<Dimensions>());
    for (Unpacker block(node.Next<std::string_view>()); !block.done();) {
      const uint32_t line = LineAt(numbers, block.Next<size_t>());
      ForEachDay(block.Next<std::string_view>(), [&](Movement day) {
        items.push_back({line, day.date, day.amount});
      });
    }
  }
}

std::string NodeWriter::Finish() {
  if (holders_.empty()) return {};
  Packer node;
  node.Put(lines_.size());
  for (const auto& [account, step] : lines_) {
    node.Put(account);
    node.Put(step);
  }
  Packer block;
  Packer days;
  for (auto& [dimensions, items] : holders_) {
    std::ranges::sort(items, {}, [](const Item& item) { return std::pair(item.line, item.date); });
    block.Clear();
    for (auto next = items.begin(); next != items.end();) {
      const uint32_t line = next->line;
      days.Clear();
      for (Date last; next != items.end() && next->line == line;) {
        const Date date = next->date;
        Money sum;
        for (; next != items.end() && next->line == line && next->date == date; ++next)
          sum += next->amount;
        if (sum.zero()) continue;
        days.Put(date.days() - std::exchange(last, date).days());
        days.Put(sum);
      }
      block.Put(line);
      block.Put(days.bytes());
    }
    node.Put(dimensions);
    node.Put(block.bytes());
  }
  return node.Take();
}

void ReadNode(std::string_view bytes, const Filter& filter, const Movements::Visitor& visit) {
  Unpacker node(bytes);
  std::vector<std::optional<BalanceKey>> lines;
  for (auto count = node.Next<size_t>(); count > 0; --count) {
    BalanceKey key{.account = node.Next<Account>(), .step = node.Next<Step>()};
    const bool wanted = filter.Admits(key.account) && filter.Admits(key.step);
    lines.push_back(wanted ? std::optional(std::move(key)) : std::nullopt);
  }
  BalanceKey key;
  std::vector<Movement> movements;
  while (!node.done()) {
    // Looking names up takes much of the time, so it waits until a line is wanted.
    Unpacker names = node;
    const bool may_fit = SkipDimensions(node, filter.dimensions);
    Unpacker block(node.Next<std::string_view>());
    for (bool named = false; may_fit && !block.done();) {
      const std::optional<BalanceKey>& line = LineAt(lines, block.Next<size_t>());
      const auto days = block.Next<std::string_view>();
      if (!line) continue;
      if (!std::exchange(named, true)) {
        names.Get(key.dimensions);
        if (!filter.Admits(key.dimensions)) break;
      }
      key.account = line->account;
      key.step = line->step;
      movements.clear();
      ForEachDay(days, [&](Movement day) { movements.push_back(day); });
      visit(key, movements);
    }
  }
}

bool NodeHasStep(std::string_view bytes, const Step& step) {
  Unpacker node(bytes);
  for (auto count = node.Next<size_t>(); count > 0; --count) {
    static_cast<void>(node.Next<Account>());
    if (node.Next<Step>() == step) return true;
  }
  return false;
}

}  // namespace accrete
