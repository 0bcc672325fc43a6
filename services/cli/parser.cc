#include "services/cli/parser.h"

#include "services/cli/commands/commands.h"

namespace accrete {
namespace {

struct Section {
  const char* heading;
  std::vector<std::unique_ptr<Command> (*)()> commands;
};

// In the order of `accrete --help`.
std::vector<Section> Sections() {
  using namespace commands;  // NOLINT(google-build-using-namespace)
  return {
      {"Events in", {Ingest, Template, Generate, Publish, Serve}},
      {"Figures out",
       {Open, Status, Balances, Consolidate, Groups, commands::Group, Holdings, Report, Disclosures,
        Analysis, Journal}},
      {"What if", {Compare, Sensitivities, Forecast}},
      {"Documents and the general ledger", {CloseReport, Workbook, Export, Reconcile}},
      {"Audit",
       {Checks, Search, Breakdown, Explain, Diff, commands::Pending, Feeds, Commits, Events,
        Checkpoint, Extract, Verify}},
      {"Upkeep", {Replay, Backup, Restore, Rebuild, Upgrade, Resume}},
  };
}

}  // namespace

Parser::Parser() : app_("An event-sourced IFRS 17 ledger for insurers.", "accrete") {
  app_.set_version_flag("--version", "accrete " ACCRETE_VERSION);
  app_.require_subcommand(0, 1);
  app_.footer(
      "Exit status: 0 done; 1 failed; 2 bad input, nothing stored; 3 stored, some pending.");
  for (const Section& section : Sections()) {
    for (const auto make : section.commands) {
      std::unique_ptr<Command> command = make();
      Flags flags(app_, section.heading);
      command->Declare(flags);
      declared_[&flags.command()] = {std::move(command), flags.preparations(), flags.connection()};
    }
  }
}

Exit Parser::Declared::Run(const Console& console) const {
  for (const Flags::Preparation& prepare : preparations) prepare(console);
  return command->Run(console);
}

}  // namespace accrete
