// An answer for a past commit or time never changes, nor one for a locked period until it reopens.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <atomic>
#include <map>
#include <thread>

#include "ledger/log/commit_log.h"
#include "ledger/log/commit_time.h"
#include "services/engine/messages.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using Answers = std::map<std::string, std::string>;
using testing::HasSubstr;

// The notes and findings tell of the book as it is now, and the basis says when that is.
void KeepOnlyFigures(google::protobuf::Message& response) {
  for (const char* name : {"basis", "rates_basis", "books", "notes", "findings"}) {
    if (const auto* field = response.GetDescriptor()->FindFieldByName(name))
      response.GetReflection()->ClearField(&response, field);
  }
}

// Every query of posted figures for the periods that end on a day. With a commit, the whole answers
// at that commit, and those of the other queries too.
Answers AskAll(TestBook& book, const std::string& day, std::optional<uint64_t> commit = {}) {
  InMemory backend(book.store());
  const std::string known = commit ? fmt::format(",'commit':{}", *commit) : "";
  Answers answers;
  const auto keep = [&](const std::string& question, const auto& ask) {
    try {
      auto response = ask();
      if (!commit) KeepOnlyFigures(response);
      answers[response.GetTypeName() + question] = ToJson(response, JsonStyle::kDocument);
    } catch (const BadInput&) {
      return;  // No figure was given.
    }
  };
  const auto ask = [&]<typename Request>(const Request&, const std::string& fields) {
    const auto request = FromJson<Request>(fmt::format("{{'knowledge':{{'book':'demo'{}}}{}{}}}",
                                                       known, fields.empty() ? "" : ",", fields));
    keep(fields, [&] { return backend.Ask(request); });
  };
  const std::string as_of = "'as_of':'" + day + "'";
  const std::string year = "'from':'" + day.substr(0, 4) + "-01-01'," + as_of;
  ask(v1::GetBalancesRequest(),
      as_of + ",'by':['DIMENSION_GROUP','DIMENSION_LOT','DIMENSION_STEP']");
  ask(v1::ListGroupsRequest(), as_of);
  for (const std::string& period : {as_of, year}) {
    ask(v1::GetDisclosuresRequest(), period);
    ask(v1::GetReportRequest(), fmt::format("'layout':'LAYOUT_IFRS18','periods':{{{}}}", period));
    for (const char* length : {"UNSPECIFIED", "CLOSE", "QUARTER"})
      ask(v1::GetReportRequest(),
          fmt::format("'periods':{{{},'length':'LENGTH_{}'}}", period, length));
  }
  const auto group = FromJson<v1::ConsolidateRequest>(fmt::format(
      "{{'books':[{{'book':'demo'{}}},{{'book':'us'}}],'currency':'EUR',{}}}", known, as_of));
  keep("", [&] { return backend.Consolidate(group); });
  if (!commit) return answers;
  ask(v1::GetStatusRequest(), "");
  ask(v1::ListPendingRequest(), "");
  ask(v1::ListChecksRequest(), as_of);
  ask(v1::ListGroupsRequest(), as_of + ",'provisional':true");
  ask(v1::GetBalancesRequest(), as_of + ",'provisional':true");
  ask(v1::CompareRequest(), "'methods':['CURRENT','LOCKED_IN'],'periods':{" + as_of + "}");
  return answers;
}

void ExpectStillGiven(const Answers& before, Answers now) {
  for (const auto& [question, answer] : before) ASSERT_EQ(now[question], answer) << question;
}

// A random book with a subsidiary in dollars, to which anything may happen.
class BookLife {
 public:
  explicit BookLife(int seed) : dice_(seed) {
    if (seed % 4 == 0) lines_ = RandomBook({.seed = seed, .with_every_model = true});
    if (seed % 4 == 1) lines_ = RandomInsurer({.seed = seed, .with_currencies = true});
    if (seed % 4 == 2) lines_ = RandomFund({.seed = seed});
    if (seed % 4 == 3) {
      for (std::string line : Split(ReadFile(SourcePath("examples/transition.jsonl"))))
        lines_.push_back(line.replace(line.find("\"legacy\""), 8, "\"demo\""));
    }
    book.Send(lines_);
    book.Send(InBook("us", {ev::Open("USD"), ev::Rate("2021-01-01", 0.03), ev::Savings(),
                            ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1),
                            ev::Close(kYear2), ev::Close(kYear3), ev::Lock("all", "2027-12-31")}));
  }

  std::string Day() {
    return dice_.Pick<std::string>(
        {kYear1, "2022-06-30", kYear2, "2023-05-15", kYear3, "2024-12-31"});
  }
  [[nodiscard]] CommitHeader Head() { return CommitLog(book.store(), BookId("demo")).Head(); }

  // Returns the first day that it reopens on its way to a new lock.
  std::optional<Date> Step() {
    const std::string id = "step-" + std::to_string(++steps_);
    const std::string day = Day();
    const int kind = dice_.Between(0, 11);
    if (kind < 3) {
      // A lock needs a settled period.
      TextLines lines;
      for (const std::string& mistake : mistakes_)
        lines.push_back(ev::Reverse("un" + mistake, mistake));
      if (kind == 0) lines.push_back(ev::Event("re" + id, day, "'period_reopened':{'reason':'r'}"));
      if (!book.RefusalOf(lines + TextLines{ev::Lock(id, Day())}).empty()) return std::nullopt;
      mistakes_.clear();
      return kind == 0 ? std::optional(Date::Parse(day)) : std::nullopt;
    }
    if (kind == 3) book.Send({ev::Event(id, day, "'period_closed':{}")});
    if (kind == 4 || kind == 5) {
      const std::string date = dice_.OneIn(2) ? "2021-01-01" : day;
      book.Send({ev::Event(id, date,
                           fmt::format("'exchange_rate_published':{{'currency':'USD','rate':{}}}",
                                       dice_.Real(0.8, 1)))});
    }
    if (kind >= 6) {
      const v1::Event target = Target(kind);
      book.Send({ev::Event(id, day,
                           fmt::format("'event_reversed':{{'id':'{}','source':'{}'}}", target.id(),
                                       target.source()))});
      mistakes_.push_back(id);
    }
    return std::nullopt;
  }

  TestBook book;

 private:
  // Those that say what a group or a period is are the likeliest to show.
  v1::Event Target(int kind) {
    while (true) {
      auto event = FromJson<v1::Event>(dice_.Pick(lines_));
      if (kind == 6 ? event.has_period_closed() || event.has_book_opened()
                    : kind > 8 || event.has_group_recognised())
        return event;
    }
  }

  Dice dice_;
  TextLines lines_;
  TextLines mistakes_;
  int steps_ = 0;
};

TEST(LastingAnswers, ALockedPeriodShowsTheSameFiguresUntilItIsReopened) {
  size_t compared = 0;
  for (int seed = 0; seed < Rounds(40); ++seed) {
    BookLife life(seed);
    std::map<Date, Answers> locked;
    for (int step = 0; step < 16; ++step) {
      SCOPED_TRACE(fmt::format("seed {}, step {}", seed, step));
      if (const std::optional<Date> reopened = life.Step())
        locked.erase(locked.lower_bound(*reopened), locked.end());
      if (const Date day = Date::Parse(life.Day()); day <= life.Head().summary.locked_through)
        locked.try_emplace(day);
      for (auto& [day, before] : locked) {
        const Answers now = AskAll(life.book, day.ToString());
        ASSERT_NO_FATAL_FAILURE(ExpectStillGiven(before, now));
        compared += before.size();
        before = now;
      }
    }
  }
  EXPECT_GT(compared, Rounds(2000));
}

TEST(LastingAnswers, APastCommitGivesTheSameAnswersForEver) {
  for (int seed = 0; seed < Rounds(16); ++seed) {
    BookLife life(seed);
    std::map<std::pair<uint64_t, std::string>, Answers> given;
    for (int step = 0; step < 6; ++step) {
      const std::pair asked(life.Head().number, life.Day());
      given[asked] = AskAll(life.book, asked.second, asked.first);
      ASSERT_GE(given[asked].size(), 16);
      life.Step();
    }
    life.book.Send({ev::Premium("last", kYear1, "1", "unknown")});
    for (const auto& [asked, before] : given) {
      SCOPED_TRACE(fmt::format("seed {}, commit {}", seed, asked.first));
      ASSERT_NO_FATAL_FAILURE(
          ExpectStillGiven(before, AskAll(life.book, asked.second, asked.first)));
    }
  }
}

using PastTimes = WithStore;

TEST_F(PastTimes, GiveTheSameAnswerWhileACommitIsUnderWayAsAfterIt) {
  Load(Year());
  const auto expect_lasting = [&](const Words& writer, const std::vector<Words>& readers,
                                  int round) {
    TextLines slow;
    for (int n = 0; n < 400; ++n)
      slow.push_back(ev::Close(Date(2022, 1, 1).PlusDays(2 * n + round).ToString()));
    for (int n = 0; n < 20'000; ++n)
      slow.push_back(ev::Premium(fmt::format("{}-{}", round, n), "2021-02-01", "1"));
    Child sending(Words{Program(), "ingest", File(slow)} + writer);
    std::vector<std::thread> threads;
    std::vector<std::map<Words, std::string>> given(readers.size());
    std::atomic<bool> done = false;
    for (size_t i = 0; i < readers.size(); ++i) {
      threads.emplace_back([&, i] {
        while (!done) {
          const Words words = Words{"balances", "--known-at", FormatTime(NowMicros())} + readers[i];
          given[i][words] = Output(words);
        }
      });
    }
    EXPECT_EQ(sending.Wait().status, 0);
    done = true;
    for (std::thread& thread : threads) thread.join();
    for (const auto& answers : given) {
      for (const auto& [words, answer] : answers) ASSERT_EQ(Output(words), answer);
    }
  };
  const Words local = {"--store", store};
  expect_lasting(local, {local}, 0);
  const ServerProcess server(local);
  const Words remote = {"--server", server.address()};
  expect_lasting(remote, {local, remote}, 1);
}

TEST_F(PastTimes, DoNotShowABookThatCameLater) {
  Load(Year());
  const Words status = {"status", "--known-at", FormatTime(NowMicros())};
  const std::string before = Ask(status);
  Load(InBook("later", Year()));
  EXPECT_EQ(Ask(status), before);
}

TEST(LastingAnswers, ALateRateCountsFromTheFirstOpenDayUnlessThereWasNone) {
  TestBook book({ev::Open(), ev::Dollar("2021-06-01", 0.8), ev::Lock("lock", kYear1)});
  book.Send({ev::Dollar("2021-12-31", 0.9)});
  book.Send({ev::Dollar("2021-01-01", 0.7)});
  const auto rates = [&] {
    const auto response = book.Ask<v1::ListRatesRequest>("{'currency':'USD'}");
    std::string text;
    for (const v1::DatedRate& rate : response.rates())
      text += fmt::format("{} {}; ", rate.date(), rate.rate());
    return response.notes().empty() ? text : text + response.notes(0);
  };
  EXPECT_THAT(rates(),
              testing::StartsWith("2021-01-01 0.7; 2021-06-01 0.8; 2022-01-01 0.9; the USD "
                                  "rate of 2021-12-31 changed"));
  book.Send({ev::Reverse("unlock", "lock")});
  EXPECT_EQ(rates(), "2021-01-01 0.7; 2021-06-01 0.8; 2021-12-31 0.9; ");
}

TEST(LastingAnswers, AReportKeepsALockedYearWhoseCloseIsReversed) {
  TestBook book =
      At(0.05, {ev::Savings(), ev::Close(kYear1), ev::Close(kYear2), ev::Lock("l", kYear2)});
  book.Send({ev::Reverse("r", std::string("close-") + kYear2)});
  EXPECT_THAT(book.Ask<v1::GetReportRequest>("{}").statements(0).columns(),
              testing::Contains(HasSubstr(kYear2)));
}

}  // namespace
}  // namespace accrete
