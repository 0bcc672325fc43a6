// checks.
#include <fmt/core.h>

#include "ledger/base/printable.h"
#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

std::string SeverityOf(const v1::Finding& finding) {
  if (!finding.acknowledged_by().empty()) return "acknowledged";
  return finding.severity() == v1::Finding::BLOCKING ? "blocking" : "warning";
}

// A message is too long for a column, so it goes below its finding.
void PrintInFull(const Console& console, const v1::Finding& finding) {
  constexpr size_t kWidth = 96;
  console.out << fmt::format(
      "{} ({}): {}, {}{}\n", finding.check(), SeverityOf(finding), Printable(finding.subject()),
      finding.date(), finding.has_event() ? ", event " + Printable(finding.event().id()) : "");
  for (std::string_view rest = finding.message(); !rest.empty();) {
    const size_t end =
        rest.size() <= kWidth ? rest.size() : std::min(rest.rfind(' ', kWidth), rest.size());
    console.out << "    " << Printable(rest.substr(0, end)) << '\n';
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  if (!finding.acknowledged_by().empty())
    console.out << fmt::format("    Acknowledged by {}: {}\n", Printable(finding.acknowledged_by()),
                               Printable(finding.reason()));
  console.out << '\n';
}

struct ChecksCommand : Command {
  QueryOptions query;
  bool all = false;

  void Declare(Flags& flags) override {
    flags.Name("checks", "What looks wrong, and whether a period is ready to sign off")
        .Example("--store books --as-of 2021-12-31")
        .Query(query)
        .Narrowing("--as-of", query.as_of, "DATE",
                   "The period's last day (default: the latest close)")
        .ByName(query)
        .Switch("--all", all, "Also those that are acknowledged, with who did so and why");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::ListChecksRequest>(query);
    request.set_with_acknowledged(all);
    const v1::ListChecksResponse response = query.connection.Open(console.progress)->Ask(request);
    const Exit exit = response.blocking_count() > 0 ? Exit::kFailed : Exit::kDone;
    if (PrintedJson(console, query.format, response)) return exit;
    if (query.format == Format::kCsv) {
      PrintCsv(console, response);
    } else {
      PrintBasis(console, query, response.basis());
      for (const v1::Finding& finding : response.findings()) PrintInFull(console, finding);
      console.out << Verdict(response) << '\n';
    }
    if (response.open_count() > static_cast<uint64_t>(response.findings_size()))
      console.err << fmt::format("Only the first {} are listed.\n", response.findings_size());
    return exit;
  }

  void PrintCsv(const Console& console, const v1::ListChecksResponse& response) const {
    std::vector<Sheet::Column> columns = {{"check"}, {"severity"}, {"subject"},
                                          {"date"},  {"event"},    {"message"}};
    if (all) columns.insert(columns.end(), {{"acknowledged_by"}, {"reason"}});
    Sheet table(console.out, Format::kCsv, columns);
    for (const v1::Finding& one : response.findings()) {
      Sheet::Row row = {one.check(), SeverityOf(one),  one.subject(),
                        one.date(),  one.event().id(), one.message()};
      if (all) row.insert(row.end(), {one.acknowledged_by(), one.reason()});
      table.Add(std::move(row));
    }
    table.Flush();
  }

  static std::string Verdict(const v1::ListChecksResponse& response) {
    std::string open = response.open_count() == 0
                           ? "No check is open."
                           : fmt::format("{} open, {} blocking.", response.open_count(),
                                         response.blocking_count());
    if (response.as_of().empty()) return open;
    return fmt::format("{} The period to {} is {}.", open, response.as_of(),
                       response.blocking_count() == 0 ? "ready" : "not ready");
  }
};

}  // namespace

std::unique_ptr<Command> Checks() { return std::make_unique<ChecksCommand>(); }

}  // namespace accrete::commands
