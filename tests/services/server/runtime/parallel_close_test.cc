// Closes on several threads, beside queries. It also runs under ThreadSanitizer.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <thread>

#include "ledger/base/parallel.h"
#include "services/server/runtime/writer.h"
#include "services/support/scratch.h"
#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

// Enough lots and groups for several tasks. They share a curve, an exchange rate and two pools.
TextLines SharingBook() {
  TextLines lines = {ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Rate("2021-09-30", 0.03),
                     ev::Dollar("2021-01-01", 0.9)};
  const auto add = [&](const std::string& payload) {
    lines.push_back(ev::Event(std::to_string(lines.size()), "2021-01-01", payload));
  };
  const std::vector<std::string> methods = {"BOOK_YIELD", "PROJECTED_CREDITING", "MIRRORING"};
  for (size_t i = 0; i < 70; ++i) {
    add(
        fmt::format("'asset_bought':{{'pool':'p{}','lot':'b{}','classification':'FVOCI','cost':'"
                    "1000','bond':{{'curve':'market','face':'1000','maturity':'2025-01-01','coupon'"
                    ":0.05,'coupons_per_year':2}}}}",
                    i % 2, i));
    add(
        fmt::format("'group_recognised':{{'group':'g{}','pool':'p{}','curve':'market','coverage_"
                    "end':'2024-01-01','policy':{{'finance_method':'{}'}},'account':{{'"
                    "participation':0.9}},'estimates':[{}]}}",
                    i, i % 2, methods[i % 3], ev::Flows("PREMIUM", "2021-01-01", "1000")));
    add(fmt::format("'premium_received':{{'group':'g{}','amount':'1000'}}", i));
    add(fmt::format(
        "'currency':'{}','group_recognised':{{'group':'r{}','curve':'market','coverage_end':'2024-"
        "01-01','reinsurance':{{'cessions':[{{'group':'g{}','share':0.5}}]}},'estimates':[{}]}}",
        i % 2 == 0 ? "EUR" : "USD", i, i, ev::Flows("CLAIM", "2021-12-31", "5,5,5")));
  }
  return lines;
}

TEST(ParallelClose, ThroughTheWriterAndBesideQueriesPostsWhatOneThreadDoes) {
  const std::vector<TextLines> batches = {
      SharingBook(),
      {ev::Close("2021-06-30"), ev::Close("2021-12-31")},
      {ev::Rate("2021-06-30", 0.04), ev::Premium("late", "2021-03-01", "50", "g0")}};
  const auto request = FromJson<v1::GetBalancesRequest>(
      "{'as_of':'2021-12-31','by':['DIMENSION_GROUP','DIMENSION_LOT','DIMENSION_STEP']}");
  const ScratchDirectory scratch;
  Store store(scratch.path(), Store::Mode::kWrite);
  Metrics metrics(store);
  Shutdown shutdown;
  Writer writer(store, metrics, shutdown);
  // The threads go first, while no name or table is yet known to the process.
  std::vector<v1::GetBalancesResponse> answers;
  const auto ask = [&] { answers.push_back(Answer({*writer.Snapshot()}, request)); };
  for (const TextLines& batch : batches) {
    std::jthread reader;
    if (!answers.empty()) {
      reader = std::jthread([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) ask();
      });
    }
    writer.Run({[&](Overlay& overlay) { SendLines(overlay, batch); }});
    reader = {};
    ask();
  }

  const ThreadLimit limit(1);
  TestBook alone;
  std::vector<BalanceMap> at_each_commit = {{}};
  for (const TextLines& batch : batches) {
    ASSERT_EQ(alone.Send(batch).pending_count(), 0);
    at_each_commit.push_back(BalancesOf(Answer({alone.store()}, request)));
  }
  ASSERT_GT(at_each_commit.back().size(), 1000);
  ASSERT_EQ(answers.back().basis().commit(), batches.size());
  for (const v1::GetBalancesResponse& answer : answers)
    EXPECT_TRUE(BalancesOf(answer) == at_each_commit.at(answer.basis().commit()));
}

}  // namespace
}  // namespace accrete
