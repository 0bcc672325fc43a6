#include "services/cli/served_commands.h"

#include <fmt/format.h>

#include <algorithm>

#include "ledger/base/typed_text.h"
#include "services/cli/parser.h"

namespace accrete {
namespace {

// By what its help says that it takes, so that a new flag needs nothing more.
bool NamesAPlace(const CLI::Option* option) {
  const std::string type = option->get_type_name() + " " + option->get_name(true);
  return option->get_group() == "Connection" || option->get_group() == "What if" ||
         std::ranges::any_of(std::array{"FILE", "DIR", "HOST"}, [&](const char* word) {
           return type.find(word) != std::string::npos;
         });
}

bool NeedsAFile(const CLI::App& command) {
  return !command
              .get_options([](const CLI::Option* option) {
                return option->get_required() && NamesAPlace(option);
              })
              .empty();
}

const CLI::App& QueryNamed(Parser& parser, const std::string& name) {
  std::vector<std::string> names;
  bool needs_a_file = false;
  for (const CLI::App* command : parser.app().get_subcommands({})) {
    if (parser.Of(*command).connection == nullptr) continue;
    if (NeedsAFile(*command)) {
      needs_a_file = needs_a_file || command->get_name() == name;
    } else if (command->get_option_no_throw("--format") != nullptr &&
               names.emplace_back(command->get_name()) == name) {
      return *command;
    }
  }
  if (needs_a_file)
    throw BadInput(name +
                   " takes or writes a file, which an address cannot name; run it with --server, "
                   "or POST its method");
  throw NotFound(fmt::format("\"{:.60}\" is not a query{}; use {}", name, DidYouMean(name, names),
                             fmt::join(names, ", ")));
}

const CLI::Option& OptionNamed(const CLI::App& command, const std::string& name) {
  std::vector<std::string> names;
  for (const CLI::Option* option : command.get_options({})) {
    if (option == command.get_help_ptr()) continue;
    const std::vector<std::string>& own = option->get_lnames();
    const bool is_it = std::ranges::count(own, name) > 0;
    if (is_it && NamesAPlace(option))
      throw BadInput(
          name + " is about a file, a store or a server, which an address cannot name; remove it");
    if (is_it) return *option;
    if (!NamesAPlace(option)) names.insert(names.end(), own.begin(), own.end());
  }
  throw BadInput(fmt::format("\"{:.60}\" is not a flag of {}{}; use {}", name, command.get_name(),
                             DidYouMean(name, names), fmt::join(names, ", ")));
}

// No value is ever a word of its own, where it could pass for a flag.
std::string WordOf(const CLI::App& command, const std::string& name, const std::string& value) {
  const bool is_switch = OptionNamed(command, name).get_items_expected_max() == 0;
  if (is_switch && !value.empty() && value != "true" && value != "false" && value != "1" &&
      value != "0")
    throw BadInput(name + " is a switch; write true or false");
  if (!is_switch && value.empty())
    throw BadInput(name + " is empty; give a value, or leave it out");
  return fmt::format("--{}={}", name, value.empty() ? "true" : value);
}

}  // namespace

int RunServedCommand(const CommandAsked& asked) {
  Parser parser;
  const CLI::App& command = QueryNamed(parser, asked.name);
  std::vector<std::string> words = {asked.name};
  for (const auto& [name, value] : asked.flags) words.push_back(WordOf(command, name, value));
  try {
    parser.app().parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Error& error) {
    throw BadInput(error.what());
  }
  const Parser::Declared& declared = parser.Of(command);
  declared.connection->given = asked.open;
  return static_cast<int>(declared.Run({asked.out, asked.err}));
}

}  // namespace accrete
