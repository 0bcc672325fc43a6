// What a range of commits posted, as balanced journals in the general ledger's accounts.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ledger/log/commit.h"
#include "projections/exports/gl_mapping.h"
#include "projections/exports/gl_progress.h"

namespace accrete {

struct GlBatch {
  struct Journal {
    std::string id;
    Date date;
    // None is zero, and they add up to zero.
    std::map<GlAccount, Money> lines;
  };

  std::string name;
  CommitHeader last;
  std::vector<std::string> segments;
  std::vector<Journal> journals;
  // With this batch.
  GlProgress sent;
};

struct GlBatchOptions {
  GlProgress since;
  bool monthly = false;
  bool with_old_balances = false;
  // What is booked later is left for another batch.
  Date as_of = Date::Max();
};

// Throws BadInput.
GlBatch DrawGlBatch(const View& view, const BookId& book, const CommitHeader& last,
                    const GlMapping& mapping, const GlBatchOptions& options);

// The trial balance in those accounts. Profit from before `year_start` is retained earnings.
std::map<GlAccount, Money> GlBalances(const Movements& movements, const GlMapping& mapping,
                                      Date year_start, Date as_of);

}  // namespace accrete
