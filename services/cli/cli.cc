#include "services/cli/cli.h"

#include <algorithm>
#include <optional>

#include "ledger/base/error.h"
#include "ledger/base/printable.h"
#include "ledger/base/typed_text.h"
#include "services/cli/configuration.h"
#include "services/cli/interruption.h"
#include "services/cli/parser.h"
#include "services/cli/progress_line.h"

namespace accrete {
namespace {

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
  const Parser::Declared& declared = parser.Of(named);
  std::optional<ProgressLine> line;
  if (interactive && declared.command->Finishes()) line.emplace(out, err, named.get_name());
  const auto progress = [&](std::string_view task, uint64_t done, uint64_t total) {
    ThrowIfInterrupted();
    if (line) line->Set(task, done, total);
  };
  const Console console{line ? line->out() : out, line ? line->err() : err, progress};
  const Exit exit = declared.Run(console);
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
