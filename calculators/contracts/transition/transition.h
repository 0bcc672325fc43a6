// A group that enters the book at its transition without a history (IFRS 17.C6-C24).
#pragma once

#include "calculators/contracts/estimates/estimates.h"
#include "calculators/contracts/group_journal.h"

namespace accrete {

// Opens the group's balances against retained earnings, but for the OCI between its two values.
Lines AdmitAtTransition(const GroupJournal& journal, const Estimates& estimates,
                        const FlowTotals& current, const FlowTotals& presented);

TransitionInfo TransitionInfoOf(const Recognition& terms);

}  // namespace accrete
