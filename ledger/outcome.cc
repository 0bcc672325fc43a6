#include "ledger/outcome.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <span>
#include <utility>

namespace accrete {
namespace {

template <typename T>
void MoveAll(std::vector<T>& from, std::vector<T>& to) {
  if (to.capacity() == 0) return to.swap(from);
  to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

// Items of `after` that are new or changed, and `ended(item)` for those that are gone.
template <typename T>
std::vector<T> Changes(const std::vector<T>& before, std::vector<T> after, auto key_of,
                       auto ended) {
  if (before.empty()) return after;
  std::map<decltype(key_of(std::declval<T>())), const T*> old;
  for (const T& item : before) old[key_of(item)] = &item;
  std::vector<T> changes;
  for (T& item : after) {
    const auto match = old.extract(key_of(item));
    if (match.empty() || *match.mapped() != item) changes.push_back(std::move(item));
  }
  for (const auto& [key, item] : old) changes.push_back(ended(*item));
  return changes;
}

// The few entries of one close are netted where they lie. The result is that of Netting.
std::vector<Entry> Net(const std::vector<Entry>& before, std::vector<Entry> after) {
  constexpr size_t kFew = 32;
  if (before.size() + after.size() > kFew) {
    Netting netting;
    for (const Entry& entry : after) netting.Add(entry);
    for (const Entry& entry : before) netting.Subtract(entry);
    return netting.Remainder();
  }
  for (const Entry& entry : before) after.push_back(entry.Negated());
  for (auto first = after.begin(); first != after.end(); ++first) {
    const auto alike = [&](const Entry& other) { return other.header() == first->header(); };
    first->BookOn(first->header().date);
    first->MarkCorrectedBy(std::nullopt);
    if (std::none_of(first + 1, after.end(), alike)) continue;
    Lines lines;
    for (const Entry& entry : std::span(first, after.end())) {
      if (alike(entry)) lines.Add(entry.postings());
    }
    after.erase(std::remove_if(first + 1, after.end(), alike), after.end());
    *first = Entry(first->header(), std::move(lines));
  }
  std::erase_if(after, [](const Entry& entry) { return entry.postings().empty(); });
  SortByDay(after);
  return after;
}

}  // namespace

void Outcome::Post(Entry entry) {
  if (!entry.postings().empty()) entries.push_back(std::move(entry));
}

void Outcome::Append(Outcome other) {
  MoveAll(other.entries, entries);
  MoveAll(other.measurements, measurements);
  MoveAll(other.pending, pending);
}

void Outcome::AppendAll(std::vector<Outcome> others) {
  const auto make_room = [&](auto list) {
    size_t count = (this->*list).size();
    for (const Outcome& other : others) count += (other.*list).size();
    (this->*list).reserve(count);
  };
  make_room(&Outcome::entries);
  make_room(&Outcome::measurements);
  for (Outcome& other : others) Append(std::move(other));
}

Outcome Difference(const Outcome& before, Outcome after) {
  return {
      Net(before.entries, std::move(after.entries)),
      Changes(
          before.measurements, std::move(after.measurements),
          [](const Measurement& m) { return std::pair(m.dimensions.group, m.date); },
          [](const Measurement& m) {
            return Measurement{.dimensions = m.dimensions,
                               .date = m.date,
                               .shown_from = m.date,
                               .withdrawn = true};
          }),
      Changes(
          before.pending, std::move(after.pending),
          [](const Pending& w) { return std::pair(w.event, w.subject); },
          [](const Pending& w) {
            return Pending{w.event, w.date, w.subject, ""};
          }),
  };
}

}  // namespace accrete
