// What reports and exports say of the checks.
#pragma once

#include "services/engine/checks/check.h"
#include "services/queries/scope.h"

namespace accrete {

using Notes = google::protobuf::RepeatedPtrField<std::string>;

// Adds the first of the open findings, and a note that counts them all.
void TellOfFindings(const Scope& scope, const Findings& open, Notes& notes,
                    google::protobuf::RepeatedPtrField<v1::Finding>& findings);
// The same for a report: of those that are open by a day, and for which it has no notes of its own.
void TellOfChecks(const QueryContext& context, const Scope& scope, Date through, Notes& notes,
                  google::protobuf::RepeatedPtrField<v1::Finding>& findings);

}  // namespace accrete
