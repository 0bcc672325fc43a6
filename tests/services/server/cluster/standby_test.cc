// Following, snapshots, and what people do to the topics of a cluster.
#include <grpcpp/grpcpp.h>

#include <thread>

#include "accrete/v1/service.grpc.pb.h"
#include "services/server/grpc/channel.h"
#include "tests/support/program/cluster_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Standbys : public WithCluster {
 protected:
  [[nodiscard]] std::string StatusAt(const std::string& name) const {
    return Output(Words{"status"} + At(name));
  }
  [[nodiscard]] bool ComesToHold(const std::string& name, const std::string& status) const {
    return Eventually([&] { return Cli({"status", "--store", Path(name)}).out == status; });
  }
  void Send(const std::string& name, const TextLines& lines) const {
    Output(Words{"ingest", File(lines)} + At(name));
  }
  void MakeCommitsTopicAgain() const {
    KafkaOperator(*broker).Delete("accrete.commits");
    CreateTopic("accrete.commits", kPartitions, {{"retention.ms", "-1"}});
  }
};

TEST_F(Standbys, ANewNodeStartsFromASnapshotAndFollowsEveryBook) {
  Start("a");
  Send("a", InEveryBook(Year()));
  // Only a snapshot can bring these commits now.
  ASSERT_TRUE(Settles());
  KafkaOperator(*broker).Expire("accrete.commits");
  EXPECT_THAT(Start("b").err(), HasSubstr("started from a snapshot"));
  ASSERT_TRUE(Settles());

  Send("b", InEveryBook({ev::Premium("late", "2021-06-30", "5"), ev::Close("2022-12-31")}));
  const std::string status = StatusAt("a");
  for (const char* name : {"a", "b"}) {
    EXPECT_TRUE(ComesToHold(name, status)) << name;
    EXPECT_THAT(Output({"verify", "--store", Path(name)}), HasSubstr("Verified"));
  }
  EXPECT_EQ(nodes.at("b").Metric(R"(accrete_standby_lag_messages{partition="0"})"), 0);

  // What was followed is known when it comes again.
  Stop("a");
  Send("b", InEveryBook({ev::Premium("late", "2021-06-30", "5")}));
  EXPECT_EQ(StatusAt("b"), status);
  Stop("b");
  EXPECT_THAT(StartInVain("empty").err, HasSubstr("commits were deleted"));
}

TEST_F(Standbys, AReplacedCommitsTopicStopsTheNodesUntilTheyPublishAgain) {
  Start("a");
  Start("b");
  ASSERT_TRUE(Settles());
  Send("a", InEveryBook(Year()));
  const std::string status = StatusAt("a");
  for (const char* name : {"a", "b"}) ASSERT_TRUE(ComesToHold(name, status));
  Stop("b");
  ASSERT_TRUE(Settles());

  MakeCommitsTopicAgain();
  const TextLines more = InEveryBook({ev::Premium("more", "2022-01-01", "1")});
  EXPECT_EQ(Cli(Words{"ingest", File(more)} + At("a")).status, 1);
  EXPECT_EQ(nodes.at("a").Wait().status, 1);
  nodes.erase("a");
  for (const char* name : {"a", "a", "b"}) {
    const Result result = StartInVain(name);
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.err, AllOf(HasSubstr("the topic was replaced"),
                                  HasSubstr("accrete resume --store " + Path(name))));
  }

  for (const char* name : {"a", "b"}) {
    EXPECT_THAT(Output({"resume", "--store", Path(name)}), HasSubstr("Topic accrete.commits"));
    Start(name);
    ASSERT_TRUE(Settles());
    EXPECT_EQ(StatusAt(name), status);
  }
  Send("b", more);
  const std::string later = StatusAt("b");
  for (const char* name : {"a", "b"}) Stop(name);
  Start("empty");
  EXPECT_EQ(StatusAt("empty"), later);
}

TEST_F(Standbys, StoresThatEachLackSomeBooksFillAReplacedTopicInTurn) {
  const Words own_only = {"--no-standby"};
  for (const char* name : {"a", "b"}) Start(name, own_only);
  ASSERT_TRUE(Settles());
  Send("a", InEveryBook(Year()));
  const std::string status = StatusAt("a");
  nodes.clear();
  MakeCommitsTopicAgain();

  for (const char* name : {"a", "b"}) {
    ASSERT_NE(Output({"status", "--store", Path(name)}), status);
    EXPECT_THAT(StartInVain(name, own_only).err, HasSubstr("the topic was replaced"));
    Output({"resume", "--store", Path(name)});
    Start(name, own_only);
    ASSERT_TRUE(Settles());
    Stop(name);
  }
  Start("empty");
  EXPECT_EQ(StatusAt("empty"), status);
}

TEST_F(Standbys, AnExpiredOffsetStopsOnlyItsPartitionUntilItIsResumed) {
  const auto publish = [&](const TextLines& lines) {
    Output({"publish", "--kafka-brokers", broker->brokers(), "--topic", "policies", File(lines)});
  };
  const auto events_of = [&](const std::string& book) {
    const Result result = Cli(Words{"status", "--book", book, "--format", "json"} + At("a"));
    return result.status == 0 ? FromJson<v1::GetStatusResponse>(result.out).books(0).events() : 0;
  };
  const auto all_have = [&](uint64_t events, const Words& books) {
    return Eventually([&] {
      return std::ranges::all_of(
          books, [&](const std::string& book) { return events_of(book) == events; });
    });
  };
  Start("a");
  publish(InEveryBook(Year()));
  ASSERT_TRUE(all_have(5, Books()));
  Stop("a");
  publish(InBook("entity-0", {ev::Premium("lost", "2022-01-01", "1")}));
  KafkaOperator(*broker).Expire("policies");
  publish(InEveryBook({ev::Premium("next", "2022-01-01", "1")}));

  ASSERT_TRUE(Start("a").Logs("run `accrete resume --server " + nodes.at("a").address()));
  Start("b");
  ASSERT_TRUE(Settles());
  ASSERT_TRUE(all_have(6, {"entity-1"}));
  Stop("a");
  ASSERT_TRUE(nodes.at("b").Logs("stopped reading"));
  Start("a");
  ASSERT_TRUE(Settles());
  EXPECT_EQ(events_of("entity-0"), 5);
  EXPECT_TRUE(Eventually([&] {
    return testing::Value(nodes.at("a").Metrics() + nodes.at("b").Metrics(),
                          testing::ContainsRegex("accrete_kafka_feed_stopped[^\n ]* 1"));
  }));

  EXPECT_EQ(Split(Output(Words{"resume"} + At("a"))).size(), 1);
  EXPECT_TRUE(all_have(6, Books()));
}

TEST_F(Standbys, AWriteThatTheTopicRefusesTellsItsCallerWhy) {
  Start("a");
  Send("a", Year());
  KafkaOperator(*broker).Configure("accrete.commits",
                                   {{"retention.ms", "-1"}, {"max.message.bytes", "400"}});
  EXPECT_THAT(Cli(Words{"ingest", File({ev::Close("2022-12-31")})} + At("a")).err,
              HasSubstr("raise the topic's max.message.bytes"));
}

TEST_F(Standbys, AnOldWatchFollowsItsBookAndWaitingCallsLeaveRoomForOthers) {
  Start("a");
  Start("b");
  ASSERT_TRUE(Settles());
  Send("a", InEveryBook(Year()));
  std::map<bool, std::string> books;
  for (const std::string& book : Books())
    books[nodes.at("a").Metric("accrete_events{book=\"" + book + "\"}").has_value()] = book;
  const std::string& own = books.at(true);
  const std::string& other = books.at(false);

  v1::LedgerService::Stub stub(ChannelTo({.server = nodes.at("a").address()}));
  grpc::ClientContext call;
  v1::WatchEntriesRequest request;
  request.set_book(other);
  const auto watch = stub.WatchEntries(&call, request);
  v1::WatchEntriesResponse response;
  ASSERT_TRUE(watch->Read(&response));
  std::this_thread::sleep_for(std::chrono::seconds(31));

  nodes.erase("b");
  {
    constexpr int kMoreThanMayWork = 70;
    std::vector<std::jthread> waiting;
    waiting.reserve(kMoreThanMayWork);
    v1::GetStatusRequest status;
    const auto ask = [&stub](const v1::GetStatusRequest& question) {
      grpc::ClientContext context;
      v1::GetStatusResponse answer;
      EXPECT_EQ(stub.GetStatus(&context, question, &answer).error_message(), "");
    };
    status.mutable_knowledge()->set_book(other);
    for (int n = 0; n < kMoreThanMayWork; ++n) waiting.emplace_back(ask, status);
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    status.mutable_knowledge()->set_book(own);
    ask(status);
  }
  Send("a", InBook(other, {ev::Premium("after", "2022-01-01", "1")}));
  EXPECT_TRUE(watch->Read(&response)) << watch->Finish().error_message();
  call.TryCancel();
}

}  // namespace
}  // namespace accrete
