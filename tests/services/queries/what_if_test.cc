// Queries that suppose events.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Every kind of answer that has figures, without the commit that it comes from.
std::string AllAnswers(const TestBook& book, const std::string& more) {
  std::string all;
  const auto add = [&](auto response) {
    response.clear_basis();
    all += ToJson(response) + "\n";
  };
  const std::string year = "{'as_of':'2022-12-31'" + more + "}";
  add(book.Ask<v1::GetBalancesRequest>(
      "{'by':['DIMENSION_GROUP','DIMENSION_LOT','DIMENSION_STEP']" + more + "}"));
  add(book.Ask<v1::GetReportRequest>("{'periods':{}" + more + "}"));
  add(book.Ask<v1::GetDisclosuresRequest>(year));
  add(book.Ask<v1::ListGroupsRequest>(year));
  add(book.Ask<v1::ListHoldingsRequest>(year));
  add(book.Ask<v1::GetAnalysisRequest>(year));
  add(book.Ask<v1::ListPendingRequest>(year));
  for (const v1::JournalEntry& entry :
       book.Journal("'from':'2022-12-01','as_of':'2022-12-31','page_size':40" + more))
    all += ToJson(entry) + "\n";
  return all;
}

TEST(WhatIf, AnswersAsIfTheEventsHadBeenSentAndStoresNothing) {
  for (int seed = 0; seed < Rounds(6); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TextLines stored;
    TextLines supposed;
    for (const std::string& line : AnyRandomBook(seed))
      (dice.OneIn(8) ? supposed : stored).push_back(line);
    TestBook book(stored);
    const Overlay::Changes before = book.store().changes();
    const std::string answers = AllAnswers(book, Supposing(supposed));
    EXPECT_EQ(book.store().changes(), before);

    book.Send(supposed);
    ASSERT_EQ(AllAnswers(book, ""), answers);
    // The first commit is no longer the latest, and is replayed.
    const std::string by_lot = ",'by':['DIMENSION_GROUP','DIMENSION_LOT']";
    const BalanceMap sent = book.Balances("", by_lot);
    book.Send({ev::Rate("2021-02-03", 0.09)});
    EXPECT_EQ(book.Balances("", by_lot + Supposing(supposed, ",'commit':1")), sent);
  }
}

TEST(WhatIf, SaysWhatItSupposedAndNeedsNoApproval) {
  TestBook book =
      At(0.05, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000"),
                ev::Event("controls", "2021-01-01", "'controls_set':{'approve_closes':true}")});
  const std::string with = Supposing({ev::Close(kYear1), ev::Premium("p", "2021-01-01", "1000")});
  const auto groups = book.Ask<v1::ListGroupsRequest>("{'as_of':''" + with + "}");
  EXPECT_EQ(groups.groups(0).measured_on(), kYear1);
  EXPECT_EQ(groups.basis().commit(), 2);
  EXPECT_EQ(groups.basis().supposed_events(), 1);
  EXPECT_EQ(groups.basis().hash(), book.Ask<v1::GetStatusRequest>("{}").books(0).basis().hash());
  EXPECT_THAT(book.Ask<v1::ExplainEntryRequest>("{'entry_id':'3.0'" + with + "}").figures(),
              testing::Not(IsEmpty()));
  EXPECT_EQ(
      book.Ask<v1::DiffRequest>("{'since_commit':2" + with + "}").changes(0).causes(0).event().id(),
      "close-2021-12-31");
}

TEST(WhatIf, IsRefusedWhereItCannotApply) {
  const TestBook book = At(0.05, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000")});
  const auto why = [&](const TextLines& lines) {
    return book.RefusalOf<v1::GetBalancesRequest>("{'as_of':''" + Supposing(lines) + "}");
  };
  EXPECT_THAT(why({ev::Premium("p", "2021-01-01", "999")}), HasSubstr("known with other content"));
  EXPECT_THAT(why({ev::Premium("q", "2021-01-01", "1.001")}),
              HasSubstr("the supposed event \"q\" of 2021-01-01 is refused"));
  EXPECT_THAT(why({R"({"id":"c","book":"other","date":"2021-12-31","period_closed":{}})"}),
              HasSubstr("is of book demo"));
  EXPECT_THAT(
      book.RefusalOf<v1::GetGlBatchRequest>("{'as_of':''" + Supposing({ev::Close(kYear1)}) + "}"),
      HasSubstr("cannot go to a general ledger"));

  v1::GetBalancesRequest large;
  for (int i = 0; i <= 100'000; ++i) large.mutable_knowledge()->add_with_events();
  TestBook copy = book;
  EXPECT_THROW(Answer({copy.store()}, large), BadInput);
  EXPECT_THAT(book.Balances("", Supposing({ev::Reverse("undo", "p"), ev::Reverse("undo-g", "g")})),
              ElementsAre());
}

}  // namespace
}  // namespace accrete
