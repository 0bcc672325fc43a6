// Prints statements as a table or as CSV: one set, or several with the same lines.
#pragma once

#include <string>

#include "accrete/v1/queries.pb.h"
#include "services/cli/command.h"

namespace accrete {

using Statements = google::protobuf::RepeatedPtrField<v1::Statement>;

void PrintStatements(const Console& console, Format format, const Statements& statements);
// Each has its own columns, so CSV has a row for each cell. Without `words` it has only numbers.
void PrintTables(const Console& console, Format format, const Statements& statements, bool words);
// Each line for each segment, and then for all.
void PrintSegments(const Console& console, Format format, const std::string& by,
                   const v1::GetReportResponse& report);
// And below them `notes`, with their own.
void PrintAlternatives(
    const Console& console, Format format,
    const google::protobuf::RepeatedPtrField<v1::CompareResponse::Alternative>& alternatives,
    google::protobuf::RepeatedPtrField<std::string> notes);

}  // namespace accrete
