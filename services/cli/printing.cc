#include "services/cli/printing.h"

#include <fmt/core.h>

#include "ledger/base/printable.h"
#include "services/engine/checks/open_checks.h"
#include "services/events/json.h"

namespace accrete {

bool PrintedJson(const Console& console, Format format, const google::protobuf::Message& response) {
  if (format != Format::kJson) return false;
  console.out << ToJson(response, JsonStyle::kDocument);
  return true;
}

void PrintBasis(const Console& console, const QueryOptions& query, const v1::Basis& basis) {
  if (query.format != Format::kTable) return;
  console.out << fmt::format("Book {}, commit {}", Printable(basis.book()), basis.commit());
  if (!query.from.empty()) console.out << ", from " << query.from;
  if (!query.as_of.empty()) console.out << ", as of " << query.as_of;
  if (!basis.currency().empty()) console.out << ", in " << basis.currency();
  console.out << (query.provisional ? ", provisional\n\n" : "\n\n");
}

void PrintNotes(const Console& console, Format format,
                const google::protobuf::RepeatedPtrField<std::string>& notes) {
  const bool table = format == Format::kTable;
  if (table && !notes.empty()) console.out << '\n';
  for (const std::string& note : notes)
    (table ? console.out : console.err) << "Note: " << Printable(note) << '\n';
}

void PrintFindings(const Console& console,
                   const google::protobuf::RepeatedPtrField<v1::Finding>& findings) {
  constexpr int kMostPrinted = 20;
  console.out.flush();
  for (int i = 0; i < std::min(findings.size(), kMostPrinted); ++i)
    console.err << "warning: " << Printable(TextOf(findings[i])) << '\n';
}

std::string Counted(uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace accrete
