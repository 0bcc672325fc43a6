#include <gmock/gmock.h>

#include <regex>

#include "tests/support/places.h"
#include "tests/support/program/process.h"

namespace accrete {
namespace {

using testing::HasSubstr;

TEST(Help, EveryCommandHasAnExample) {
  int commands = 0;
  for (const std::string& line : Split(Output({"--help"}))) {
    std::smatch name;
    if (!std::regex_search(line, name, std::regex("^  ([a-z][a-z-]+) "))) continue;
    EXPECT_THAT(Output({name[1], "--help"}), HasSubstr("\n  accrete " + name[1].str() + " "));
    ++commands;
  }
  EXPECT_GT(commands, 20);
}

TEST(Help, AMistypedNameSuggestsTheRightOne) {
  EXPECT_THAT(Cli({"balanses"}).err, HasSubstr("did you mean balances"));
  EXPECT_THAT(Cli({"report", "--stor", "x"}).err, HasSubstr("did you mean --store"));
  EXPECT_THAT(Cli({"journal", "--format", "hleger"}).err, HasSubstr("did you mean hledger"));
  EXPECT_THAT(Cli({"template", "premium_recieved"}).err,
              HasSubstr("did you mean premium_received"));
}

}  // namespace
}  // namespace accrete
