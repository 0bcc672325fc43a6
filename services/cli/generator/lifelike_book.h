// A made-up participating book as it runs from month to month, as JSON events.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "services/cli/generator/dice.h"
#include "services/cli/generator/made_up_events.h"

namespace accrete {

class LifelikeBook {
 public:
  // The plan must outlive it. It calls `at_work` for each event, which may throw.
  explicit LifelikeBook(
      const BookPlan& plan, std::function<void()> at_work = [] {});

  // Once, and first.
  std::vector<std::string> Opening();
  // By date, with its close.
  std::vector<std::string> NextMonth();

 private:
  struct Bond {
    uint64_t number;
    double coupon;
    Date maturity;
  };

  void Add(std::string_view source, Date date, std::string_view payload);
  std::vector<std::string> TakeEvents();

  void PublishCurve(Date date);
  // It takes the place of one in `held_`, and goes to that one's pool.
  void Buy(uint64_t place, Date date);
  void Quote(std::string_view kind, std::string_view field, const Bond& bond, Date date);
  void Recognise(uint64_t group);
  void RunGroup(uint64_t group, const std::vector<Date>& days);
  std::string Estimates(uint64_t group, int first_month);

  const BookPlan& plan_;
  std::function<void()> at_work_;
  uint64_t pools_;
  // Of each group, in a month.
  uint64_t premiums_;
  Draws draws_;
  int month_ = 0;
  double level_ = 0.03;
  uint64_t bought_ = 0;
  uint64_t ids_ = 0;
  std::vector<Bond> held_;
  std::vector<std::pair<Date, std::string>> events_;
};

}  // namespace accrete
