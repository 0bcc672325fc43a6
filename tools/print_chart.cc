// Prints the accounts or the steps, with tabs between the columns, for tools/reference.py.
#include <fmt/format.h>

#include <string_view>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"

int main(int argc, char** argv) {
  const std::string_view what = argc == 2 ? argv[1] : "";
  if (what == "accounts") {
    for (const auto& [path, holds] : accrete::chart::AllAccounts())
      fmt::print("{}\t{}\n", path, holds);
  } else if (what == "steps") {
    for (const accrete::StepInfo* step : accrete::AllSteps())
      fmt::print("{}\t{}\t{}\t{}\n", step->name, step->rule, step->source,
                 step->accrues ? "average" : "spot");
  } else {
    fmt::print(stderr, "usage: print_chart accounts|steps\n");
    return 2;
  }
  return 0;
}
