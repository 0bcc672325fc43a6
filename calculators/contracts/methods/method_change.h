// A change of finance method after recognition (IFRS 17.B135-B136, IAS 8.22).
#pragma once

#include <string>

#include "calculators/contracts/group_journal.h"

namespace accrete {

// A group's terms from the start of the period in which a change is dated.
struct Amendment {
  Dated<Recognition> terms;
  DatedRef when;
  // It follows from holding the underlying items or ceasing to, and restates nothing.
  bool required = false;
  // For the disclosures.
  std::string sentence;
};

// Throws BadInput if the group cannot make the change.
Amendment Amend(const Dated<Recognition>& terms, const Dated<MethodChange>& change);

// For a required change, at the last measurement: fixes how the OCI of `before` runs off, and
// starts the new method without any.
void FreezeOci(const Group& before, const GroupJournal& journal);
// Between two dates of a schedule, in a straight line. After the last one nothing is left.
double BalanceAt(const Flows& schedule, double time);

// For a change of policy: what the entries under the new method add to those under the old one.
Lines Restatement(std::span<const Entry> before, std::span<const Entry> after);

}  // namespace accrete
