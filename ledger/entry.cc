#include "ledger/entry.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace accrete {

Lines& Lines::Debit(std::string_view account, Money amount) {
  if (amount.zero()) return *this;
  for (Posting& posting : postings_) {
    if (posting.account.text() == account) {
      posting.amount += amount;
      return *this;
    }
  }
  if (postings_.empty()) postings_.reserve(2);
  postings_.push_back({Account(account), amount});
  return *this;
}

Lines& Lines::Add(const std::vector<Posting>& postings) {
  for (const Posting& posting : postings) Debit(posting.account.text(), posting.amount);
  return *this;
}

Money Lines::Imbalance() const {
  Money sum;
  for (const Posting& posting : postings_) sum += posting.amount;
  return sum;
}

Entry::Entry(Heading heading, Lines lines)
    : heading_(std::move(heading)), booked_on_(heading_.date) {
  if (!lines.Imbalance().zero()) {
    throw std::logic_error("an entry of step " + heading_.step.text() + " does not balance");
  }
  postings_ = std::move(lines.postings_);
  std::erase_if(postings_, [](const Posting& posting) { return posting.amount.zero(); });
}

Entry Entry::Negated() const {
  Entry negated = *this;
  for (Posting& posting : negated.postings_) posting.amount = -posting.amount;
  return negated;
}

void Netting::Add(const Entry& entry) {
  Sum& sum = sums_.try_emplace(entry.heading(), Sum{sums_.size(), {}}).first->second;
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
