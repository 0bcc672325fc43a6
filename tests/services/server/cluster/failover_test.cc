// Three nodes under load, while nodes and the broker fail.
#include "tests/support/program/load_fixture.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using Failover = UnderLoad;

TEST_F(Failover, EveryBookEndsWithOneChainAndEveryAcknowledgedEventOnce) {
  for (const char* name : {"a", "b", "c"}) Join(name);
  ASSERT_TRUE(Settles());
  sent = InEveryBook(Year());
  Output(Words{"ingest", File(sent)} + At("a"));
  StartLoad();
  SecondsUntilAllBooksMove();

  nodes.erase("a");
  std::filesystem::remove_all(Path("a"));
  std::cout << "A node was killed: " << SecondsUntilAllBooksMove() << " s\n";
  Join("a");
  ASSERT_TRUE(Settles());

  nodes.at("b").Signal(SIGSTOP);
  std::cout << "A node was paused: " << SecondsUntilAllBooksMove() << " s\n";
  nodes.at("b").Signal(SIGCONT);
  SecondsUntilAllBooksMove();
  ASSERT_TRUE(Settles());
  EXPECT_THAT(nodes.at("b").err(), HasSubstr("gave up a partition"));

  Join("d");
  ASSERT_TRUE(Settles());
  SecondsUntilAllBooksMove();

  broker->Stop(0);
  broker->Start(0);
  std::cout << "The broker came back: " << SecondsUntilAllBooksMove() << " s\n";
  ExpectOneChainAndEveryAcknowledgedEventOnce();
}

}  // namespace
}  // namespace accrete
