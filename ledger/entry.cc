#include "ledger/entry.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace accrete {

Lines& Lines::Debit(std::string_view account, Money amount) & {
  return amount.zero() ? *this : Add(Posting{Account(account), amount});
}

Lines& Lines::Add(const Posting& posting) {
  if (posting.amount.zero()) return *this;
  for (Posting& known : postings_) {
    if (known.account == posting.account) {
      known.amount += posting.amount;
      return *this;
    }
  }
  if (postings_.empty()) postings_.reserve(2);
  postings_.push_back(posting);
  return *this;
}

Lines& Lines::Add(const std::vector<Posting>& postings) {
  for (const Posting& posting : postings) Add(posting);
  return *this;
}

Money Lines::Imbalance() const {
  Money sum;
  for (const Posting& posting : postings_) sum += posting.amount;
  return sum;
}

Entry::Entry(EntryHeader header, Lines lines)
    : header_(std::move(header)), booked_on_(header_.date) {
  if (!lines.Imbalance().zero()) {
    throw std::logic_error("an entry of step " + header_.step.text() + " does not balance");
  }
  postings_ = std::move(lines.postings_);
  std::erase_if(postings_, [](const Posting& posting) { return posting.amount.zero(); });
}

Entry Entry::Negated() const {
  Entry negated = *this;
  for (Posting& posting : negated.postings_) posting.amount = -posting.amount;
  return negated;
}

// Entries are large, so each is moved only once.
void SortByDay(std::vector<Entry>& entries) {
  if (std::ranges::is_sorted(entries, {}, &Entry::booked_on)) return;
  std::vector<std::pair<Date, uint32_t>> order;
  order.reserve(entries.size());
  for (const Entry& entry : entries) order.emplace_back(entry.booked_on(), order.size());
  std::ranges::stable_sort(order, {}, &std::pair<Date, uint32_t>::first);
  std::vector<Entry> sorted;
  sorted.reserve(entries.size());
  for (const auto& [date, index] : order) sorted.push_back(std::move(entries[index]));
  entries = std::move(sorted);
}

void Netting::Add(const Entry& entry) {
  Sum& sum = sums_.try_emplace(entry.header(), Sum{sums_.size(), {}}).first->second;
  sum.lines.Add(entry.postings());
}

std::vector<Entry> Netting::Remainder() const {
  std::vector<const decltype(sums_)::value_type*> ordered;
  ordered.reserve(sums_.size());
  for (const auto& item : sums_) ordered.push_back(&item);
  std::ranges::sort(ordered, {}, [](const auto* item) {
    return std::pair(item->first.date, item->second.order);
  });
  std::vector<Entry> entries;
  for (const auto* item : ordered) {
    Entry entry(item->first, item->second.lines);
    if (!entry.postings().empty()) entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace accrete
