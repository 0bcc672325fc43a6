// What reports and exports say of the checks.
#pragma once

#include "services/queries/scope.h"

namespace accrete {

using Notes = google::protobuf::RepeatedPtrField<std::string>;

// Adds the first findings that are open by a day, and a note that counts them all. A report leaves
// out those for which it has notes of its own.
void TellOfChecks(const QueryContext& context, const Scope& scope, Date through, bool in_report,
                  Notes& notes, google::protobuf::RepeatedPtrField<v1::Finding>& findings);

}  // namespace accrete
