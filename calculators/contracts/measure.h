// The occasions on which a group is measured. Each appends its entries, moves the state, and throws
// BadInput if it cannot be done.
#pragma once

#include <string>

#include "calculators/contracts/books.h"
#include "calculators/contracts/estimates/revision.h"

namespace accrete {

// `prepaid` is the asset for acquisition costs that the group takes over.
void Recognise(const Books& books, Money prepaid);
// Has the method choose its curve as at recognition, and returns its warning.
std::string StartPresentation(const Books& books, const Estimates& estimates);
void Join(const Books& books, const Dated<Reestimate>& tranche);
// `actual` is the period's cash.
void CloseGroup(const Books& books, const DayCash& actual);

// Appends the measurement that a recognition or a close ends with.
void Report(const Books& books, const Estimates& estimates, std::string warning);

}  // namespace accrete
