// A group as it was measured, beside its entries.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/entry.h"

namespace accrete {

struct Figure {
  std::string name;
  Money amount;

  friend bool operator==(const Figure&, const Figure&) = default;
  static auto Fields(auto& self) { return std::tie(self.name, self.amount); }
};

// The amount of that name, which is added as zero if it is not there.
Money& FigureNamed(std::vector<Figure>& figures, std::string_view name);

// How a group that was already in force came into its book.
struct TransitionInfo {
  std::string approach;
  Date issued_on;
  std::string reason;
  // Its opening OCI was set to nil, or to that of the underlying items.
  bool oci_reset = false;

  friend bool operator==(const TransitionInfo&, const TransitionInfo&) = default;
  static auto Fields(auto& self) {
    return std::tie(self.approach, self.issued_on, self.reason, self.oci_reset);
  }
};

// A group at recognition or at a close. Liabilities are positive.
struct Measurement {
  Dimensions dimensions;
  Date date;
  // Later than `date` only after a lock.
  Date shown_from;
  // The group is no longer measured on this date, and the fields below are empty.
  bool withdrawn = false;
  std::string finance_method;
  // The method and policies in use that IFRS 17 does not allow.
  std::vector<std::string> outside_ifrs17;
  Money future_cash_flows;
  Money risk_adjustment;
  Money csm;
  Money loss_component;
  // Gains are positive.
  Money accumulated_oci;
  std::optional<Money> account_balance;
  std::optional<double> pnl_yield;
  std::string warning;
  std::string model;
  bool reinsurance = false;
  // What the disclosures need beyond the journal: as at this date, and summed since recognition.
  std::vector<Figure> figures;
  std::vector<Figure> totals;
  std::optional<TransitionInfo> transition;
  // A sentence for each change of finance method so far.
  std::vector<std::string> method_changes;

  friend bool operator==(const Measurement&, const Measurement&) = default;
  static auto Fields(auto& self) {
    return std::tie(self.dimensions, self.date, self.shown_from, self.withdrawn,
                    self.finance_method, self.outside_ifrs17, self.future_cash_flows,
                    self.risk_adjustment, self.csm, self.loss_component, self.accumulated_oci,
                    self.account_balance, self.pnl_yield, self.warning, self.model,
                    self.reinsurance, self.figures, self.totals, self.transition,
                    self.method_changes);
  }
};

}  // namespace accrete
