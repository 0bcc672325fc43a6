// Balances depend on the set of events, not on their arrival.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "services/audit/verify.h"
#include "tests/support/events.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string GroupsOf(const TestBook& book, const std::string& more = "") {
  std::string text;
  for (const char* date : {"2021-03-31", "2021-12-31", "2023-06-30", "2025-12-31"}) {
    auto groups =
        book.Ask<v1::ListGroupsRequest>(std::string("{'as_of':'") + date + "'" + more + "}");
    groups.clear_basis();
    text += ToJson(groups) + "\n";
  }
  return text;
}

TEST(LateEvents, ShuffledRepeatedAndSplitTheyGiveWhatPunctualOnesDo) {
  for (int seed = 0; seed < Rounds(136); ++seed) {
    SCOPED_TRACE(seed);
    const TextLines lines =
        seed % 8 == 7
            ? RandomInsurer({.seed = seed, .with_currencies = true})
            : RandomBook(
                  {.seed = seed, .with_mistakes = seed % 3 > 0, .with_every_model = seed % 2 == 0});
    const TestBook punctual(lines);
    Dice dice(seed);
    TestBook late;
    for (const TextLines& batch : Scramble(lines, dice)) late.Send(batch);
    ASSERT_EQ(late.ByDay(), punctual.ByDay());
    ASSERT_EQ(GroupsOf(late), GroupsOf(punctual));
    ASSERT_EQ(late.Pending(), punctual.Pending());
    const v1::BookStatus status = late.Ask<v1::GetStatusRequest>("{}").books(0);
    ASSERT_EQ(status.events(), lines.size());
    ASSERT_EQ(status.pending_events(), late.Pending().size());
  }
}

TextLines AnyRandomBook(int seed) {
  if (seed % 3 == 0)
    return RandomFund({.seed = seed, .months_between_closes = seed % 2 == 0 ? 1 : 3});
  if (seed % 3 == 1) return RandomInsurer({.seed = seed, .with_currencies = true});
  return RandomBook({.seed = seed, .with_mistakes = true, .with_every_model = true});
}

// As a book is run: month by month, with some events months or years late.
std::vector<TextLines> MostlyOnTime(const TextLines& lines, Dice& dice) {
  std::map<Date, TextLines> months;
  for (const std::string& line : lines) {
    const int late = dice.OneIn(12) ? dice.Pick<int>({1, 2, 7, 14, 30}) : 0;
    months[Date::Parse(FromJson<v1::Event>(line).date()).PlusMonths(late).EndOfMonth()].push_back(
        line);
  }
  std::vector<TextLines> batches;
  batches.reserve(months.size());
  for (auto& [end, batch] : months) batches.push_back(std::move(batch));
  return batches;
}

// One batch is run from the start on all its events, and so uses nothing that a close has kept.
TEST(LateEvents, WhatClosesKeepGivesWhatTheWholeHistoryDoes) {
  for (int seed = 0; seed < Rounds(60); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TestBook monthly;
    TextLines sent;
    for (const TextLines& batch : MostlyOnTime(AnyRandomBook(seed), dice)) {
      monthly.Send(batch);
      sent.insert(sent.end(), batch.begin(), batch.end());
      // A later event may run it all again, and so hide a fault.
      if (!dice.OneIn(25)) continue;
      ASSERT_EQ(monthly.ByDay(), TestBook(sent).ByDay());
    }
    const TestBook whole(sent);
    ASSERT_EQ(monthly.ByDay(), whole.ByDay());
    ASSERT_EQ(GroupsOf(monthly), GroupsOf(whole));
    ASSERT_EQ(monthly.Pending(), whole.Pending());
  }
}

// The insurer's stake in the pool is of any size, so that late cash may leave it funded throughout,
// tip it into idle cash for a day or for good, or take it back out.
TEST(LateEvents, CashThatSparesTheOtherGroupsOfAPoolGivesWhatPunctualCashDoes) {
  for (int seed = 0; seed < Rounds(40); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TextLines sent = RandomFund({.seed = seed, .parts = 2, .months_between_closes = 3});
    sent.push_back(ev::Event("taken", "2021-01-01",
                             "'pool_cash_moved':{'pool':'fund','amount':'-" +
                                 std::to_string(dice.Pick<int>({1, 50, 200, 2000})) + "000'}"));
    TestBook late(sent);
    for (int i = 0; i < 6; ++i) {
      const std::string day = Date(2021, 1, 1).PlusDays(dice.Between(0, 1400)).ToString();
      const std::string amount = std::to_string(dice.Pick<int>({10, 3000, 90'000, -40'000}));
      const std::string id = "late" + std::to_string(i);
      sent.push_back(i == 4 ? ev::Reverse(id, "late1") : ev::Premium(id, day, amount, "old1"));
      late.Send({sent.back()});
      const TestBook punctual(sent);
      ASSERT_EQ(late.ByDay(), punctual.ByDay()) << sent.back();
      ASSERT_EQ(GroupsOf(late), GroupsOf(punctual)) << sent.back();
    }
  }
}

// So many commits have the group's cash that closes fold it, and then go on without the folds.
TEST(LateEvents, CashInManySmallCommitsGivesWhatOneBatchDoes) {
  TextLines sent = {ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings()};
  TestBook trickled(sent);
  Dice dice(1);
  const auto send = [&](const std::string& line) { trickled.Send({sent.emplace_back(line)}); };
  for (int quarter = 1; quarter <= 10; ++quarter) {
    const Date end = Date(2021, 1, 1).PlusMonths(3 * quarter).PlusDays(-1);
    for (int i = 0; i < (quarter % 3 == 0 ? 2 : 40); ++i) {
      const int days = dice.OneIn(30) ? dice.Pick<int>({200, -500}) : dice.Between(-85, 0);
      send(ev::Premium("p" + std::to_string(sent.size()),
                       std::max(Date(2021, 1, 1), end.PlusDays(days)).ToString(), "7"));
    }
    send(ev::Close(end.ToString()));
    ASSERT_EQ(trickled.ByDay(), TestBook(sent).ByDay()) << quarter;
  }
}

// Only the latest commit is answered from what the closes have kept.
TEST(LateEvents, AComparisonAndAValuationAreTheSameOnceTheirCommitIsPast) {
  for (int seed = 0; seed < Rounds(21); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TestBook book;
    uint64_t commit = 0;
    for (const TextLines& batch : MostlyOnTime(AnyRandomBook(seed), dice))
      commit = book.Send(batch).basis().commit();
    const std::string known = "'knowledge':{'commit':" + std::to_string(commit) + "}";
    const std::string methods =
        "'methods':['CURRENT','" +
        dice.Pick<std::string>({"BOOK_YIELD", "LEVEL_YIELD", "PROJECTED_CREDITING"}) + "']";
    const std::string day = Date(2022, 1, 1).PlusDays(dice.Between(0, 1400)).ToString();
    const auto answers = [&] {
      return std::tuple(ToJson(book.Ask<v1::CompareRequest>(fmt::format(
                            "{{{},{},'periods':{{'as_of':'{}'}}}}", known, methods, day))),
                        ToJson(book.Ask<v1::GetReportRequest>(fmt::format(
                            "{{{},'provisional':true,'periods':{{'as_of':'{}'}}}}", known, day))),
                        GroupsOf(book, "," + known + ",'provisional':true"));
    };
    const auto as_latest = answers();
    book.Send({ev::Event("later", "2021-01-01", "'index_published':{'index':'unused','level':1}")});
    ASSERT_EQ(answers(), as_latest);
  }
}

TEST(LateEvents, WhatACommitShowedNeverChangesAndTheLogVerifies) {
  for (int seed = 0; seed < Rounds(8); ++seed) {
    Dice dice(seed);
    TestBook book;
    const auto shown = [&](const std::string& knowledge) {
      const std::string known = ",'knowledge':{" + knowledge + "}";
      return std::tuple(book.Balances("2023-12-31", known), GroupsOf(book, known),
                        book.Pending(known.substr(1)), book.Journal(known.substr(1)).size(),
                        book.Balances("2022-08-17", known + ",'provisional':true"));
    };
    std::map<std::string, decltype(shown(""))> history;
    for (const TextLines& batch :
         Scramble(RandomBook({.seed = seed, .with_mistakes = true}), dice)) {
      const v1::Basis basis = book.Send(batch).basis();
      const bool by_time = dice.OneIn(2);
      history[by_time ? "'time':'" + basis.time() + "'"
                      : "'commit':" + std::to_string(basis.commit())] = shown("");
    }
    for (const auto& [knowledge, then] : history)
      ASSERT_EQ(shown(knowledge), then) << seed << knowledge;
    EXPECT_EQ(Verify(book.store(), {}, {}, [](auto...) {}).size(), 1);
  }
}

TEST(LateEvents, ReversingAnyEventLeavesWhatWouldBeThereWithoutIt) {
  // Each event costs a whole book, so a shortened run tries that share of the events too.
  const size_t stride = std::max(1, 100 / Rounds(100));
  for (int seed = 0; seed < Rounds(4); ++seed) {
    const TextLines lines = RandomBook({.seed = seed, .with_every_model = seed % 4 == 0});
    TestBook book(lines);
    const auto whole = book.ByDay();
    for (size_t i = 0; i < lines.size(); i += stride) {
      TextLines without = lines;
      without.erase(without.begin() + static_cast<int>(i));
      const std::string id = "e" + std::to_string(i);
      book.Send({ev::Reverse("undo-" + id, id)});
      ASSERT_EQ(book.ByDay(), TestBook(without).ByDay()) << seed << " " << lines[i];
      book.Send({ev::Reverse("redo-" + id, "undo-" + id)});
      ASSERT_EQ(book.ByDay(), whole) << seed << " " << lines[i];
    }
  }
}

TEST(LateEvents, AProvisionalValuationIsWhatACloseWouldPost) {
  for (int seed = 0; seed < Rounds(20); ++seed) {
    TestBook book(RandomBook({.seed = seed, .with_every_model = seed % 2 == 0}));
    const BalanceMap provisional = book.Balances("2022-08-17", ",'provisional':true");
    const auto groups =
        book.Ask<v1::ListGroupsRequest>("{'as_of':'2022-08-17','provisional':true}");
    EXPECT_EQ(groups.basis().commit(), 1);
    book.Send({ev::Close("2022-08-17")});
    EXPECT_EQ(provisional, book.Balances("2022-08-17")) << seed;
    EXPECT_EQ(ToJson(groups.groups(0)), ToJson(book.Group("2022-08-17"))) << seed;
  }
}

// Counts the reads of one group's records.
class Watched final : public View {
 public:
  Watched(const View& view, std::string name) : view_(view), name_(std::move(name)) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    Count(key);
    return view_.Get(key);
  }
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    view_.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
      Count(key);
      return visit(key, value);
    });
  }

  mutable int reads = 0;

 private:
  void Count(std::string_view key) const {
    if (key.front() == static_cast<char>(Table::kPeriods) && key.find(name_) != std::string::npos)
      ++reads;
  }

  const View& view_;
  std::string name_;
};

TEST(LateEvents, OnlyTheAffectedGroupIsRerunAndOnlyFromItsLastCloseBefore) {
  const auto group = [](const std::string& name) {
    return ev::Event(
        name, "2021-01-01",
        "'group_recognised':{'group':'" + name +
            "','curve':'market','coverage_end':'2040-01-01','account':{'guarantee':0.01}}");
  };
  TextLines lines = {ev::Open(), ev::Rate("2021-01-01", 0.05), group("touched"), group("spared")};
  for (int year = 2021; year < 2035; ++year)
    lines.push_back(ev::Close(std::to_string(year) + "-12-31"));
  TestBook book(lines);
  const Watched touched(book.store(), "touched");
  const Watched spared(touched, "spared");
  Overlay overlay(&spared);
  EXPECT_GT(SendLines(overlay, {ev::Premium("late", "2033-05-05", "100", "touched")}).entries(), 1);
  EXPECT_EQ(spared.reads, 0);
  // The period to restart from, and the two that are replaced.
  EXPECT_EQ(touched.reads, 3);
}

TEST(LateEvents, CorrectionsAreAppendedAndNameTheirCause) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings(),
                 ev::Premium("p", "2021-01-01", "1000"), ev::Close("2021-12-31")});
  const size_t before = book.Journal().size();
  book.Send({ev::Close("2022-12-31"), ev::Premium("late", "2021-06-30", "100")});
  const std::vector<v1::JournalEntry> journal = book.Journal("'as_of':'2021-12-31'");
  ASSERT_GT(journal.size(), before + 1);
  EXPECT_EQ(journal[before].event().id(), "late");
  for (size_t i = before + 1; i < journal.size(); ++i) {
    EXPECT_EQ(journal[i].event().id(), "close-2021-12-31");
    EXPECT_EQ(journal[i].corrected_by().id(), "late");
  }
  for (const auto& entry : book.Journal("'from':'2022-01-01'"))
    EXPECT_FALSE(entry.has_corrected_by());
}

TEST(PendingEvents, SayWhatTheyWaitForAndApplyWhenTheyCan) {
  TestBook book;
  EXPECT_EQ(book.Send({ev::Premium("p", "2021-02-01", "1000")}).pending_count(), 1);
  EXPECT_THAT(book.Pending()["p"], HasSubstr("send book_opened"));
  book.Send({ev::Open()});
  EXPECT_THAT(book.Pending()["p"], HasSubstr("send group_recognised"));
  book.Send({ev::Savings()});
  EXPECT_THAT(book.Pending()["g"], HasSubstr("curve market is not published"));
  EXPECT_THAT(book.Balances("2021-12-31"), IsEmpty());
  EXPECT_EQ(book.Send({ev::Rate("2021-01-01", 0.05)}).pending_count(), 0);
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Sum("asset:cash", "2021-02-01"), 1000);
}

TEST(PendingEvents, IncludeAnOversaleAndAReversalOfNothing) {
  TestBook book(
      {ev::Open(), ev::Bond("AMORTISED_COST", "90", "'face':'100','maturity':'2024-01-01'"),
       ev::Event("s", "2022-01-01", "'asset_sold':{'lot':'b','face':'150','proceeds':'140'}"),
       ev::Reverse("r", "later")});
  EXPECT_THAT(book.Pending(), ElementsAre(testing::Key("r"), testing::Key("s")));
  book.Send({ev::Event("later", "2021-06-01", "'asset_sold':{'lot':'b','proceeds':'95'}")});
  EXPECT_THAT(book.Pending(), ElementsAre(testing::Key("s")));
  EXPECT_EQ(book.Sum("asset:cash", "2022-12-31"), -90);
}

TEST(PendingEvents, IncludeAnAmountTooFineForTheCurrencyThatCameLater) {
  TestBook book(
      {ev::Premium("p", "2021-02-01", "10.50"), ev::Savings(), ev::Rate("2021-01-01", 0.05)});
  book.Send({ev::Open("JPY")});
  EXPECT_THAT(book.Pending()["p"], HasSubstr("JPY has 0"));
  book.Send({ev::Reverse("r", "open-JPY"), ev::Open("EUR")});
  EXPECT_THAT(book.Pending()["open-EUR"], HasSubstr("the book has entries in JPY"));
}

}  // namespace
}  // namespace accrete
