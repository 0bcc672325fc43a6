// Every command, with its flags declared.
#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <memory>
#include <vector>

#include "services/cli/command.h"

namespace accrete {

// It serves one command line.
class Parser {
 public:
  struct Declared {
    std::unique_ptr<Command> command;
    // As Flags has them.
    std::vector<Flags::Preparation> preparations;
    Connection* connection = nullptr;

    [[nodiscard]] Exit Run(const Console& console) const;
  };

  Parser();

  [[nodiscard]] CLI::App& app() { return app_; }
  [[nodiscard]] const Declared& Of(const CLI::App& named) const { return declared_.at(&named); }

 private:
  CLI::App app_;
  std::map<const CLI::App*, Declared> declared_;
};

}  // namespace accrete
