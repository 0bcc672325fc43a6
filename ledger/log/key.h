// Keys of the store, built so that their byte order is the order in which they are read.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "ledger/entry.h"

namespace accrete {

// The first byte of a key. Capitals are the log, which is a promise. The rest are caches.
enum class Table : char {
  kHeaders = 'H',
  kEventPages = 'E',
  kEntryPages = 'J',
  kNotePages = 'N',
  // How far each Kafka feed and outbox has come. It belongs to no book.
  kPositions = 'P',

  kHabits = 'a',
  kBalances = 'b',
  kCashTotals = 'c',
  kRedatingCommits = 'd',
  kBookState = 'e',
  kFeedTotals = 'f',
  kGroupNames = 'g',
  kMarketUsers = 'h',
  kIdentities = 'i',
  kInputs = 'j',
  kSuspects = 'k',
  kPoolMembers = 'l',
  kMeasurements = 'm',
  kNames = 'n',
  kLotNotes = 'o',
  kPeriods = 'p',
  kPendingHistory = 'q',
  kDependencies = 'r',
  kSubjectEvents = 's',
  kKeptPools = 't',
  kDueLots = 'u',
  kCacheVersion = 'v',
  kPending = 'w',
  kReversed = 'x',
  kAwaited = 'y',
  kSettledLots = 'z',
  kPolicies = '{',
  kLabels = '|',
  kSharedExpenses = '}',
};

inline constexpr char kLastTable = static_cast<char>(Table::kSharedExpenses);

// The last eight bytes of a key, as a number.
inline uint64_t TrailingNumber(std::string_view key) {
  uint64_t number = 0;
  for (const char byte : key.substr(key.size() - std::min<size_t>(8, key.size()))) {
    number = number << 8U | static_cast<uint8_t>(byte);
  }
  return number;
}

inline bool IsCacheKey(std::string_view key) { return key.front() >= 'a'; }
// The book of a key that has one.
inline BookId BookOf(std::string_view key) { return BookId(key.substr(1, key.find('\0') - 1)); }

class Key {
 public:
  explicit Key(Table table) {
    constexpr size_t kUsualBytes = 63;
    bytes_.reserve(kUsualBytes);
    bytes_.push_back(static_cast<char>(table));
  }
  Key(Table table, const BookId& book) : Key(table) { Text(book.text()); }

  // `text` holds no zero byte.
  Key& Text(std::string_view text) {
    bytes_.append(text).push_back('\0');
    return *this;
  }
  Key& Byte(uint8_t value) { return BigEndian(value, 1); }
  Key& Index(uint32_t value) { return BigEndian(value, 4); }
  Key& Number(uint64_t value) { return BigEndian(value, 8); }
  Key& NumberDescending(uint64_t value) { return Number(~value); }
  Key& Day(Date date) { return Index(static_cast<uint32_t>(date.days() - Date::Min().days())); }
  Key& DayDescending(Date date) {
    return Index(static_cast<uint32_t>(Date::Max().days() - date.days()));
  }
  Key& Ref(EventRef ref) { return Number(ref.commit).Index(ref.index); }

  // NOLINTNEXTLINE(google-explicit-constructor): a key is its bytes.
  operator std::string_view() const { return bytes_; }

 private:
  Key& BigEndian(uint64_t value, unsigned size) {
    while (size-- > 0) bytes_.push_back(static_cast<char>(value >> (8 * size)));
    return *this;
  }

  std::string bytes_;
};

}  // namespace accrete
