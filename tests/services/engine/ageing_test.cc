// Cost follows the work, and not the book's age. Work is counted here, and timed by ./dev
// bench.
#include <gmock/gmock.h>

#include <functional>

#include "calculators/math/elementary.h"
#include "ledger/base/parallel.h"
#include "ledger/log/key.h"
#include "services/cli/generator/lifelike_book.h"
#include "services/cli/generator/made_up_events.h"
#include "services/engine/submit.h"
#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

struct WorkDone {
  double records = 0;
  double bytes = 0;
  // Exponentials, of which a flow takes one to value.
  double flows = 0;
  // The indexes of events do grow with age, by a few bytes for each, so they count apart.
  double index_bytes = 0;

  WorkDone& operator+=(const WorkDone& other) {
    return *this = {records + other.records, bytes + other.bytes, flows + other.flows,
                    index_bytes + other.index_bytes};
  }
};

// For one thread.
class CountingView final : public View {
 public:
  explicit CountingView(const View& view) : view_(view) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    std::optional<std::string> value = view_.Get(key);
    Count(key, value.value_or(""));
    return value;
  }
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    view_.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
      Count(key, value);
      return visit(key, value);
    });
  }

  mutable WorkDone work;

 private:
  void Count(std::string_view key, std::string_view value) const {
    const auto table = static_cast<Table>(key.front());
    const auto size = static_cast<double>(value.size());
    const bool index =
        table == Table::kIdentities || table == Table::kSubjectEvents || table == Table::kInputs;
    work += index ? WorkDone{.index_bytes = size} : WorkDone{.records = 1, .bytes = size};
  }

  const View& view_;
};

WorkDone WorkOf(const View& store, const std::function<void(const View&)>& task) {
  const ThreadLimit alone(1);
  const CountingView counting(store);
  const uint64_t before = ExpCount();
  task(counting);
  return counting.work += {.flows = static_cast<double>(ExpCount() - before)};
}

WorkDone WorkOfSending(Overlay& store, const TextLines& lines) {
  Overlay changes;
  const WorkDone work = WorkOf(store, [&](const View& view) {
    Overlay attempt(&view);
    EXPECT_EQ(SendLines(attempt, lines).pending_count(), 0);
    changes.Absorb(std::move(attempt));
  });
  store.Absorb(std::move(changes));
  return work;
}

template <typename Request>
WorkDone WorkOfAsking(const View& store, const std::string& json) {
  return WorkOf(store, [&](const View& view) { Answer({view}, FromJson<Request>(json)); });
}

void ExpectAtMost(const WorkDone& work, double times, const WorkDone& of, const std::string& what) {
  EXPECT_LE(work.records, times * of.records) << what;
  EXPECT_LE(work.bytes, times * of.bytes) << what;
  EXPECT_LE(work.flows, times * of.flows) << what;
}

TEST(Ageing, YearTenTakesTheWorkOfYearOne) {
  const BookPlan plan{.book = "demo",
                      .groups = 20,
                      .lots = 200,
                      .events = 48'000,
                      .months = 120,
                      .horizon = 480,
                      .lifelike = true};
  LifelikeBook events(plan);
  Overlay store;
  WorkDone load = WorkOfSending(store, events.Opening());
  std::vector<WorkDone> years(10);
  double stored = 0;
  for (size_t month = 0; month < 120; ++month) {
    const TextLines lines = events.NextMonth();
    const WorkDone work = WorkOfSending(store, lines);
    years[month / 12] += work;
    stored += static_cast<double>(lines.size());
    // An id has up to nine bytes, and is read thrice in a month that sorts ids into buckets.
    EXPECT_LE(work.index_bytes, 30 * stored) << month;
  }
  for (const WorkDone& year : years) load += year;
  ExpectAtMost(years[9], 1.5, years[0], "year ten");

  const auto declared = [](const std::string& date) {
    return ev::Event("declared-" + date, date,
                     "'crediting_declared':{'group':'g000000','rates':[{'from':'2030-01-01','until'"
                     ":'2031-01-01','rate':0.02}]}");
  };
  const double month = 1.0 / 12;
  ExpectAtMost(
      WorkOfAsking<v1::GetBalancesRequest>(store, "{'as_of':'2031-01-20','provisional':true}"),
      1.5 * month, years[9], "provisional balances");
  ExpectAtMost(WorkOfAsking<v1::ListEntriesRequest>(store, "{'from':'2030-12-01'}"), month,
               years[9], "a month's journal");
  ExpectAtMost(WorkOfAsking<v1::CompareRequest>(store, "{'methods':['CURRENT','LEVEL_YIELD']}"), 2,
               load, "two methods");
  const WorkDone premium =
      WorkOfSending(store, {ev::Premium("late", "2030-12-31", "50", "g000000")});
  ExpectAtMost(WorkOfSending(store, {declared("2030-12-31")}), 3, premium,
               "a declaration for the last close");
  ExpectAtMost(WorkOfSending(store, {declared("2031-01-10")}), month / 5, years[9],
               "a declaration since");
}

TEST(Ageing, ALatePremiumRedoesOneGroupWhileTheInsurerFundsItsPool) {
  const BookPlan plan{.book = "demo", .groups = 200, .lots = 1000, .horizon = 120};
  const MadeUpEvents events(plan);
  TextLines opening = {events.Opening(), events.Curve(-1)};
  for (uint64_t lot = 0; lot < plan.lots; ++lot) opening.push_back(events.Lot(lot));
  for (uint64_t group = 0; group < plan.groups; ++group) opening.push_back(events.Group(group));
  Overlay store;
  SendLines(store, opening);
  WorkDone closes;
  for (int month = 0; month < 6; ++month)
    closes += WorkOfSending(store, {ev::Close(MadeUpEvents::EndOf(month).ToString())});
  // The second pool's 100 groups are on book yield.
  ExpectAtMost(WorkOfSending(store, {ev::Premium("late", "2021-01-15", "500", "g000001")}), 0.05,
               closes, "a late premium");
}

}  // namespace
}  // namespace accrete
