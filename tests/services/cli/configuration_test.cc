#include <gmock/gmock.h>

#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::HasSubstr;

class Configuration : public WithStore {
 protected:
  // The first line that the server prints.
  [[nodiscard]] std::string Start(const std::string& file, const Words& environment = {},
                                  const Words& flags = {}) const {
    const Child server(Words{"env"} + environment +
                       Words{Program(), "serve", "--config", WriteFile(Path("conf"), file)} +
                       flags);
    Eventually([&] { return server.err().find('\n') != std::string::npos; });
    return server.err();
  }
};

TEST_F(Configuration, AFlagComesBeforeTheEnvironmentAndThatBeforeTheFile) {
  const std::string file =
      "\xEF\xBB\xBF# A note\r\n\r\nlisten=127.0.0.1:0\r\n  Store = \"" + Path("by file") + "\"";
  const Words environment = {"ACCRETE_STORE=" + Path("by-environment")};
  EXPECT_THAT(Start(file), HasSubstr(Path("by file") + '"'));
  EXPECT_THAT(Start(file, environment), HasSubstr(Path("by-environment")));
  EXPECT_THAT(Start(file, environment, {"--store", Path("by-flag")}), HasSubstr(Path("by-flag")));
}

TEST_F(Configuration, AMistakeNamesItsLine) {
  EXPECT_THAT(Start("\nlisen = x"),
              HasSubstr("conf:2: lisen is not a setting (did you mean listen?)"));
  EXPECT_THAT(Start("store"), HasSubstr("conf:1: there is no \"=\""));
  EXPECT_THAT(Start("store = a\nstore = b"), HasSubstr("conf:2: store is given twice"));
  EXPECT_THAT(Start("insecure = no"), HasSubstr("conf:1: insecure is a switch"));
  EXPECT_THAT(Start("threads = many"), HasSubstr("conf:1: "));
  EXPECT_THAT(Start("store = a # here"), HasSubstr("conf:1: a comment needs a line of its own"));
  EXPECT_THAT(Start("", {"ACCRETE_THREADS=-1"}), HasSubstr("ACCRETE_THREADS: "));
  EXPECT_THAT(Start(""), HasSubstr("--store is required"));
  EXPECT_THAT(Start("store = " + store + "\ncluster = c"), HasSubstr("a cluster needs Kafka"));
}

}  // namespace
}  // namespace accrete
