#include "services/cli/cli.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>
#include <optional>

#include "ledger/base/error.h"
#include "ledger/base/printable.h"
#include "ledger/base/typed_text.h"
#include "services/cli/commands/commands.h"
#include "services/cli/configuration.h"
#include "services/cli/interruption.h"
#include "services/cli/progress_line.h"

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
       {Status, Balances, Consolidate, Groups, Holdings, Report, Disclosures, Analysis, Journal}},
      {"What if", {Compare, Sensitivities, Forecast}},
      {"Documents and the general ledger", {CloseReport, Workbook, Export, Reconcile}},
      {"Audit",
       {Checks, Explain, Diff, commands::Pending, Feeds, Commits, Events, Checkpoint, Extract,
        Verify}},
      {"Upkeep", {Replay, Backup, Restore, Rebuild, Upgrade, Resume}},
  };
}

class Parser {
 public:
  Parser() : app_("An event-sourced IFRS 17 ledger for insurers.", "accrete") {
    app_.set_version_flag("--version", "accrete " ACCRETE_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Exit status: 0 done; 1 failed; 2 bad input, nothing stored; 3 stored, some pending.");
    for (const Section& section : Sections()) {
      for (const auto make : section.commands) {
        std::unique_ptr<Command> command = make();
        Flags flags(app_, section.heading);
        command->Declare(flags);
        preparations_[&flags.command()] = flags.preparations();
        commands_[&flags.command()] = std::move(command);
      }
    }
  }

  CLI::App& app() { return app_; }
  [[nodiscard]] const Command& CommandOf(const CLI::App& named) const {
    return *commands_.at(&named);
  }
  void Prepare(const CLI::App& named, const Console& console) const {
    for (const Flags::Preparation& prepare : preparations_.at(&named)) prepare(console);
  }

 private:
  CLI::App app_;
  std::map<const CLI::App*, std::vector<Flags::Preparation>> preparations_;
  std::map<const CLI::App*, std::unique_ptr<Command>> commands_;
};

// CLI11 would only say that a word was not expected, or that a required option is missing.
void RefuseMistypedNames(const CLI::App& app, const std::vector<std::string>& words) {
  if (words.empty() || words[0].starts_with('-')) return;
  std::vector<std::string> names;
  const CLI::App* command = nullptr;
  for (const CLI::App* candidate : app.get_subcommands({})) {
    if (names.emplace_back(candidate->get_name()) == words[0]) command = candidate;
  }
  if (command == nullptr) {
    throw BadInput(words[0] + " is not a command" + DidYouMean(words[0], names) +
                   "; `accrete --help` lists them");
  }
  names.clear();
  for (const CLI::Option* option : command->get_options({})) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const std::string& word : words) {
    const std::string name = word.substr(0, word.find('='));
    if (!name.starts_with("--") || name == "--" || std::ranges::count(names, name) > 0) continue;
    throw BadInput(name + " is not an option of " + words[0] + DidYouMean(name, names) +
                   "; `accrete " + words[0] + " --help` lists them");
  }
}

Exit Run(const std::vector<std::string>& words, std::ostream& out, std::ostream& err,
         bool interactive) {
  Parser parser;
  try {
    parser.app().parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) RefuseMistypedNames(parser.app(), words);
    return parser.app().exit(error, out, err) == 0 ? Exit::kDone : Exit::kBadInput;
  }
  if (parser.app().get_subcommands().empty()) {
    err << parser.app().help();
    return Exit::kBadInput;
  }
  CLI::App& named = *parser.app().get_subcommands().front();
  if (named.get_option_no_throw("--config") != nullptr) Configure(named);
  const Command& command = parser.CommandOf(named);
  std::optional<ProgressLine> line;
  if (interactive && command.Finishes()) line.emplace(out, err, named.get_name());
  const auto progress = [&](std::string_view task, uint64_t done, uint64_t total) {
    ThrowIfInterrupted();
    if (line) line->Set(task, done, total);
  };
  const Console console{line ? line->out() : out, line ? line->err() : err, progress};
  parser.Prepare(named, console);
  const Exit exit = command.Run(console);
  line.reset();
  if (!out.flush()) throw Failure("cannot write the output");
  return exit;
}

}  // namespace

int RunCli(const std::vector<std::string>& words, std::ostream& out, std::ostream& err,
           bool interactive) {
  try {
    return static_cast<int>(Run(words, out, err, interactive));
  } catch (const BadInput& bad) {
    err << "accrete: " << Printable(bad.what()) << '\n';
    return static_cast<int>(Exit::kBadInput);
  } catch (const std::exception& failure) {
    err << "accrete: " << Printable(failure.what()) << '\n';
    return static_cast<int>(Exit::kFailed);
  }
}

}  // namespace accrete
