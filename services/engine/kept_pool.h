// What is kept of a pool, by day. Each record stands until something dated up to then moves the
// pool.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/investments/pool.h"
#include "ledger/log/key.h"
#include "ledger/log/view.h"

namespace accrete {

// The total of a pool's cash was no higher than `most`, from the end of `from` up to a close. While
// it is below zero the insurer funds the pool, and no figure of the pool depends on it.
struct CashCeiling {
  Date from;
  Date close;
  double most = 0;

  static auto Fields(auto& self) { return std::tie(self.from, self.close, self.most); }
};

class KeptPool {
 public:
  KeptPool(const BookId& book, const PoolId& pool)
      : prefix_(Key(Table::kKeptPools, book).Text(pool.text())) {}

  // A Pool::Forward, from the end of a year.
  [[nodiscard]] Key ForwardKey(Date date, const std::string& currency) const {
    return KeyOf(Part::kForward).Day(date).Text(currency);
  }
  // These two are for the book's currency. A CashCeiling also says that the pool had no other.
  [[nodiscard]] Key CeilingKey(Date close) const { return KeyOf(Part::kCeiling).Day(close); }
  // A list of Growth.
  [[nodiscard]] Key YieldKey(Date close, const CurveId& curve) const {
    return KeyOf(Part::kYield).Day(close).Text(curve.text());
  }

  // The latest up to a day, or a blank one.
  [[nodiscard]] Pool::Forward ForwardBy(const View& view, Date date,
                                        const std::string& currency) const;
  [[nodiscard]] bool HasCeilingFrom(const View& view, Date date) const;

  // Drops what a change from a day on may have outdated. `rise` is infinite unless the change is
  // plain cash, and then bounds what that adds to the total. Returns whether the insurer funds the
  // pool all the same up to a close, so that its figures up to there are unchanged.
  bool Move(Overlay& store, Date from, double rise, Date close) const;

 private:
  enum class Part : uint8_t { kForward, kCeiling, kYield };

  [[nodiscard]] Key KeyOf(Part part) const { return Key(prefix_).Byte(static_cast<uint8_t>(part)); }
  void Drop(Overlay& store, Part part, Date from) const;

  Key prefix_;
};

inline Date LastYearEnd(Date date) {
  return Date(date.PlusDays(1).civil().year, 1, 1).PlusDays(-1);
}

}  // namespace accrete
