// What must hold after every measurement of a group. It is checked in production.
#pragma once

#include <array>

#include "calculators/contracts/group_journal.h"

namespace accrete {

// Notes a group's balances, to hold what a measurement then posts against what it leaves. Amounts
// are in the group's own currency, and reinsurance held has the reinsurer's signs.
class Invariants {
 public:
  // The journal must outlive it.
  explicit Invariants(const GroupJournal& journal);

  // The CSM, the risk adjustment, the loss component and OCI have each moved by what was posted
  // since, and an issued group has not both a CSM and a loss component. Throws std::logic_error,
  // and never BadInput: this is a fault of the program, and must not pass for a pending event.
  void Check() const;

 private:
  const GroupJournal& journal_;
  size_t first_entry_;
  std::array<Posting, 4> opening_;
};

}  // namespace accrete
