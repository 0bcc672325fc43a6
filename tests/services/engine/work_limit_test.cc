// No small input may cost much.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <ctime>

#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;

class Work : public WithStore {
 protected:
  static TextLines Many(int count, const auto& line) {
    TextLines lines;
    lines.reserve(static_cast<size_t>(count));
    for (int n = 0; n < count; ++n) lines.push_back(line(n));
    return lines;
  }
  static TextLines Premiums(int count) {
    return Many(count, [](int n) { return ev::Premium(std::to_string(n), "2021-01-01", "1"); });
  }
  static TextLines MonthEnds() {
    return Many(12, [](int n) { return ev::Close(Date(2021, 1, 31).PlusMonths(n).ToString()); });
  }

  // Four times the input, in at most eight times the processor's time. Its square would be 16.
  static void ExpectLinear(int count, const auto& work) {
    const auto cost = [&](int size) {
      const std::clock_t start = std::clock();
      work(size);
      return std::clock() - start;
    };
    const std::clock_t small = cost(count);
    EXPECT_LT(cost(4 * count), 8 * small + CLOCKS_PER_SEC / 2);
  }

  TextLines opening = {ev::Open(), ev::Rate("2021-01-01", 0.05)};
};

TEST_F(Work, OfOneEventBeyondTheLimitIsRefusedUntilThatIsRaised) {
  ASSERT_EQ(Ingest(opening + Premiums(100)).status, 3);
  // 102 events are read again, and 100 are posted again at 20 steps each.
  const Result refused = Ingest({ev::Savings()}, {"--work-limit", "2101"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("in.jsonl:1: the commit would take more than 2101 steps"));
  EXPECT_EQ(Ingest({ev::Savings()}, {"--work-limit", "2102"}).status, 0);
  EXPECT_EQ(Ingest({ev::Reverse("r", "open-EUR")}, {"--work-limit", "2000"}).status, 2);
}

TEST_F(Work, OfAFileIsSplitIntoCommitsWithTheSameResult) {
  const TextLines lines = opening + Premiums(2) + TextLines{ev::Savings()} + MonthEnds();
  const Result split = Ingest(lines, {"--work-limit", "200"});
  EXPECT_THAT(split.out, HasSubstr("17 events stored"));
  EXPECT_THAT(split.out, HasSubstr("0 duplicates, 0 pending"));
  EXPECT_GT(Split(Ask({"commits", "--format", "csv"})).size(), 2);
  Output({"ingest", "--store", Path("whole"), File(lines)});
  EXPECT_EQ(Ask({"report", "--format", "csv"}),
            Output({"report", "--format", "csv", "--store", Path("whole")}));
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_F(Work, ThatIsSplitLetsNoLockBindItsOwnFile) {
  const TextLines lines = opening + TextLines{ev::Savings(), ev::Lock("lock", "2021-12-31")} +
                          Premiums(2) + MonthEnds();
  ASSERT_EQ(Ingest(lines, {"--work-limit", "200"}).status, 0);
  EXPECT_GT(Split(Ask({"commits", "--format", "csv"})).size(), 2);
  Output({"ingest", "--store", Path("whole"), File(lines)});
  const Words question = {"balances", "--as-of", "2021-12-31", "--format", "csv"};
  EXPECT_EQ(Ask(question), Output(question + Words{"--store", Path("whole")}));
}

TEST_F(Work, OfARequestIsRefusedButOneCloseNeverIs) {
  Load(opening + TextLines{ev::Savings()});
  const ServerProcess server({"--store", store, "--work-limit", "1"});
  const auto send = [&](const TextLines& lines) {
    return Cli({"ingest", "--server", server.address(), File(lines)});
  };
  EXPECT_THAT(send(MonthEnds()).err, HasSubstr("send fewer closes or late events at once"));
  for (const std::string& close : MonthEnds()) EXPECT_EQ(send({close}).status, 0);
}

TEST_F(Work, OfScenariosIsLimitedWhicheverEventBringsThem) {
  const std::string scenarios =
      fmt::format("'scenarios':[{}]",
                  fmt::join(TextLines(10'000, "{'probability':0.0001,'returns':[0.02]}"), ","));
  const auto group = [](const std::string& more) {
    return ev::Group("'coverage_end':'2122-01-01','pool':'p','estimates':[" +
                     ev::Flows("PREMIUM", "2021-01-01", "1") + "],'account':{'participation':0.9" +
                     more + "}");
  };
  TestBook book(opening);
  const std::string too_many = "10000 scenarios over 101 years of cover are too many";
  EXPECT_THAT(book.RefusalOf({group("," + scenarios)}), HasSubstr(too_many));
  book.Send({group("")});
  EXPECT_THAT(book.RefusalOf({ev::On("2021-06-01", "scenarios_updated", scenarios)}),
              HasSubstr(too_many));

  // It is refused before the commits ahead of it are stored.
  EXPECT_EQ(Ingest(opening + Premiums(33'000) + TextLines{group("," + scenarios)}).status, 2);
  EXPECT_FALSE(std::filesystem::exists(store));
}

TEST_F(Work, OfReversalsGrowsOnlyWithTheirNumber) {
  ExpectLinear(1000, [&](int count) {
    TestBook book(opening);
    const auto name = [](const char* stem, int n) { return stem + std::to_string(n); };
    book.Send(Many(count, [&](int n) { return ev::Reverse(name("r", n), "absent"); }));
    // A long chain, and then many at its end.
    book.Send(Many(count, [&](int n) { return ev::Reverse(name("c", n + 1), name("c", n)); }));
    EXPECT_EQ(
        book.Send(Many(count, [&](int n) { return ev::Reverse(name("e", n), name("c", count)); }))
            .stored(),
        count);
  });
}

TEST_F(Work, OfControlTotalsGrowsOnlyWithTheirNumber) {
  ExpectLinear(2000, [&](int count) {
    TestBook book(opening + TextLines{ev::Savings()});
    const auto day = [](int n) { return Date(2021, 1, 1).PlusDays(n).ToString(); };
    book.Send(
        Many(count, [&](int n) { return ev::Premium("p" + day(n), day(n), "1"); }) +
        Many(count, [&](int n) {
          return ev::Event(
              day(n), day(n),
              fmt::format("'control_totals_stated':{{'from':'2021-01-01','amount':'{}'}}", n + 1));
        }));
    const v1::BookStatus status = book.Ask<v1::GetStatusRequest>("{}").books(0);
    EXPECT_EQ(std::ranges::count_if(status.feeds(), &v1::FeedCheck::agrees), count);
  });
}

}  // namespace
}  // namespace accrete
