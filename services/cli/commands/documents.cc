// template, generate, workbook and close-report.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "ledger/base/printable.h"
#include "ledger/base/typed_text.h"
#include "services/cli/commands/commands.h"
#include "services/cli/documents/close_report.h"
#include "services/cli/documents/workbook.h"
#include "services/cli/event_input.h"
#include "services/cli/generator/made_up_book.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/profiles.h"
#include "services/ingest/tables/templates.h"
#include "services/queries/backend.h"
#include "services/support/output_file.h"

namespace accrete::commands {
namespace {

CloseFigures FiguresOf(Backend& backend, const QueryOptions& query,
                       const v1::GetDisclosuresRequest& notes) {
  auto request = NewRequest<v1::GetReportRequest>(query);
  *request.mutable_periods() = PeriodsOf(query);
  return {backend, request, notes};
}

Exit Wrote(const Console& console, const std::string& destination, const CloseFigures& figures) {
  console.out << fmt::format("Wrote {}: book {} as of {}, at commit {}\n", destination,
                             figures.basis().book(), figures.as_of, figures.basis().commit());
  for (const std::string& note : figures.report.notes()) {
    if (note.ends_with(" spelling")) console.err << "warning: " << Printable(note) << '\n';
  }
  auto open = figures.checks.findings();
  open.erase(open.begin() + std::min(open.size(), static_cast<int>(figures.checks.open_count())),
             open.end());
  PrintFindings(console, open);
  return Exit::kDone;
}

struct GenerateCommand : Command {
  std::string destination;
  BookPlan plan;

  void Declare(Flags& flags) override {
    flags.Name("generate", "Write a made-up book of any size, a file for each step")
        .Example("--groups 600 --lots 3000 --events 100000 --to made-up")
        .Example("--lifelike --groups 200 --lots 2000 --events 480000 --months 120 --to ageing")
        .Narrowing("--to", destination, "DIR", "A new directory")
        .Required()
        .Value("--groups", plan.groups, "N", "Of contracts")
        .Within(1, 1'000'000)
        .Value("--lots", plan.lots, "N", "Of bonds")
        .Within(0, 10'000'000)
        .Value("--events", plan.events, "N", "Premiums, benefits and expenses")
        .Within(0, 10'000'000'000)
        .Value("--months", plan.months, "N", "Of activity, each with its close")
        .Within(1, 600)
        .Value("--horizon", plan.horizon, "N", "Months of estimates")
        .Within(1, 1200)
        .Value("--seed", plan.seed, "N", "The same seed gives the same bytes")
        .Narrowing("--book", plan.book, "NAME", "The book's name")
        .Switch("--lifelike", plan.lifelike,
                "With accounts, daily curves, prices, trades and quarterly estimates")
        .Switch("--protobuf", plan.protobuf, "Write .pb files, and not JSON Lines");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    accrete::Generate(plan, destination, console.progress);
    console.out << fmt::format("Wrote {0}. To load it: accrete ingest --store DIR {0}/*\n",
                               destination);
    return Exit::kDone;
  }
};

struct TemplateCommand : Command {
  std::string kind;
  bool wide = false;
  std::string profile;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("template", "A sample table to fill in, or the list of kinds")
        .Example("estimates_updated --wide --to estimates.xlsx")
        .Value("KIND", kind, "KIND", "As in premium_received")
        .Switch("--wide", wide, "A column for each month or term, and not a row")
        .Narrowing("--profile", profile, "NAME", "Prints this profile instead, to start your own")
        .Narrowing("--to", destination, "FILE", "A .csv or .xlsx file (default: standard output)");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    if (!profile.empty()) {
      if (!kind.empty() || wide || !destination.empty())
        throw BadInput("--profile goes alone; leave out the rest");
      console.out << ShippedProfile(profile);
      return Exit::kDone;
    }
    if (kind.empty()) {
      if (wide || !destination.empty()) throw BadInput("name a kind, as in premium_received");
      for (const std::string& name : EventKinds()) console.out << name << '\n';
      return Exit::kDone;
    }
    const std::string_view sample = TemplateOf(kind, wide);
    if (destination.empty()) {
      console.out << sample;
    } else if (std::filesystem::exists(destination)) {
      throw BadInput(destination + " exists, and may be filled in; name another file");
    } else if (Folded(destination).ends_with("_xlsx")) {
      ReplaceFile(destination, [&](const auto& path) { WriteTemplateWorkbook(kind, wide, path); });
      return Exit::kDone;
    } else {
      ReplaceFile(destination, sample);
    }
    // CSV has no place for them.
    console.out.flush();
    for (const auto& [heading, note] : NotesOnTemplate(kind, wide))
      console.err << fmt::format("  {:<22}{}\n", heading + " ", note);
    return Exit::kDone;
  }
};

struct WorkbookCommand : Command {
  QueryOptions query;
  bool comparative = false;
  bool sensitivities = false;
  ShockOptions shocks;
  std::string until;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("workbook", "The statements, notes, groups, analysis and holdings as xlsx")
        .Example("--store books --as-of 2021-12-31 --to close.xlsx")
        .StoreOrServer(query.connection)
        .Book(query.book)
        .KnownAt(query.known_at)
        .With(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Period(query.period)
        .ByGroup(query)
        .Comparative(comparative)
        .Switch("--sensitivities", sensitivities, "Adds a sheet of the usual shocks")
        .Shocks(shocks, "Adds one of these shocks instead")
        .Narrowing("--until", until, "DATE", "Adds a forecast by year, up to this day")
        .Narrowing("--to", destination, "FILE", "The workbook")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    RequireFormat(destination, "xlsx");
    const std::unique_ptr<Backend> backend = query.connection.Open(console.progress);
    v1::GetDisclosuresRequest notes;
    notes.set_comparative(comparative);
    const CloseFigures figures = FiguresOf(*backend, query, notes);
    WorkbookFigures more;
    auto of_shocks = figures.About<v1::GetSensitivitiesRequest>();
    AddShocks(console, query, shocks, *of_shocks.mutable_shocks());
    if (sensitivities || !of_shocks.shocks().empty()) more.sensitivities = backend->Ask(of_shocks);
    auto of_forecast = figures.About<v1::GetForecastRequest>();
    of_forecast.set_until(until);
    if (!until.empty()) more.forecast = backend->Ask(of_forecast);
    ReplaceFile(destination, [&](const auto& path) { WriteCloseWorkbook(figures, more, path); });
    return Wrote(console, destination, figures);
  }
};

struct CloseReportCommand : Command {
  QueryOptions query;
  std::vector<std::string> methods;
  std::string layout;
  std::string units;
  bool comparative = false;
  bool sensitivities = false;
  ShockOptions shocks;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("close-report", "One HTML file with the figures, charts and detail")
        .Example("--store books --as-of 2021-12-31 --to close.html")
        .StoreOrServer(query.connection)
        .Book(query.book)
        .KnownAt(query.known_at)
        .With(query)
        .AsOf(query.as_of)
        .Period(query.period)
        .ByGroup(query)
        .Layout(layout, "Of the statements (default: ifrs18 for financial years from 2027)")
        .Narrowing("--units", units, "exact|whole|thousands|millions",
                   "Of the amounts (default: by the size of the book)")
        .Comparative(comparative)
        .Switch("--sensitivities", sensitivities,
                "Adds the note of sensitivities, with the usual shocks")
        .Shocks(shocks, "Adds it with these shocks instead")
        .Values("--methods", methods, "LIST",
                "To set beside what is posted, or none (default: four, on a small book)")
        .CommaSeparated()
        .Narrowing("--to", destination, "FILE", "The page")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    RequireFormat(destination, "html");
    PageOptions options{.units = Folded(units)};
    if (!layout.empty()) options.layout = LayoutNamed(layout);
    if (std::ranges::count(std::array{"", "exact", "whole", "thousands", "millions"},
                           options.units) == 0)
      throw BadInput(fmt::format(
          "--units \"{:.60}\" is unknown; use exact, whole, thousands or millions", units));
    v1::GetDisclosuresRequest notes;
    notes.set_comparative(comparative);
    notes.set_with_sensitivity(sensitivities);
    AddShocks(console, query, shocks, *notes.mutable_shocks());
    const std::vector<std::string> usual = {"CURRENT", "LOCKED_IN", "LEVEL_YIELD",
                                            "PROJECTED_CREDITING"};
    std::vector<v1::Treatment> treatments(1);
    for (const std::string& name : methods.empty() ? usual : methods) {
      if (Folded(name) != "none" && Folded(name) != "posted")
        treatments.push_back(TreatmentNamed(name));
    }
    const std::unique_ptr<Backend> backend = query.connection.Open(console.progress);
    const CloseFigures figures = FiguresOf(*backend, query, notes);
    const ClosePage page =
        accrete::CloseReport(*backend, figures, {treatments, !methods.empty()}, options);
    ReplaceFile(destination, page.html);
    if (page.left_out_methods) console.err << "Note: " << kMethodsLeftOut << '\n';
    return Wrote(console, destination, figures);
  }
};

}  // namespace

std::unique_ptr<Command> Generate() { return std::make_unique<GenerateCommand>(); }
std::unique_ptr<Command> Template() { return std::make_unique<TemplateCommand>(); }
std::unique_ptr<Command> Workbook() { return std::make_unique<WorkbookCommand>(); }
std::unique_ptr<Command> CloseReport() { return std::make_unique<CloseReportCommand>(); }

}  // namespace accrete::commands
