// The trimmings of what the commands print.
#pragma once

#include <string>

#include "accrete/v1/checks.pb.h"
#include "services/cli/command.h"
#include "services/cli/documents/listings.h"

namespace accrete {

// Prints the response if JSON is asked for, and says whether it was.
bool PrintedJson(const Console& console, Format format, const google::protobuf::Message& response);
// Above a table: which book and commit it comes from.
void PrintBasis(const Console& console, const QueryOptions& query, const v1::Basis& basis);
// Below a table. Beside CSV they go to standard error.
void PrintNotes(const Console& console, Format format,
                const google::protobuf::RepeatedPtrField<std::string>& notes);
// On standard error, whatever the format.
void PrintFindings(const Console& console,
                   const google::protobuf::RepeatedPtrField<v1::Finding>& findings);
// A table leaves out the columns that are empty, and draws a line above a last row that is a
// `total`.
void PrintListing(const Console& console, Format format, const Listing& listing,
                  bool total = false);
// In a table, as a percentage.
std::string RateIn(Format format, double fraction);
// "1 event", "2 events".
std::string Counted(uint64_t count, std::string_view one, std::string_view many);

}  // namespace accrete
