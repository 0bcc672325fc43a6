// Where a lot's entries for one action are written, and the actions of each kind of lot.
#pragma once

#include <functional>
#include <vector>

#include "calculators/investments/bond.h"
#include "calculators/investments/non_debt_lot.h"
#include "ledger/chart/accounts.h"

namespace accrete {

// What is booked for a lot.
struct LotBalances {
  // Before any allowance.
  Money carrying;
  // These two are only for bonds that are not at FVPL.
  Money amortised_cost;
  Money allowance;
};

struct LotJournal {
  const Lot& lot;
  DatedRef when;
  LotBalances& balances;
  Outcome& outcome;
  Recorder recorder;

  [[nodiscard]] std::string_view asset() const;
  void Post(const StepInfo& step, Lines lines) const {
    if (lines.empty()) return;
    const Purchase& purchase = lot.purchase();
    outcome.Post(step.On(when.date, when.event, {.lot = purchase.lot, .pool = purchase.pool}),
                 std::move(lines));
  }
  void Post(const StepInfo& step, std::string_view debit, std::string_view credit,
            Money amount) const {
    Post(step, Lines().Debit(debit, amount).Credit(credit, amount));
  }
  // Moves the carrying amount, against `account`.
  void MoveTo(const StepInfo& step, std::string_view account, Money carrying) const;
};

struct LotAction {
  DatedRef when;
  std::function<void(const LotJournal&)> book;
  // It is a close, and so ends a period.
  bool closes = false;
};

// How one kind of lot is booked after its purchase.
struct LotRules {
  // In their order within a day, before sales and closes.
  std::vector<LotAction> actions;
  std::function<void(const LotJournal&, const Lot::Disposal&)> sell;
  // Brings the balances to their values at the end of a day.
  std::function<void(const LotJournal&)> measure;
};

// The lot must outlive them. Payments after `horizon` are left out.
LotRules RulesFor(const Bond& bond, Date horizon);
LotRules RulesFor(const NonDebtLot& lot);

}  // namespace accrete
