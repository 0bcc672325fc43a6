#include <gmock/gmock.h>
#include <grpcpp/grpcpp.h>

#include <csignal>
#include <thread>

#include <grpcpp/impl/codegen/client_unary_call.h>
#include "accrete/v1/service.grpc.pb.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using Stub = v1::LedgerService::Stub;
using testing::HasSubstr;

class Grpc : public WithStore {
 protected:
  static v1::AppendRequest RequestOf(const TextLines& lines) {
    v1::AppendRequest request;
    for (const std::string& line : lines) *request.add_events() = FromJson<v1::Event>(line);
    return request;
  }

  grpc::Status Append(const v1::AppendRequest& request) {
    grpc::ClientContext call;
    v1::AppendResponse response;
    return stub.Append(&call, request, &response);
  }
  grpc::StatusCode Append(const TextLines& lines) { return Append(RequestOf(lines)).error_code(); }

  grpc::StatusCode Balances(const std::string& request,
                            std::chrono::milliseconds limit = std::chrono::minutes(1)) {
    grpc::ClientContext call;
    call.set_deadline(std::chrono::system_clock::now() + limit);
    return stub.GetBalances(&call, FromJson<v1::GetBalancesRequest>(request), &balances)
        .error_code();
  }

  static std::shared_ptr<grpc::Channel> ChannelTo(const std::string& address) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
  }

  ServerProcess server{{"--store", store, "--metrics", "127.0.0.1:0"}};
  Words remote = {"--server", server.address()};
  Stub stub{ChannelTo(server.address())};
  v1::GetBalancesResponse balances;
};

TEST_F(Grpc, EveryQueryPrintsTheSameFromTheServerAsFromTheStore) {
  Dice dice(5);
  for (const TextLines& batch : Scramble(RandomBook({.seed = 5, .with_mistakes = true}), dice))
    ASSERT_EQ(Append(batch), grpc::OK);
  const std::string entry = Split(Split(Ask({"journal", "--format", "csv"})).back(), ',').front();
  for (const Words& query : std::vector<Words>{
           {"status"},
           {"feeds"},
           {"pending"},
           {"commits"},
           {"events"},
           {"groups", "--as-of", "2022-12-31"},
           {"balances", "--as-of", "2022-05-05", "--provisional", "--by", "group,step"},
           {"balances", "--known-at", "7", "--from", "2021-06-01", "--pool", "first"},
           {"report", "--period", "quarter"},
           {"compare", "--methods", "CURRENT,LEVEL_YIELD"},
           {"journal"},
           {"disclosures", "--from", "2022-01-01", "--as-of", "2022-12-31"},
           {"disclosures", "--as-of", "2022-12-31", "--comparative", "--words"},
           {"report", "--layout", "ifrs18"},
           {"consolidate", "--currency", "USD", "--rate", "EUR=1.1", "--as-of", "2022-12-31",
            "--layout", "ifrs18", "--disclosures"},
           {"breakdown", "--line", "profit", "--by", "subject"},
           {"search", entry},
           {"diff", "--since", "4"},
           {"explain", entry},
           {"explain", "--account", "pnl"}}) {
    for (const char* format : {"table", "csv", "json"}) {
      const Words words = query + Words{"--format", format};
      EXPECT_EQ(Output(words + remote), Ask(words)) << query.front();
    }
  }
  const Words bad = {"balances", "--as-of", "2021-02-30"};
  EXPECT_EQ(Cli(bad + remote).status, 2);
  EXPECT_EQ(Cli(bad + remote).err, Cli(bad + Words{"--store", store}).err);
}

TEST_F(Grpc, RefusesWithTheProperCodeAndStoresNoneOfTheRequest) {
  ASSERT_EQ(Append(Year()), grpc::OK);
  const std::string good = ev::Premium("good", "2021-02-01", "1");
  const grpc::Status malformed = Append(RequestOf({good, ev::Premium("x", "2021-02-01", "0.001")}));
  EXPECT_EQ(malformed.error_code(), grpc::INVALID_ARGUMENT);
  EXPECT_THAT(malformed.error_message(), testing::StartsWith("events[1]: premium_received.amount"));
  EXPECT_EQ(Append({good, ev::Premium("p", "2021-01-01", "2")}), grpc::ALREADY_EXISTS);
  EXPECT_EQ(Append({ev::Premium("x", "2021-02-01", "1", "unknown"), ev::Lock("l", "2021-12-31")}),
            grpc::FAILED_PRECONDITION);
  EXPECT_EQ(Append({ev::Event("a", "2021-02-01", "'manual_entry_approved':{'id':'m'}")}),
            grpc::PERMISSION_DENIED);

  v1::AppendRequest request = RequestOf({good});
  ASSERT_TRUE(
      request.mutable_events(0)->mutable_premium_received()->MergeFromString("\x98\x06\x01"));
  EXPECT_THAT(Append(request).error_message(), HasSubstr("unknown field 99"));
  request = RequestOf({good});
  request.mutable_events(0)->set_id(std::string(33 << 20, 'x'));
  EXPECT_EQ(Append(request).error_code(), grpc::RESOURCE_EXHAUSTED);
  request.Clear();
  for (int i = 0; i <= 50'000; ++i) request.add_events();
  EXPECT_THAT(Append(request).error_message(), HasSubstr("send 50000 at most"));

  EXPECT_EQ(Balances("{'knowledge':{'book':'other'}}"), grpc::NOT_FOUND);
  ASSERT_EQ(Balances("{}"), grpc::OK);
  EXPECT_EQ(balances.basis().commit(), 1);
}

TEST_F(Grpc, ARequestThatCannotBeParsedIsRefusedByItsEventAndField) {
  ASSERT_EQ(Append(Year()), grpc::OK);
  const auto premiums = [](const std::string& id, const std::string& policy) {
    v1::AppendRequest request = RequestOf(
        {ev::Premium(id + "1", "2022-01-01", "1"), ev::Premium(id + "2", "2022-01-01", "1")});
    request.mutable_events(1)->mutable_premium_received()->set_policy(policy);
    return request;
  };
  const auto expect_refusal = [](const grpc::Status& status, const std::string& start) {
    EXPECT_EQ(status.error_code(), grpc::INVALID_ARGUMENT);
    EXPECT_THAT(status.error_message(), testing::StartsWith(start + " is not UTF-8"));
  };
  const std::string latin = "M\xfcller";
  expect_refusal(Append(premiums("a", latin)), "events[1]: premium_received.policy");

  grpc::ClientContext call;
  const auto stream = stub.AppendStream(&call);
  for (const std::string id : {"b", "c", "d"}) stream->Write(premiums(id, id == "c" ? latin : "P"));
  stream->WritesDone();
  int responses = 0;
  for (v1::AppendResponse response; stream->Read(&response);) ++responses;
  EXPECT_EQ(responses, 1);
  expect_refusal(stream->Finish(), "events[1]: premium_received.policy");

  grpc::ClientContext query;
  v1::GetBalancesRequest request;
  request.mutable_knowledge()->set_book(latin);
  expect_refusal(stub.GetBalances(&query, request, &balances), "knowledge.book");

  for (const std::string method : {"Append", "AppendStream", "GetBalances"})
    EXPECT_EQ(server.Metric(R"(accrete_grpc_calls_total{code="INVALID_ARGUMENT",method=")" +
                            method + "\"}"),
              1);
  EXPECT_THAT(Split(server.err()), testing::Each(testing::StartsWith("{")));
}

TEST_F(Grpc, EveryMethodOfTheProtoIsServed) {
  const auto* service = v1::WatchEntriesRequest::descriptor()->file()->service(0);
  const auto channel = ChannelTo(server.address());
  // One byte is no message, so each method ends at once.
  const grpc::Slice garbage("\xff");
  for (int i = 0; i < service->method_count(); ++i) {
    const std::string path = "/" + service->full_name() + "/" + service->method(i)->name();
    grpc::ClientContext call;
    grpc::ByteBuffer response;
    const grpc::Status status = grpc::internal::BlockingUnaryCall(
        channel.get(), {path.c_str(), grpc::internal::RpcMethod::NORMAL_RPC}, &call,
        grpc::ByteBuffer(&garbage, 1), &response);
    EXPECT_THAT(status.error_message(),
                HasSubstr("is not an " + service->method(i)->input_type()->full_name()));
  }
}

TEST_F(Grpc, AClientThatHasVanishedLosesItsStream) {
  if (Rounds(1) < 2) GTEST_SKIP() << "it waits for a minute; ./dev test --soak runs it";
  ASSERT_EQ(Append(Year()), grpc::OK);
  Child client({"/usr/bin/python3", "-c",
                "import grpc, sys\n"
                "channel = grpc.insecure_channel(sys.argv[1], [('grpc.enable_http_proxy', 0)])\n"
                "for _ in channel.unary_stream('/accrete.v1.LedgerService/WatchEntries')(b''):\n"
                "  print('watching', file=sys.stderr, flush=True)",
                server.address()});
  ASSERT_TRUE(client.Logs("watching"));
  client.Signal(SIGSTOP);
  EXPECT_TRUE(Eventually([&] {
    return server.Metric(R"(accrete_grpc_calls_total{code="CANCELLED",method="WatchEntries"})") ==
           1;
  }));
}

TEST_F(Grpc, IngestNamesTheLineThatTheServerRefuses) {
  Output(Words{"ingest", File(Year())} + remote);
  const Result result =
      Cli(Words{"ingest", File({"", ev::Open(), ev::Premium("p", "2021-01-01", "2")})} + remote);
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("in.jsonl:3: id \"p\" is known"));
}

TEST_F(Grpc, ConcurrentStreamsOfTheSameEventsStoreEachOnce) {
  ASSERT_EQ(Append(Year()), grpc::OK);
  std::atomic<uint64_t> stored = 0;
  {
    std::vector<std::jthread> callers(6);
    for (std::jthread& caller : callers) {
      caller = std::jthread([&] {
        grpc::ClientContext call;
        const auto stream = stub.AppendStream(&call);
        v1::AppendResponse response;
        for (int n = 0; n < 50; ++n) {
          stream->Write(RequestOf({ev::Premium(std::to_string(n), "2022-02-01", "1")}));
          ASSERT_TRUE(stream->Read(&response));
          stored += response.receipts(0).stored();
        }
        stream->WritesDone();
        EXPECT_TRUE(stream->Finish().ok());
      });
    }
  }
  EXPECT_EQ(stored, 50);
  ASSERT_EQ(Balances("{}"), grpc::OK);
  EXPECT_EQ(BalancesOf(balances)["asset:cash"], 105'000);
}

TEST_F(Grpc, AQueryWaitsForTheCommitThatItAsksForUntilItsDeadline) {
  const std::string request = "{'knowledge':{'book':'demo','min_commit':1}}";
  EXPECT_EQ(Balances(request, std::chrono::milliseconds(200)), grpc::DEADLINE_EXCEEDED);
  const std::jthread later([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    Append(Year());
  });
  ASSERT_EQ(Balances(request), grpc::OK);
  EXPECT_EQ(balances.basis().commit(), 1);
}

TEST_F(Grpc, TheJournalStreamsLiveResumesFromItsCursorAndEndsOnSigterm) {
  auto request = FromJson<v1::WatchEntriesRequest>("{'book':'demo','filter':{'step':'premium'}}");
  v1::WatchEntriesResponse page;
  {
    grpc::ClientContext call;
    const auto stream = stub.WatchEntries(&call, request);
    stream->WaitForInitialMetadata();
    ASSERT_EQ(Append(Year()), grpc::OK);
    ASSERT_TRUE(stream->Read(&page));
    EXPECT_EQ(page.entries(0).event().id(), "p");
    call.TryCancel();
    EXPECT_EQ(stream->Finish().error_code(), grpc::CANCELLED);
  }
  ASSERT_EQ(Append({ev::Premium("missed", "2021-02-01", "1")}), grpc::OK);
  request.set_after(page.cursor());
  grpc::ClientContext call;
  const auto stream = stub.WatchEntries(&call, request);
  ASSERT_TRUE(stream->Read(&page));
  ASSERT_EQ(page.entries_size(), 1);
  EXPECT_EQ(page.entries(0).event().id(), "missed");

  server.Signal(SIGTERM);
  EXPECT_FALSE(stream->Read(&page));
  EXPECT_EQ(stream->Finish().error_code(), grpc::UNAVAILABLE);
  const Result stopped = server.Wait();
  EXPECT_EQ(stopped.status, 0);
  for (const std::string& line : Split(stopped.err))
    EXPECT_THAT(line, testing::MatchesRegex(R"(\{"time":.*"\})"));
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_F(Grpc, StreamsBeyondTheLimitAreRefusedAndCancelledOnesFreeTheirPlace) {
  const auto request = FromJson<v1::WatchEntriesRequest>("{'book':'demo'}");
  std::vector<grpc::ClientContext> calls(64);
  std::vector<std::unique_ptr<grpc::ClientReader<v1::WatchEntriesResponse>>> streams;
  for (grpc::ClientContext& call : calls)
    streams.emplace_back(stub.WatchEntries(&call, request))->WaitForInitialMetadata();
  const auto one_more = [&] {
    grpc::ClientContext call;
    const auto stream = stub.AppendStream(&call);
    stream->WritesDone();
    return stream->Finish().error_code();
  };
  EXPECT_EQ(one_more(), grpc::RESOURCE_EXHAUSTED);
  for (grpc::ClientContext& call : calls) call.TryCancel();
  EXPECT_TRUE(Eventually([&] { return one_more() == grpc::OK; }));
}

TEST_F(Grpc, ASecondServerCannotShareThePort) {
  const Result second =
      Child({Program(), "serve", "--store", Path("other"), "--listen", server.address()}).Wait();
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("cannot listen"));
}

TEST_F(Grpc, ServesMetrics) {
  ASSERT_EQ(Append({ev::Premium("early", "2021-02-01", "1")}), grpc::OK);
  const std::string metrics = server.Metrics();
  EXPECT_THAT(metrics, HasSubstr("accrete_pending_events{book=\"demo\"} 1"));
  EXPECT_THAT(metrics, HasSubstr("accrete_commit_seconds_count 1"));
}

TEST_F(Grpc, AnswersThePythonExample) {
  Words protoc = {"protoc",
                  "-I",
                  SourcePath("proto"),
                  "--python_out",
                  scratch.path(),
                  "--grpc_out",
                  scratch.path(),
                  "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin"};
  for (const auto& file : std::filesystem::directory_iterator(SourcePath("proto/accrete/v1")))
    protoc.push_back(file.path());
  const Result compiled = Child(protoc).Wait();
  ASSERT_EQ(compiled.status, 0) << compiled.err;
  const Result result =
      Child({"env", "PYTHONPATH=" + scratch.path().string(), "/usr/bin/python3",
             SourcePath("examples/client.py"), server.address(), File(Year()), "2021-01-01"})
          .Wait();
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, testing::ContainsRegex("liability:lrc:csm +-28.30"));
}

TEST_F(Grpc, AnswersGrpcurlThroughReflectionAndHealth) {
  const std::string grpcurl = FetchedTool("ACCRETE_GRPCURL");
  if (grpcurl.empty()) GTEST_SKIP() << "grpcurl has not been fetched; ./dev test does that";
  const auto call = [&](const std::string& method, const std::string& request) {
    return Child({grpcurl, "-plaintext", "-d", request, server.address(), method}).Wait().out;
  };
  EXPECT_THAT(call("grpc.health.v1.Health/Check", R"({"service":"accrete.v1.LedgerService"})"),
              HasSubstr("\"SERVING\""));
  EXPECT_THAT(call("accrete.v1.LedgerService/Append", ToJson(RequestOf(Year()))),
              HasSubstr(R"("stored": "5")"));
  EXPECT_THAT(call("accrete.v1.LedgerService/GetBalances", R"({"as_of":"2021-01-01"})"),
              HasSubstr("\"-28.30\""));
}

}  // namespace
}  // namespace accrete
