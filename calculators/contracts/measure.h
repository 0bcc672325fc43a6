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

// What a measurement warns of.
struct Warnings {
  std::string text;

  // One that is empty, or there already, is left out.
  void Add(std::string_view warning) {
    if (text.find(warning) != std::string::npos) return;
    if (!text.empty()) text += "; also, ";
    text += warning;
  }
};

// Appends the measurement that a recognition or a close ends with.
void Report(const GroupJournal& journal, const Estimates& estimates, Warnings warnings);
// Returns the account's balance, which is nil from the end of cover on.
Money CheckAccount(const Group& group, const Estimates& estimates, Warnings& warnings);
// Shows a running account at the end of a day, its rates, and the pool that they follow.
void ExplainAccount(const Group& group, const Estimates& estimates, Date date,
                    const Recorder& recorder);

}  // namespace accrete
