// report, disclosures and compare.
#include "services/cli/commands/commands.h"
#include "services/cli/event_input.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/cli/statement_printing.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

struct ReportCommand : Command {
  QueryOptions query;
  std::string by;
  std::string layout;

  void Declare(Flags& flags) override {
    flags.Name("report", "Profit or loss, OCI and the balance sheet, or the full set under IFRS 18")
        .Example("--store books --as-of 2021-12-31 --period quarter")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Period(query.period)
        .Layout(layout, "IFRS 18 has categories, changes in equity and cash flows")
        .BySubject(query)
        .Provisional(query.provisional)
        .Narrowing("--by", by, "portfolio|cohort|label:NAME", "Each line for each of these too");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetReportRequest>(query);
    *request.mutable_periods() = PeriodsOf(query);
    request.set_by(by);
    request.set_layout(LayoutNamed(layout));
    const v1::GetReportResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    if (by.empty()) {
      PrintStatements(console, query.format, response.statements());
    } else {
      PrintSegments(console, query.format, by, response);
    }
    PrintNotes(console, query.format, response.notes());
    PrintFindings(console, response.findings());
    return Exit::kDone;
  }
};

struct DisclosuresCommand : Command {
  QueryOptions query;
  NoteOptions notes;
  bool sensitivity = false;
  ShockOptions shocks;

  void Declare(Flags& flags) override {
    flags.Name("disclosures", "The notes to the statements, and how they tie")
        .Example("--store books --from 2021-01-01 --as-of 2021-12-31")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .ByGroup(query)
        .NoteChoices(notes)
        .Switch("--sensitivities", sensitivity, "Adds the note sensitivity, with the usual shocks")
        .Shocks(shocks, "Adds it with these shocks instead");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetDisclosuresRequest>(query);
    for (const std::string& key : notes.only) request.add_only(key);
    request.set_comparative(notes.comparative);
    request.set_with_sensitivity(sensitivity);
    AddShocks(console, query, shocks, *request.mutable_shocks());
    const v1::GetDisclosuresResponse response =
        query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    PrintTables(console, query.format, response.statements(), notes.WithWords());
    PrintNotes(console, query.format, response.notes());
    PrintFindings(console, response.findings());
    return Exit::kDone;
  }
};

struct CompareCommand : Command {
  QueryOptions query;
  std::vector<std::string> methods;

  void Declare(Flags& flags) override {
    flags.Name("compare", "The report under several finance methods, side by side")
        .Example("--store books --methods POSTED,LEVEL_YIELD+blend_with_current")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Period(query.period)
        .ByGroup(query)
        .Values("--methods,--method", methods, "LIST", "Two or more; POSTED is the book as it is")
        .CommaSeparated()
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::CompareRequest>(query);
    *request.mutable_periods() = PeriodsOf(query);
    for (const std::string& name : methods) *request.add_treatments() = TreatmentNamed(name);
    const v1::CompareResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    PrintAlternatives(console, query.format, response.alternatives(), {});
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Report() { return std::make_unique<ReportCommand>(); }
std::unique_ptr<Command> Disclosures() { return std::make_unique<DisclosuresCommand>(); }
std::unique_ptr<Command> Compare() { return std::make_unique<CompareCommand>(); }

}  // namespace accrete::commands
