// A command's options from its environment and its file of settings.
#pragma once

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own.
class App;
}  // namespace CLI

namespace accrete {

// An option that the command line lacks is taken from ACCRETE_ and its name in capitals, or else
// from the file that --config names. Throws BadInput.
void Configure(CLI::App& command);

}  // namespace accrete
