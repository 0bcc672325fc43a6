// The occasions on which a group is measured. Each appends its entries, moves the state, and throws
// BadInput if it cannot be done.
#pragma once

#include <string>

#include "calculators/contracts/books.h"

namespace accrete {

// `prepaid` is the asset for acquisition costs that the group takes over.
void Recognise(const Books& books, Money prepaid);
void Join(const Books& books, const Dated<Reestimate>& tranche);
// `actual` is the period's cash.
void CloseGroup(const Books& books, const DayCash& actual);

// Appends the measurement that a recognition or a close ends with.
void Report(const Books& books, const Expectation& expectation, const Crediting* crediting,
            std::string warning);

}  // namespace accrete
