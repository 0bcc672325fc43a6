// Where a lot's entries of one occasion are written, and the occasions of each kind of lot.
#pragma once

#include <functional>
#include <vector>

#include "calculators/investments/bond.h"
#include "calculators/investments/stake.h"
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

struct LotBooks {
  const Lot& lot;
  Close when;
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

struct Occasion {
  Close when;
  std::function<void(const LotBooks&)> book;
};

// How one kind of lot is booked after its purchase.
struct LotRules {
  // In their order within a day, before sales and closes.
  std::vector<Occasion> occasions;
  std::function<void(const LotBooks&, const Lot::Disposal&)> sell;
  // Brings the balances to their values at the end of a day.
  std::function<void(const LotBooks&)> measure;
};

// The lot must outlive them. Payments after `horizon` are left out.
LotRules RulesFor(const Bond& bond, Date horizon);
LotRules RulesFor(const Stake& stake);

}  // namespace accrete
