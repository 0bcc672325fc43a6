#include "calculators/contracts/estimates/account_position.h"

#include <algorithm>

namespace accrete {

double InForce::LeftSince(EventRef event, bool paying) const {
  const auto mark = std::ranges::find(marks_.rbegin(), marks_.rend(), event, &Marked::event);
  if (mark == marks_.rend()) return 1;
  const double then = paying ? mark->paying : mark->left;
  return then == 0 ? 0 : (paying ? paying_ : left_) / then;
}

// Contracts may join after all have left, so the running share starts afresh.
void InForce::Shrink(double& running, double Marked::*marked, double staying) {
  constexpr double kNone = 1e-100;
  running *= staying;
  if (running > kNone) return;
  running = 1;
  for (Marked& mark : marks_) mark.*marked = 0;
}

void InForce::Exit(double staying) {
  Derecognise(staying);
  Shrink(left_, &Marked::left, staying);
  StopPaying(staying);
}

void InForce::StopPaying(double staying) { Shrink(paying_, &Marked::paying, staying); }

void InForce::Derecognise(double staying) {
  sum_assured_ *= staying;
  size_ *= staying;
}

void InForce::Restate(double sum_assured, double first) {
  sum_assured_ = sum_assured;
  if (first > 0) size_ = sum_assured / first;
}

AccountPosition AccountPosition::AtStart(const Dated<Recognition>& terms) {
  AccountPosition start{.through = FirstDay(terms).PlusDays(-1),
                        .balance = terms.transition ? terms.transition->account_balance : 0};
  if (const UniversalLife* life = terms.life()) {
    start.contracts = InForce(life->decrements.sum_assured);
    start.contracts.Mark(terms.event);
  }
  return start;
}

AccountPosition AccountPosition::EmptyOn(const Dated<Recognition>& terms, Date date) {
  AccountPosition empty{.through = date};
  while (MonthEnd(terms, empty.months) <= date) ++empty.months;
  while (Anniversary(terms, empty.years + 1) <= date) ++empty.years;
  empty.contracts.Derecognise(0);
  return empty;
}

}  // namespace accrete
