// Journal entries. An Entry cannot be made without balancing.
#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "ledger/base/name.h"
#include "ledger/date.h"
#include "ledger/money.h"

namespace accrete {

// Where an event lies in its book's log. The order is that of arrival.
struct EventRef {
  uint64_t commit = 0;
  uint32_t index = 0;

  friend auto operator<=>(const EventRef&, const EventRef&) = default;
  static auto Fields(auto& self) { return std::tie(self.commit, self.index); }
};

// What an entry is about.
struct Dimensions {
  GroupId group;
  PortfolioId portfolio;
  LotId lot;
  PoolId pool;

  friend auto operator<=>(const Dimensions&, const Dimensions&) = default;
  // The group or the lot nearly always settles the rest.
  template <typename Hash>
  friend Hash AbslHashValue(Hash state, const Dimensions& of) {
    return Hash::combine(std::move(state), of.group.hash() + of.lot.hash());
  }
  static auto Fields(auto& self) {
    return std::tie(self.group, self.portfolio, self.lot, self.pool);
  }
};

// Debit is positive.
struct Posting {
  Account account;
  Money amount;

  friend bool operator==(const Posting&, const Posting&) = default;
  static auto Fields(auto& self) { return std::tie(self.account, self.amount); }
};

// The lines of an entry that is being written. Lines on one account are netted.
class Lines {
 public:
  Lines& Debit(std::string_view account, Money amount) &;
  Lines& Add(const Posting& posting);
  Lines& Credit(std::string_view account, Money amount) & { return Debit(account, -amount); }
  Lines& Add(const std::vector<Posting>& postings);
  Lines& Add(const Lines& other) { return Add(other.postings_); }
  // Gives `account` whatever makes the lines balance.
  Lines& RemainderTo(std::string_view account) & { return Credit(account, Imbalance()); }

  // The same on a temporary, which is then moved and not copied.
  Lines&& Debit(std::string_view account, Money amount) && {
    return std::move(Debit(account, amount));
  }
  Lines&& Credit(std::string_view account, Money amount) && {
    return std::move(Credit(account, amount));
  }
  Lines&& RemainderTo(std::string_view account) && { return std::move(RemainderTo(account)); }

  [[nodiscard]] bool empty() const { return postings_.empty(); }
  // Debits less credits.
  [[nodiscard]] Money Imbalance() const;

 private:
  friend class Entry;
  std::vector<Posting> postings_;
};

// Why an entry exists. Entries with the same header are versions of one another.
struct EntryHeader {
  // The day that the entry belongs to.
  Date date;
  Step step;
  EventRef event;
  Dimensions dimensions;
  std::string memo;

  friend auto operator<=>(const EntryHeader&, const EntryHeader&) = default;
  static auto Fields(auto& self) {
    return std::tie(self.date, self.step, self.event, self.dimensions, self.memo);
  }
};

class Entry {
 public:
  Entry() = default;
  // Drops lines of zero. Throws std::logic_error if the rest do not balance.
  Entry(EntryHeader header, Lines lines);

  [[nodiscard]] const EntryHeader& header() const { return header_; }
  [[nodiscard]] const std::vector<Posting>& postings() const { return postings_; }
  // The accounting date: the header's, unless a lock deferred the entry.
  [[nodiscard]] Date booked_on() const { return booked_on_; }
  // For a correction, the index in its own commit of the event that called for it.
  [[nodiscard]] std::optional<uint32_t> corrected_by() const { return corrected_by_; }

  void BookOn(Date date) { booked_on_ = date; }
  void MarkCorrectedBy(std::optional<uint32_t> index) { corrected_by_ = index; }
  [[nodiscard]] Entry Negated() const;

  friend bool operator==(const Entry&, const Entry&) = default;
  static auto Fields(auto& self) {
    auto& [header, postings, booked_on, corrected_by] = self;
    return std::tie(header, postings, booked_on, corrected_by);
  }

 private:
  EntryHeader header_;
  std::vector<Posting> postings_;
  Date booked_on_;
  std::optional<uint32_t> corrected_by_;
};

// By the day on which they are booked. Those of one day keep their order.
void SortByDay(std::vector<Entry>& entries);

// Adds and subtracts entries by header, to find what one set books beyond another.
class Netting {
 public:
  void Add(const Entry& entry);
  void Subtract(const Entry& entry) { Add(entry.Negated()); }

  // What does not cancel, by date and then in the order of first appearance.
  [[nodiscard]] std::vector<Entry> Remainder() const;

 private:
  struct Sum {
    size_t order = 0;
    Lines lines;
  };
  std::map<EntryHeader, Sum> sums_;
};

}  // namespace accrete
