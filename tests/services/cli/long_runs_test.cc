// What takes long shows its progress, and can be stopped.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <sstream>
#include <thread>

#include "services/cli/generator/lifelike_book.h"
#include "services/cli/progress_line.h"
#include "services/engine/submit.h"
#include "tests/support/eventually.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using testing::Not;

class LongRuns : public WithStore {
 protected:
  void LoadLifelike(uint64_t groups, int months) const {
    const BookPlan plan{.groups = groups,
                        .lots = 10,
                        .events = 0,
                        .months = months,
                        .horizon = 60,
                        .lifelike = true};
    LifelikeBook book(plan);
    TextLines lines = book.Opening();
    for (int month = 0; month < months; ++month) lines = lines + book.NextMonth();
    Load(lines);
  }

  // It is pressed once something has been made whose stem ends in `awaited`.
  void ExpectCtrlCLeavesNothing(const Words& plan, std::string_view awaited = "") const {
    Child child(Words{Program(), "generate", "--to", Path("made")} + plan);
    ASSERT_TRUE(Eventually([&] {
      const std::filesystem::recursive_directory_iterator files(scratch.path());
      return std::any_of(begin(files), end(files), [&](const auto& file) {
        return file.path().stem().string().ends_with(awaited);
      });
    }));
    child.Signal(SIGINT);
    EXPECT_EQ(child.Wait().status, 128 + SIGINT);
    EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
  }
};

TEST_F(LongRuns, ShowALineThatGoesBeforeAnythingIsPrinted) {
  std::ostringstream terminal;
  {
    ProgressLine line(terminal, terminal, "compare");
    line.out() << "first\n";
    line.Set("measuring", 1, 4);
    std::this_thread::sleep_for(std::chrono::seconds(2));
    line.out() << "second" << '\n';
  }
  EXPECT_THAT(terminal.str(), testing::StartsWith("first\n\r\x1b[Kcompare: "));
  EXPECT_THAT(terminal.str(), testing::EndsWith(" s, measuring: 25%\r\x1b[Ksecond\n"));
}

TEST_F(LongRuns, StopOnCtrlCAndLeaveNothingHalfMade) {
  ExpectCtrlCLeavesNothing({"--lifelike", "--groups", "50", "--months", "599"});
}

TEST_F(LongRuns, StopOnCtrlCWithinAnOpeningThatWouldTakeMinutes) {
  ExpectCtrlCLeavesNothing({"--lifelike", "--groups", "1000000", "--months", "1"});
  ExpectCtrlCLeavesNothing({"--groups", "1000000", "--months", "1"});
}

TEST_F(LongRuns, StopOnCtrlCWithinAMonthOfMillionsOfEvents) {
  ExpectCtrlCLeavesNothing({"--groups", "1", "--months", "1", "--events", "100000000"}, "-cash");
}

TEST_F(LongRuns, StoreNothingOfABatchThatIsGivenUp) {
  TestBook book = At(0.05, {ev::Savings()});
  const Overlay::Changes before = book.store().changes();
  const auto close = FromJson<v1::Event>(ev::Close(kYear1));
  const WireEvents wire(std::array{&close});
  EXPECT_THROW(Submit(book.store(), {.events = wire.events(),
                                     .sender = "alice",
                                     .progress = [](auto...) { throw Failure("left"); }}),
               Failure);
  EXPECT_EQ(book.store().changes(), before);
}

TEST_F(LongRuns, StopOnAServerWhenTheirCallerLeaves) {
  LoadLifelike(80, 48);
  const ServerProcess server({"--store", store});
  const Words compare = {"compare", "--server", server.address(), "--methods",
                         "CURRENT,LOCKED_IN,LEVEL_YIELD,BOOK_YIELD,PROJECTED_CREDITING"};
  const double idle = server.ProcessorSeconds();
  Output(compare);
  const double answered = server.ProcessorSeconds();
  const double whole = answered - idle;

  Child caller(Words{Program()} + compare);
  ASSERT_TRUE(Eventually([&] { return server.ProcessorSeconds() > answered + whole / 20; }));
  caller.Signal(SIGINT);
  EXPECT_EQ(caller.Wait().status, 128 + SIGINT);
  double used = 0;
  while (server.ProcessorSeconds() > used + 0.02) {
    used = server.ProcessorSeconds();
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
  }
  EXPECT_LT(used - answered, whole / 2);
}

TEST_F(LongRuns, LeaveTheMethodsOutOfALargeBooksCloseReportUnlessAsked) {
  LoadLifelike(84, 12);
  const auto page = [&](const Words& more) {
    const Result result =
        Cli(Words{"close-report", "--store", store, "--to", Path("close.html")} + more);
    EXPECT_EQ(result.status, 0);
    return result.err + ReadFile(Path("close.html"));
  };
  const std::string compared = "\"alternatives\":";
  const std::string usual = page({});
  EXPECT_THAT(usual, testing::StartsWith("Note: The book is large"));
  EXPECT_THAT(usual, Not(HasSubstr(compared)));
  EXPECT_THAT(page({"--methods", "CURRENT"}), HasSubstr(compared));
  EXPECT_THAT(page({"--group", "g000001"}), HasSubstr(compared));
}

}  // namespace
}  // namespace accrete
