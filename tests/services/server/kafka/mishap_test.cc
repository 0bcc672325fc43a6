// What people and brokers do to the topics of a lone server.
#include <librdkafka/rdkafkacpp.h>

#include <csignal>
#include <thread>

#include "ledger/log/positions.h"
#include "ledger/log/store.h"
#include "services/server/kafka/partition_order.h"
#include "tests/support/program/feed_fixture.h"
#include "tests/support/program/kafka_operator.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Mishaps : public WithFeed {
 protected:
  void SetUp() override {
    WithFeed::SetUp();
    if (cluster) kafka.emplace(*cluster);
  }

  void MakeAgain(const TextLines& lines) const {
    kafka->Delete("policies");
    kafka->Create("policies", 1);
    cluster->Produce("policies", lines);
  }
  void ExpectStop(const std::string& reason) {
    const Result stopped = server->Wait();
    EXPECT_EQ(stopped.status, 1);
    EXPECT_THAT(Split(stopped.err).back(),
                AllOf(HasSubstr(reason), HasSubstr("accrete resume --store " + store)));
  }
  void SendTo(int32_t partition, const TextLines& lines) const {
    std::vector<KafkaRecord> records;
    for (const std::string& line : lines) records.push_back({"demo", line});
    cluster->ProduceTo("policies", partition, records);
  }

  std::optional<KafkaOperator> kafka;
};

TEST_F(Mishaps, ATopicThatWasMadeAgainStopsEveryStartUntilItIsResumed) {
  kafka->Create("policies", 1);
  cluster->Produce("policies", Year() + Premiums(0, 95));
  Serve();
  AwaitStored(100);
  server.reset();
  EXPECT_EQ(Ask({"resume"}), "Nothing has stopped.\n");

  MakeAgain(Premiums(100, 150));
  for (int start = 0; start < 2; ++start) {
    Serve();
    ExpectStop("the topic was replaced");
  }
  EXPECT_THAT(Ask({"resume"}), HasSubstr("Topic policies partition 0 will be read from its start"));
  Serve();
  AwaitStored(250);

  // The same under a server that stalls until the new topic has passed its offset.
  server->Signal(SIGSTOP);
  MakeAgain(Premiums(300, 200));
  server->Signal(SIGCONT);
  // These versions may crash on a topic's new id, and then the next start must notice
  // (https://github.com/confluentinc/librdkafka/issues/4964).
  if (RdKafka::version() >= 0x02040000 && RdKafka::version() < 0x020a0100) {
    EXPECT_NE(server->Wait().status, 0);
    Serve();
  }
  ExpectStop("the topic was replaced");
  EXPECT_THAT(Ask({"resume"}), HasSubstr("the topic was replaced"));
  Serve();
  AwaitStored(450);
  EXPECT_EQ(CashLine(), "asset:cash,1445.00");
}

TEST_F(Mishaps, APositionOfTheFirstReleaseGoesOnAndAShorterTopicIsRemembered) {
  kafka->Create("policies", 1);
  cluster->Produce("policies", Year() + Premiums(0, 2));
  Load(Year());
  const auto set_offset_alone = [&](int64_t next) {
    Store files(store, Store::Mode::kWrite);
    Overlay changes;
    SetPosition(changes, {"policies", 0}, {.next = next});
    files.Write(changes);
  };
  set_offset_alone(6);
  Serve();
  AwaitStored(6);
  server.reset();

  set_offset_alone(50);
  Serve();
  ExpectStop("offset 50 has expired, or the topic was replaced");
  cluster->Produce("policies", Premiums(2, 100));
  Serve();
  ExpectStop("offset 50 has expired, or the topic was replaced");
}

TEST_F(Mishaps, ACompactedTopicIsRefusedAndOneThatWasIsNoticed) {
  kafka->Create("policies", 1, {{"segment.ms", "100"}});
  cluster->Produce("policies", Year());
  Serve();
  AwaitStored(5);
  server.reset();

  kafka->Configure("policies", {{"cleanup.policy", "compact"},
                                {"segment.ms", "100"},
                                {"min.cleanable.dirty.ratio", "0.01"}});
  Serve();
  const Result refused = server->Wait();
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("policies has cleanup.policy=compact"));

  int sent = 0;
  ASSERT_TRUE(Eventually([&] {
    cluster->Produce("policies", Premiums(sent++, 1));
    return std::ssize(cluster->Consume("policies")) < sent;
  }));
  kafka->Configure("policies", {{"cleanup.policy", "delete"}});
  Serve();
  ExpectStop("compacted");
}

TEST_F(Mishaps, ALockOnANewPartitionWaitsForTheOldOnesBacklog) {
  constexpr int kPremiums = 30'000;
  kafka->Create("policies", 1);
  cluster->Produce("policies", Year());
  Serve();
  AwaitStored(5);
  server.reset();
  TextLines backlog;
  for (int n = 0; n < kPremiums; ++n)
    backlog.push_back(ev::Premium(std::to_string(n), "2022-02-01", "1"));
  SendTo(0, backlog);
  kafka->Grow("policies", 2);
  SendTo(1, {ev::Close("2022-12-31"), ev::Lock("lock", "2022-12-31")});

  // A new store cannot know which partition is the older.
  for (const char* name : {"store", "new"}) {
    store = Path(name);
    Serve({"--kafka-option", "max.partition.fetch.bytes=2000"});
    AwaitStored(7 + kPremiums);
    EXPECT_THAT(Remote({"balances", "--as-of", "2022-12-31", "--format", "csv"}),
                HasSubstr("asset:cash,31000.00"))
        << name;
  }
}

TEST(PartitionOrders, ANewPartitionWaitsForTheEndsThatItFirstSaw) {
  PartitionOrder order;
  order.Begin(0, 10);
  EXPECT_FALSE(order.MayBegin(1, {{0, 10}}));
  EXPECT_FALSE(order.MayBegin(1, {{0, 20}, {1, 5}}));
  order.Advance(0, 20);
  EXPECT_TRUE(order.MayBegin(1, {{0, 30}, {1, 5}}));
}

TEST(PartitionOrders, OfLocksThatWaitForEachOtherTheEarlierGoesFirst) {
  for (const int64_t second : {100, 200}) {
    PartitionOrder order;
    for (const int32_t partition : {0, 1}) order.Begin(partition, 0);
    const PartitionOrder::Offsets ends = {{0, 1}, {1, 1}};
    order.See(0, 100);
    EXPECT_FALSE(order.MayTakeLock(0, 0, {{0, 0}, {1, 0}})) << "the ends are older than the lock";
    EXPECT_FALSE(order.MayTakeLock(0, 0, ends));
    order.See(1, second);
    EXPECT_FALSE(order.MayTakeLock(1, 0, ends));
    EXPECT_TRUE(order.MayTakeLock(0, 0, ends));
    order.Advance(0, 1);
    EXPECT_TRUE(order.MayTakeLock(1, 0, ends));
  }
}

}  // namespace
}  // namespace accrete
