// template, generate, workbook and close-report.
#include <fmt/core.h>

#include "ledger/base/typed_text.h"
#include "services/cli/choices.h"
#include "services/cli/commands/commands.h"
#include "services/cli/common.h"
#include "services/cli/documents/close_report.h"
#include "services/cli/documents/output_file.h"
#include "services/cli/documents/workbook.h"
#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/templates.h"

namespace accrete::commands {
namespace {

CloseFigures FiguresOf(Backend& backend, const Arguments& arguments) {
  auto request = NewRequest<v1::GetReportRequest>(arguments);
  *request.mutable_periods() = PeriodsOf(arguments);
  return {backend, request};
}

Exit Wrote(const Invocation& call, const CloseFigures& figures) {
  call.out << fmt::format("Wrote {}: book {} as of {}, at commit {}\n", call.arguments.destination,
                          figures.basis().book(), figures.as_of, figures.basis().commit());
  return Exit::kDone;
}

}  // namespace

Exit Generate(const Invocation& call) {
  const std::string& directory = call.arguments.destination;
  accrete::Generate(call.arguments.plan, directory);
  call.out << fmt::format("Wrote {0}. To load it: accrete ingest --store DIR {0}/*\n", directory);
  return Exit::kDone;
}

Exit Template(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  const std::string& kind = arguments.tables.kind;
  if (kind.empty()) {
    if (arguments.wide || !arguments.destination.empty())
      throw BadInput("name a kind, as in premium_received");
    for (const std::string& name : EventKinds()) call.out << name << '\n';
    return Exit::kDone;
  }
  const std::string_view sample = TemplateOf(kind, arguments.wide);
  if (arguments.destination.empty()) {
    call.out << sample;
  } else if (std::filesystem::exists(arguments.destination)) {
    throw BadInput(arguments.destination + " exists, and may be filled in; name another file");
  } else if (Folded(arguments.destination).ends_with("_xlsx")) {
    ReplaceFile(arguments.destination,
                [&](const auto& path) { WriteTemplateWorkbook(sample, Folded(kind), path); });
  } else {
    ReplaceFile(arguments.destination, sample);
  }
  return Exit::kDone;
}

Exit Workbook(const Invocation& call) {
  RequireFormat(call.arguments.destination, "xlsx");
  const CloseFigures figures = FiguresOf(*Open(call.arguments), call.arguments);
  ReplaceFile(call.arguments.destination,
              [&](const auto& path) { WriteCloseWorkbook(figures, path); });
  return Wrote(call, figures);
}

Exit CloseReport(const Invocation& call) {
  RequireFormat(call.arguments.destination, "html");
  std::vector<std::string> methods = call.arguments.methods;
  if (methods.empty()) methods = {"CURRENT", "LOCKED_IN", "LEVEL_YIELD", "PROJECTED_CREDITING"};
  std::vector<v1::Treatment> treatments(1);
  for (const std::string& name : methods) {
    if (Folded(name) != "none" && Folded(name) != "posted")
      treatments.push_back(TreatmentNamed(name));
  }
  const std::unique_ptr<Backend> backend = Open(call.arguments);
  const CloseFigures figures = FiguresOf(*backend, call.arguments);
  ReplaceFile(call.arguments.destination, accrete::CloseReport(*backend, figures, treatments));
  return Wrote(call, figures);
}

}  // namespace accrete::commands
