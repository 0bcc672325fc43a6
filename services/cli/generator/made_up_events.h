// The events of a made-up book, as JSON. Each follows from the plan and its own number alone.
#pragma once

#include <string>

#include "ledger/date.h"
#include "services/cli/generator/made_up_book.h"

namespace accrete {

class MadeUpEvents {
 public:
  explicit MadeUpEvents(const BookPlan& plan) : plan_(plan) {}

  // Months count from 0. The curve of month -1 is that of the first day.
  static Date EndOf(int month) { return Date(2021, 1, 31).PlusMonths(month); }

  [[nodiscard]] std::string Opening() const;
  [[nodiscard]] std::string Curve(int month) const;
  [[nodiscard]] std::string Group(uint64_t group) const;
  [[nodiscard]] std::string Lot(uint64_t lot) const;
  [[nodiscard]] std::string Cash(uint64_t number, Date date) const;
  [[nodiscard]] std::string Review(uint64_t group, int month) const;
  [[nodiscard]] std::string Close(int month) const;

  [[nodiscard]] std::string Event(std::string_view source, std::string_view id, Date date,
                                  std::string_view payload) const;

 private:
  [[nodiscard]] std::string Series(uint64_t group, std::string_view kind, int first, double share,
                                   double growth) const;
  [[nodiscard]] uint64_t Pools() const { return (plan_.groups + 99) / 100; }
  [[nodiscard]] double MonthlyPremiums() const;

  const BookPlan& plan_;
};

}  // namespace accrete
