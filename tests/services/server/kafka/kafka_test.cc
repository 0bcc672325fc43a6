// End to end, on librdkafka's mock cluster and on a real broker.
#include <gmock/gmock.h>

#include <csignal>
#include <set>
#include <thread>

#include "tests/support/program/feed_fixture.h"
#include "tests/support/program/kafka_operator.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class Kafka : public WithFeed, public testing::WithParamInterface<std::string> {
 protected:
  std::unique_ptr<KafkaCluster> NewCluster() override {
    return GetParam() == "Mock" ? KafkaCluster::Mock() : KafkaCluster::Real();
  }

  // Once repeats are dropped by id, the topic must be the journal, in order.
  void ExpectJournalPublished() {
    const auto journal = FromJson<v1::ListEntriesResponse>(Remote({"journal", "--format", "json"}));
    TextLines expected;
    for (const v1::JournalEntry& entry : journal.entries())
      expected.push_back(entry.SerializeAsString());
    TextLines published;
    Eventually([&] {
      published.clear();
      std::set<std::string> seen;
      for (KafkaRecord& record : cluster->Consume("accrete.entries")) {
        if (seen.insert(record.headers["accrete.entry-id"]).second)
          published.push_back(record.value);
      }
      return published.size() >= expected.size();
    });
    EXPECT_TRUE(published == expected) << published.size() << " of " << expected.size();
  }
};

TEST_P(Kafka, TheCasesGiveTheSameBalancesByFileByKafkaAndByGrpc) {
  TextLines books;
  TextLines all;
  std::array<TextLines, 2> feeds;
  std::vector<fs::path> folders;
  for (const std::string set : {"papers", "claims", "reported"})
    std::ranges::copy(fs::directory_iterator(SourcePath("tests/scenarios/" + set)),
                      std::back_inserter(folders));
  for (const fs::path& folder : folders) {
    books.push_back(folder.filename());
    for (const std::string& line : InBook(books.back(), Split(ReadFile(folder / "events.jsonl")))) {
      all.push_back(line);
      feeds[line.find("asset_") != std::string::npos || line.find("curve_pub") != std::string::npos
                ? 1
                : 0]
          .push_back(line);
    }
  }
  ASSERT_EQ(books.size(), 21 + 12 + 13);
  Output({"ingest", "--store", Path("by-file"), File(all)});
  const ServerProcess by_grpc({"--store", Path("by-grpc")});
  Output({"ingest", "--server", by_grpc.address(), File(all)});
  Serve();
  const Words publish = {"publish", "--kafka-brokers", cluster->brokers(), "--topic"};
  Output(publish + Words{"policies", "--encoding", "json", File(feeds[0])});
  AwaitStored(feeds[0].size());
  Output(publish + Words{"assets", File(feeds[1])});
  AwaitStored(all.size());

  for (const std::string& book : books) {
    ASSERT_THAT(Remote({"journal", "--book", book}),
                testing::ContainsRegex("liability:|asset:(investments|reinsurance)"));
    for (const char* date :
         {"2021-12-31", "2022-12-31", "2024-12-31", "2026-12-31", "2040-12-31"}) {
      const Words query = {"balances", "--book", book, "--as-of", date, "--format", "csv"};
      const std::string expected = Output(query + Words{"--store", Path("by-file")});
      EXPECT_EQ(Remote(query), expected) << book;
      EXPECT_EQ(Output(query + Words{"--server", by_grpc.address()}), expected) << book;
    }
  }
}

TEST_P(Kafka, AFeedThatMakesPostedWorkPendingSaysSoInTheLog) {
  Load(Year());
  Serve();
  Output({"publish", "--kafka-brokers", cluster->brokers(), "--topic", "assets",
          File({ev::Reverse("undo", "curve-2021-01-01")})});
  AwaitStored(Year().size() + 1);
  EXPECT_THAT(server->err(), HasSubstr("earlier events are now pending"));
  EXPECT_THAT(server->err(), HasSubstr("curve market is not published"));
}

TEST_P(Kafka, AFeedsWarningsAreLoggedAndCounted) {
  Load(Year());
  Serve();
  cluster->Produce("assets", {ev::Rate("2021-12-31", 0.45)});
  EXPECT_TRUE(Eventually([&] { return server->err().find("[per_cent]") != std::string::npos; }));
  EXPECT_THAT(server->Metrics(),
              HasSubstr(R"(accrete_kafka_warnings_total{book="demo",check="per_cent"} 1)"));
}

TEST_P(Kafka, TakesEveryEncodingOnceAndSendsPoisonToTheDeadLetters) {
  const auto binary = [](int n) {
    return FromJson<v1::Event>(Premiums(n, 1)[0]).SerializeAsString();
  };
  const std::string frame("\0\0\0\0\x07", 5);
  cluster->Produce("policies", Year());
  cluster->Produce("policies",
                   {binary(1), frame + '\0' + binary(2), frame + "\x04\x02\x06" + binary(3),
                    frame + Premiums(4, 1)[0], "\n" + Premiums(5, 1)[0], Premiums(1, 1)[0]});
  const std::vector<std::pair<std::string, std::string>> poison = {
      {"\xff\xfe\xfd", "not an accrete.v1.Event"},
      {"", "empty"},
      {frame, "framing"},
      {R"({"id":)", "not valid JSON"},
      {binary(6) + "\x98\x06\x01", "unknown field 99"},
      {ev::Premium("x", "2021-02-30", "1"), "does not exist"},
      {ev::Premium("p", "2021-01-01", "2"), "known with other content"},
      {ev::Event("a", "2021-02-01", "'manual_entry_approved':{'id':'m'}"), "authenticated caller"}};
  TextLines values;
  for (const auto& [value, reason] : poison) values.push_back(value);
  values.push_back(binary(7));
  cluster->Produce("policies", values);
  Serve();
  AwaitStored(11);
  EXPECT_EQ(CashLine(), "asset:cash,1006.00");

  std::vector<KafkaRecord> letters;
  ASSERT_TRUE(Eventually([&] {
    return (letters = cluster->Consume("accrete.dead-letters")).size() >= poison.size();
  }));
  ASSERT_EQ(letters.size(), poison.size());
  for (size_t i = 0; i < poison.size(); ++i) {
    EXPECT_EQ(letters[i].value, poison[i].first);
    EXPECT_THAT(letters[i].headers["accrete.reason"], HasSubstr(poison[i].second));
    EXPECT_EQ(letters[i].headers["accrete.topic"], "policies");
    EXPECT_EQ(letters[i].headers["accrete.offset"], std::to_string(11 + i));
  }
  AwaitMetric("accrete_dead_letters_total{topic=\"policies\"} 8");
  AwaitMetric("accrete_kafka_lag_messages{partition=\"" + letters[0].headers["accrete.partition"] +
              R"(",topic="policies"} 0)");

  // The offsets are in the store, so a restart reads nothing twice.
  Serve();
  cluster->Produce("policies", Premiums(8, 1));
  AwaitStored(12);
  AwaitMetric("accrete_kafka_messages_total{topic=\"policies\"} 1");
}

TEST_P(Kafka, ADeadLetterKeepsItsHeadersAndATombstoneStaysOne) {
  cluster->ProduceTo("policies", 0,
                     {{"demo", "{", {{"trace-id", "4bf9"}, {"accrete.reason", "an earlier one"}}},
                      {.key = "demo", .tombstone = true},
                      {.key = "demo"}});
  Serve();
  std::vector<KafkaRecord> letters;
  ASSERT_TRUE(
      Eventually([&] { return (letters = cluster->Consume("accrete.dead-letters")).size() == 3; }));
  EXPECT_EQ(letters[0].headers["trace-id"], "4bf9");
  EXPECT_THAT(letters[0].headers["accrete.reason"], HasSubstr("not valid JSON"));
  EXPECT_TRUE(letters[1].tombstone);
  EXPECT_FALSE(letters[2].tombstone);
}

TEST_P(Kafka, EachEventTakesEffectOnceThoughTheServiceIsKilledMidStream) {
  constexpr int kPerRound = 400;
  constexpr int kRounds = 6;
  cluster->Produce("assets", Year());
  Dice dice(1);
  for (int round = 0; round < kRounds; ++round) {
    Serve({"--kafka-option", "max.partition.fetch.bytes=2000"});
    // Half of what is sent is sent again.
    cluster->Produce("policies",
                     Premiums(std::max(0, round * kPerRound - kPerRound / 2), kPerRound));
    const std::jthread more(
        [&] { cluster->Produce("policies", Premiums(round * kPerRound, kPerRound)); });
    const uint64_t before = Stored();
    Eventually([&] {
      return Stored() > std::min<uint64_t>(before, static_cast<uint64_t>(round * kPerRound));
    });
    std::this_thread::sleep_for(std::chrono::milliseconds(dice.Between(0, 150)));
    server->Signal(SIGKILL);
  }
  Serve();
  AwaitStored(5 + kRounds * kPerRound);
  EXPECT_EQ(CashLine(), "asset:cash,3400.00");
  ExpectJournalPublished();
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_P(Kafka, GoesOnAfterTheBrokerRestartsAndAnswersMeanwhile) {
  cluster->Produce("policies", Year());
  Serve();
  AwaitStored(5);
  cluster->Stop(0);
  EXPECT_THAT(Remote({"ingest", File(Premiums(0, 10))}), HasSubstr("10 events stored"));
  // The two metrics that the alerts go by stand still meanwhile, and only then.
  const auto last_heard = [&] {
    return std::pair(
        server->Metric(R"(accrete_kafka_last_answer_timestamp_seconds{topic="policies"})").value(),
        server->Metric(R"(accrete_kafka_last_published_timestamp_seconds{topic="accrete.entries"})")
            .value());
  };
  ASSERT_TRUE(server->Logs("a topic does not answer"));
  const auto before = last_heard();
  std::this_thread::sleep_for(std::chrono::milliseconds(1'100));
  EXPECT_EQ(last_heard(), before);
  cluster->Start(0);
  EXPECT_TRUE(Eventually([&] {
    const auto now = last_heard();
    return now.first > before.first && now.second > before.second;
  }));
  cluster->Produce("policies", Premiums(5, 15));
  AwaitStored(25);
  EXPECT_EQ(CashLine(), "asset:cash,1020.00");
  ExpectJournalPublished();
  cluster->Stop(0);
  server->Signal(SIGTERM);
  EXPECT_EQ(server->Wait().status, 0);
}

TEST_P(Kafka, ALockBindsTheMessagesAfterItAndIsRefusedWhileAFeedDisagrees) {
  TextLines lines = Year();
  lines.insert(
      lines.end(),
      {ev::Event("t", "2021-12-31",
                 "'source':'admin','control_totals_stated':{'from':'2021-01-01','count':1}"),
       ev::Lock("early", "2021-12-31"),
       ev::Event("1", "2021-03-01",
                 "'source':'admin','premium_received':{'group':'g','amount':'5'}"),
       ev::Lock("lock", "2021-12-31"), ev::Premium("late", "2021-06-30", "100")});
  cluster->Produce("policies", lines);
  Serve();
  AwaitStored(9);
  EXPECT_THAT(Remote({"balances", "--as-of", "2021-12-31", "--format", "csv"}),
              HasSubstr("asset:cash,1005.00"));
  EXPECT_TRUE(Eventually(
      [&] { return server->err().find("cannot be locked: source") != std::string::npos; }));
}

INSTANTIATE_TEST_SUITE_P(On, Kafka, testing::Values("Mock", "Real"),
                         [](const auto& kind) { return kind.param; });

// The mock cluster knows neither of these.
class RealKafka : public Kafka {};

TEST_P(RealKafka, AnAbortedTransactionTakesNoEffect) {
  cluster->ProduceInTransaction("policies", Year(), true);
  Serve();
  cluster->ProduceInTransaction("policies", Premiums(0, 50), false);
  cluster->ProduceInTransaction("policies", Premiums(50, 2), true);
  AwaitStored(7);
  EXPECT_EQ(CashLine(), "asset:cash,1002.00");
}

TEST_P(RealKafka, AnExpiredOffsetStopsTheFeedUntilTheLossIsAccepted) {
  cluster->Produce("policies", Year());
  Serve();
  AwaitStored(5);
  server.reset();
  cluster->Produce("policies", Premiums(0, 3));
  KafkaOperator(*cluster).Expire("policies");
  cluster->Produce("policies", Premiums(3, 1));
  Serve();
  const Result stopped = server->Wait();
  EXPECT_EQ(stopped.status, 1);
  EXPECT_THAT(stopped.err, HasSubstr("offset 5 has expired"));
  Serve({"--kafka-skip-expired"});
  AwaitStored(6);
}

INSTANTIATE_TEST_SUITE_P(On, RealKafka, testing::Values("Real"),
                         [](const auto& kind) { return kind.param; });

using KafkaOptions = WithStore;

TEST_F(KafkaOptions, ThoseThatAreUnknownOrUnsafeAreRefused) {
  const auto cluster = KafkaCluster::Mock();
  const Words publish = {"publish", "--kafka-brokers", cluster->brokers(), "--topic",
                         "t",       File(Year())};
  EXPECT_THAT(Cli(publish + Words{"--kafka-option", "auto.offset.reset=latest"}).err,
              HasSubstr("must stay error"));
  EXPECT_THAT(Cli(publish + Words{"--kafka-config",
                                  WriteFile(Path("k"), "# note\r\n\r\nsasl.usrname = a\r\n")})
                  .err,
              HasSubstr("k:3: No such"));
  EXPECT_THAT(Cli(publish + Words{"--kafka-option", "security.protocol=ssl", "--kafka-option",
                                  "ssl.ca.location=" + Path("absent")})
                  .err,
              HasSubstr("ssl.ca.location"));
  EXPECT_EQ(Output(publish + Words{"--kafka-option", "compression.type=gzip"}),
            "5 events sent to t\n");
  EXPECT_EQ(cluster->Consume("t").at(0).key, "demo");
}

}  // namespace
}  // namespace accrete
