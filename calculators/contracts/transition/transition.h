// A group that enters the book at its transition without a history (IFRS 17.C6-C24).
#pragma once

#include "calculators/contracts/books.h"

namespace accrete {

// Opens the group's balances against retained earnings, but for the OCI between its two values.
Lines AdmitAtTransition(const Books& books, const Expectation& expectation, const Values& current,
                        const Values& presented);

Provenance ProvenanceOf(const Recognition& terms);

}  // namespace accrete
