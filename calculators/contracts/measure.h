// The occasions on which a group is measured. Each appends its entries, moves the state, and throws
// BadInput if it cannot be done.
#pragma once

#include <string>

#include "calculators/contracts/estimates/revision.h"
#include "calculators/contracts/group_journal.h"

namespace accrete {

// `prepaid` is the asset for acquisition costs that the group takes over.
void Recognise(const GroupJournal& journal, Money prepaid);
// Has the method choose its curve as at recognition, and returns its warning.
std::string StartPresentation(const GroupJournal& journal, const Estimates& estimates);
void AddTranche(const GroupJournal& journal, const Tranche& tranche);
// Posts what is paid to have contracts taken over. They leave the measurement at the next close.
void PostConsideration(const GroupJournal& journal, const Derecognition& removal);
// `actual` is the period's cash.
void CloseGroup(const GroupJournal& journal, const DayCash& actual);

// Appends the measurement that a recognition or a close ends with.
void Report(const GroupJournal& journal, const Estimates& estimates, std::string warning);

}  // namespace accrete
