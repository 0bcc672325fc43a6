#include "services/cli/printing.h"

#include <fmt/core.h>

#include <algorithm>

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
  if (basis.has_supposed_events())
    console.out << " with " << Counted(basis.supposed_events(), "event that is", "events that are")
                << " not stored";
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

void PrintListing(const Console& console, Format format, const Listing& listing, bool total) {
  using enum Listing::Kind;
  std::vector<size_t> shown;
  std::vector<Sheet::Column> columns;
  for (size_t i = 0; i < listing.columns.size(); ++i) {
    const auto& [name, kind] = listing.columns[i];
    const auto has_it = [i](const Sheet::Row& row) { return !row[i].empty(); };
    if (format != Format::kCsv && i > 0 && std::ranges::none_of(listing.rows, has_it)) continue;
    shown.push_back(i);
    const Sheet::Kind other =
        kind == kText || kind == kDate ? Sheet::Kind::kText : Sheet::Kind::kNumber;
    columns.push_back({name, kind == kAmount ? Sheet::Kind::kStatementAmount : other});
  }
  Sheet table(console.out, format, columns);
  for (const Sheet::Row& from : listing.rows) {
    if (total && &from == &listing.rows.back()) table.AddRule();
    Sheet::Row row;
    for (const size_t i : shown) {
      const bool rate = listing.columns[i].kind == kRate && !from[i].empty();
      row.push_back(rate ? RateIn(format, std::stod(from[i])) : from[i]);
    }
    table.Add(std::move(row));
  }
  table.Flush();
}

std::string RateIn(Format format, double fraction) {
  return format == Format::kCsv ? fmt::format("{:.10f}", fraction)
                                : fmt::format("{:.4f}%", 100 * fraction);
}

std::string Counted(uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace accrete
