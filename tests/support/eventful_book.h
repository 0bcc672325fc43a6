// Random books that have had all that a report must cope with.
#pragma once

#include <string>

#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {

// Of every model, with treaties, dollars, the owners' entries, and by the seed a transition and
// events that come after a lock.
TestBook EventfulBook(int seed, Dice& dice, const TextLines& more = {});

// As the fields `from` and `as_of` of a request.
std::string RandomPeriod(Dice& dice);

}  // namespace accrete
