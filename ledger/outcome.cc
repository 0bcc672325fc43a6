#include "ledger/outcome.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

namespace accrete {
namespace {

template <typename T>
void MoveAll(std::vector<T>& from, std::vector<T>& to) {
  to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

// Items of `after` that are new or changed, and `ended(item)` for those that are gone.
template <typename T>
std::vector<T> Changes(const std::vector<T>& before, const std::vector<T>& after, auto key_of,
                       auto ended) {
  std::map<decltype(key_of(std::declval<T>())), const T*> old;
  for (const T& item : before) old[key_of(item)] = &item;
  std::vector<T> changes;
  for (const T& item : after) {
    const auto match = old.extract(key_of(item));
    if (match.empty() || *match.mapped() != item) changes.push_back(item);
  }
  for (const auto& [key, item] : old) changes.push_back(ended(*item));
  return changes;
}

}  // namespace

Money& FigureNamed(std::vector<Figure>& figures, std::string_view name) {
  const auto found = std::ranges::find(figures, name, &Figure::name);
  return found != figures.end() ? found->amount
                                : figures.emplace_back(Figure{std::string(name)}).amount;
}

void Outcome::Post(Heading heading, Lines lines) {
  Entry entry(std::move(heading), std::move(lines));
  if (!entry.postings().empty()) entries.push_back(std::move(entry));
}

void Outcome::Append(Outcome other) {
  MoveAll(other.entries, entries);
  MoveAll(other.measurements, measurements);
  MoveAll(other.waits, waits);
}

Outcome Difference(const Outcome& before, const Outcome& after) {
  Netting netting;
  for (const Entry& entry : after.entries) netting.Add(entry);
  for (const Entry& entry : before.entries) netting.Subtract(entry);
  return {
      netting.Remainder(),
      Changes(
          before.measurements, after.measurements,
          [](const Measurement& m) { return std::pair(m.dimensions.group, m.date); },
          [](const Measurement& m) {
            return Measurement{.dimensions = m.dimensions,
                               .date = m.date,
                               .shown_from = m.date,
                               .withdrawn = true};
          }),
      Changes(
          before.waits, after.waits, [](const Wait& w) { return std::pair(w.event, w.subject); },
          [](const Wait& w) {
            return Wait{w.event, w.date, w.subject, ""};
          }),
  };
}

}  // namespace accrete
