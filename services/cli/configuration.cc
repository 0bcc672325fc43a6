#include "services/cli/configuration.h"

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <map>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

void Apply(CLI::Option& option, const std::vector<Setting>& settings) {
  if (option.count() > 0 || settings.empty()) return;
  if (settings.size() > 1 && option.get_items_expected_max() <= 1)
    throw BadInput(settings[1].place + ": " + settings[1].name + " is given twice; remove one");
  const Setting& last = settings.back();
  if (option.get_items_expected_max() == 0 && last.value != "true" && last.value != "false")
    throw BadInput(last.place + ": " + last.name + " is a switch; write true or false");
  try {
    for (const Setting& setting : settings) option.add_result(setting.value);
    option.run_callback();
  } catch (const CLI::Error& error) {
    throw BadInput(last.place + ": " + error.what());
  }
}

void ApplyEnvironment(CLI::Option& option, const std::string& name) {
  std::string variable = "ACCRETE_";
  for (const char c : name) variable += c == '-' ? '_' : static_cast<char>(std::toupper(c));
  if (const char* value = std::getenv(variable.c_str()); value != nullptr && *value != 0)
    Apply(option, {{name, value, variable}});
}

}  // namespace

void Configure(CLI::App& command) {
  std::vector<std::string> names;
  for (CLI::Option* option : command.get_options()) {
    if (option != command.get_help_ptr())
      ApplyEnvironment(*option, names.emplace_back(option->get_lnames().front()));
  }
  const CLI::Option& file = *command.get_option("--config");
  if (file.count() == 0) return;
  std::erase(names, "config");
  std::map<std::string, std::vector<Setting>> by_name;
  for (Setting& setting : ReadSettings(file.as<std::string>())) {
    std::string name = Folded(setting.name);
    std::ranges::replace(name, '_', '-');
    if (std::ranges::count(names, name) == 0) {
      throw BadInput(setting.place + ": " + setting.name + " is not a setting" +
                     DidYouMean(name, names) + "; `accrete " + command.get_name() +
                     " --help` lists them");
    }
    setting.value = setting.Unquoted();
    by_name[name].push_back(std::move(setting));
  }
  for (const auto& [name, settings] : by_name) Apply(*command.get_option("--" + name), settings);
}

}  // namespace accrete
