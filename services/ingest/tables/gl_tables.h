// The mapping to a general ledger's chart, and its trial balance, from CSV or xlsx.
// Both throw BadInput, with a line for each bad row.
#pragma once

#include <string>

#include "accrete/v1/general_ledger.pb.h"
#include "services/ingest/tables/table_options.h"

namespace accrete {

v1::GlMapping ReadGlMapping(const std::string& path, bool ignore_other_columns = false);

// Fills in the segments and the balances of a request that has its mapping.
void ReadTrialBalance(const std::string& path, const TableOptions& options,
                      const std::string& currency, v1::ReconcileRequest& request);

}  // namespace accrete
