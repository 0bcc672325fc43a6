// Breakdowns add up to their figures, a group's tables follow from its terms, and search finds.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "ledger/chart/figures.h"
#include "ledger/log/commit_log.h"
#include "projections/measurements.h"
#include "services/queries/statement_tables.h"
#include "tests/support/eventful_book.h"
#include "tests/support/events.h"

namespace accrete {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

int64_t CentsOrNone(const std::string& amount) { return amount.empty() ? 0 : Cents(amount); }

// Follows one part at random at each level, and adds up all of them.
void ExpectToDivide(const TestBook& book, const std::string& figure, std::string amount,
                    Dice& dice) {
  SCOPED_TRACE(figure);
  std::string within;
  for (const char* by : {"BY_UNSPECIFIED", "BY_SUBJECT"}) {
    const auto level = book.Ask<v1::GetBreakdownRequest>(
        fmt::format("{{{},'within':[{}],'by':'{}'}}", figure, within, by));
    ASSERT_EQ(level.amount(), amount) << within;
    int64_t sum = 0;
    for (const auto& part : level.parts()) sum += Cents(part.amount());
    ASSERT_EQ(sum, Cents(amount)) << within;
    if (level.parts().empty()) return;
    const auto& part = level.parts(dice.Between(0, level.parts_size() - 1));
    within += (within.empty() ? "" : ",") + ToJson(part.place());
    amount = part.amount();
  }
  int64_t sum = 0;
  v1::GetBreakdownResponse page;
  do {
    page = book.Ask<v1::GetBreakdownRequest>(
        fmt::format("{{{},'within':[{}],'by':'BY_ENTRY','page_size':40,'page_token':'{}'}}", figure,
                    within, page.next_page_token()));
    for (const auto& item : page.entries()) sum += Cents(item.amount());
  } while (!page.next_page_token().empty());
  EXPECT_EQ(sum + CentsOrNone(page.brought_forward()), Cents(amount)) << within;
}

TEST(Breakdown, OnRandomBooksEveryLineIsTheSumOfItsPartsAndOfTheirEntries) {
  int divided = 0;
  for (int seed = 0; seed < Rounds(8); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TestBook book = EventfulBook(seed, dice);
    const std::string layout = seed % 3 == 1 ? "LAYOUT_UNSPECIFIED" : "LAYOUT_IFRS18";
    const int year = dice.Between(2022, 2023);
    const auto report =
        book.Ask<v1::GetReportRequest>(fmt::format("{{'periods':{{'from':'{}-01-01','as_of':'{}-12-"
                                                   "31','length':'LENGTH_YEAR'}},'layout':'{}'}}",
                                                   year, year, layout));
    const std::string period =
        fmt::format("'from':'{}-01-01','as_of':'{}'", year, report.statements(0).columns(0));
    for (const v1::Statement& statement : report.statements()) {
      for (const v1::Statement::Line& line : statement.lines()) {
        if (!dice.OneIn(Cents(line.amounts(0)) == 0 ? 32 : 4)) continue;
        ExpectToDivide(book,
                       fmt::format("{},'layout':'{}','statement':'{}','line':'{}'", period, layout,
                                   statement.key(), line.key()),
                       line.amounts(0), dice);
        ++divided;
      }
    }
    const auto balances =
        book.Ask<v1::GetBalancesRequest>("{" + period + ",'filter':{'account':'asset:cash'}}");
    for (const v1::Balance& cash : balances.balances())
      ExpectToDivide(book, period + ",'statement':'movements','line':'asset:cash'", cash.balance(),
                     dice);
  }
  EXPECT_GT(divided, 20);
}

TEST(Breakdown, AGroupThatIsAnAssetStaysOnTheSideOfItsPortfolio) {
  TestBook book({ev::Open()});
  book.Post(kYear1, "asset:cash", "liability:lrc:cash_flows", "100",
            ",'group':'owes','portfolio':'p'");
  book.Post(kYear1, "liability:lrc:cash_flows", "asset:cash", "30",
            ",'group':'is owed','portfolio':'p'");
  const auto ask = [&](const std::string& line) {
    return book
        .Ask<v1::GetBreakdownRequest>(
            "{'statement':'balance_sheet','within':[{'kind':'group','name':'is owed'}],'line':'" +
            line + "'}")
        .amount();
  };
  EXPECT_EQ(ask("insurance_liabilities"), "-30.00");
  EXPECT_EQ(ask("insurance_assets"), "0.00");
}

TEST(Breakdown, ANoteAndTheAnalysisGoByTheGroupsOwnFigures) {
  const TestBook book(Split(ReadFile(SourcePath("examples/insurer.jsonl"))));
  for (const std::string figure : {"'statement':'by_component','line':'closing','column':'CSM'",
                                   "'statement':'analysis','line':'closing','column':'csm'"}) {
    const auto divided = book.Ask<v1::GetBreakdownRequest>("{'by':'BY_SUBJECT'," + figure + "}");
    EXPECT_GE(divided.parts_size(), 3);
    EXPECT_EQ(divided.rest(), "");
    for (const auto& part : divided.parts())
      EXPECT_EQ(part.amount(), book.Group(kYear2, part.place().name()).csm());
  }
  const auto refusal = [&](const std::string& json) {
    return book.RefusalOf<v1::GetBreakdownRequest>("{" + json + "}");
  };
  EXPECT_THAT(refusal("'statement':'profit_or_loss','line':'proft'"),
              HasSubstr("did you mean profit"));
  EXPECT_THAT(refusal("'statement':'by_component','line':'closing','column':'csm'"),
              HasSubstr("use Present value"));
  EXPECT_THAT(refusal("'statement':'discount_curves','line':'EUR:market','column':'1 year'"),
              HasSubstr("no amount"));
  EXPECT_THAT(refusal("'statement':'analysis','line':'closing','column':'csm','by':'BY_ENTRY'"),
              HasSubstr("goes down to entries"));
  EXPECT_THAT(refusal("'statement':'balances','line':'pnl','within':[{'kind':'fund'}]"),
              HasSubstr("use portfolio, pool"));
}

TEST(Report, WithTotalsOnlyHasTheSameLinesButForThoseOfPortfolios) {
  const TestBook book(Split(ReadFile(SourcePath("examples/insurer.jsonl"))));
  const StatementList full = book.Ask<v1::GetReportRequest>("{}").statements();
  const StatementList totals = book.Ask<v1::GetReportRequest>("{'totals_only':true}").statements();
  EXPECT_EQ(ToJson(totals[0]) + ToJson(totals[1]), ToJson(full[0]) + ToJson(full[1]));
  EXPECT_EQ(totals[2].lines_size(), full[2].lines_size() - 7);
  for (const v1::Statement::Line& line : totals[2].lines())
    EXPECT_EQ(Cents(line.amounts(1)), AmountIn(full[2], line.key(), 1).minor());
}

std::vector<std::string> CellsOfLine(const v1::GetGroupResponse& group, const std::string& table,
                                     const std::string& key) {
  for (const v1::Statement& statement : group.statements()) {
    for (const v1::Statement::Line& line : statement.lines()) {
      if (statement.key() == table && line.key() == key)
        return {line.amounts().begin(), line.amounts().end()};
    }
  }
  return {};
}

TEST(GroupTables, FollowFromTheTerms) {
  // 1,000 is credited 90% of the bond's 5% for three years, and rates then fall to 3%.
  const TestBook book =
      At(0.05, {ev::Group("'pool':'main','coverage_end':'2024-01-01','account':{'participation':0."
                          "9,'guarantee':0.01},'estimates':[" +
                              ev::Flows("PREMIUM", "2021-01-01", "1000") + "]",
                          "LOCKED_IN"),
                ev::Premium("p", "2021-01-01", "1000"),
                ev::Event("b", "2021-01-01",
                          "'asset_bought':{'pool':'main','lot':'b','classification':'AMORTISED_"
                          "COST','cost':'1000','"
                          "bond':{'face':'1157.63','maturity':'2024-01-01'}}"),
                ev::Rate(kYear1, 0.03), ev::Close(kYear1)});
  const auto group = book.Ask<v1::GetGroupRequest>("{'group':'g'}");
  // 1,000 times 1.045 cubed, on the day after the second year from the close.
  EXPECT_THAT(CellsOfLine(group, "expected_cash_flows", "2024-12-31"),
              ElementsAre("0.00", "0.00", "0.00", "0.00", "-1141.17", "0.00", "-1141.17"));
  EXPECT_THAT(CellsOfLine(group, "crediting", "2022-01-01"),
              ElementsAre("0.045001", "0.050002", "0.010000", ""));
  EXPECT_THAT(CellsOfLine(group, "curves", "2"), ElementsAre("0.050000", "0.050000", "0.030000"));
  EXPECT_THAT(book.RefusalOf<v1::GetGroupRequest>("{'group':'h'}"),
              HasSubstr("check its spelling"));
  EXPECT_THAT(book.RefusalOf<v1::GetGroupRequest>("{'group':'g','as_of':'2020-12-31'}"),
              HasSubstr("later day"));
}

TEST(GroupTables, OnRandomBooksAgreeWithTheMaturitiesAndAreTheSameFromThePast) {
  int compared = 0;
  for (int seed = 0; seed < Rounds(8); ++seed) {
    Dice dice(seed);
    TestBook book = EventfulBook(seed, dice);
    const uint64_t commit = CommitLog(book.store(), BookId("demo")).HeadNumber();
    const std::vector<Measurement> measured =
        GroupsAsOf(book.store(), BookId("demo"), commit, Date(2022, 12, 31), {});
    const auto ask = [&](const Measurement& group) {
      return book.Ask<v1::GetGroupRequest>(
          fmt::format("{{'knowledge':{{'commit':{}}},'as_of':'{}','group':'{}'}}", commit, kYear2,
                      group.dimensions.group.text()));
    };
    std::vector<v1::GetGroupResponse> at_head(measured.size());
    std::ranges::transform(measured, at_head.begin(), ask);
    book.Send({ev::Premium("afterwards", "2030-01-01", "1", "absent")});
    for (size_t i = 0; const Measurement& group : measured) {
      SCOPED_TRACE(fmt::format("seed {}, group {}", seed, group.dimensions.group.text()));
      const v1::GetGroupResponse& tables = at_head[i++];
      EXPECT_EQ(ToJson(ask(group)), ToJson(tables));
      const auto total = CellsOfLine(tables, "expected_cash_flows", "total");
      if (group.model == models::kPremiumAllocation || tables.currency() != "EUR") continue;
      int64_t payable = 0;
      for (const auto& [name, amount] : group.figures)
        payable += std::ranges::count(figures::kMaturities, name) * amount.minor();
      // Each of six kinds is rounded in each year.
      const int years = total.empty() ? 0 : tables.statements(0).lines_size();
      EXPECT_LE(std::abs(payable + (total.empty() ? 0 : Cents(total.back()))), 3 * years + 3);
      compared += payable != 0 ? 1 : 0;
    }
  }
  EXPECT_GT(compared, 0);
}

TEST(Entries, OfAnEventAreItsOwnAndTheCorrectionsThatItCalledFor) {
  TestBook book =
      At(0.05, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1)});
  const v1::Receipt late = book.Send({ev::Premium("late", "2021-06-30", "50")});
  book.Send(
      {ev::Premium("other", "2022-02-01", "1"), ev::Premium("astray", "2022-02-01", "1", "h")});
  EXPECT_GT(late.entries(), 1);
  EXPECT_EQ(book.Journal("'event_id':'late'").size(), late.entries());
  book.Send({ev::Reverse("undo", "other")});
  EXPECT_EQ(book.Journal("'event_id':'other'").size(), 2);
  const auto standing = [&](const std::string& id) {
    return book.Ask<v1::ListEventsRequest>("{'id':'" + id + "'}").events(0);
  };
  EXPECT_TRUE(standing("other").reversed());
  EXPECT_FALSE(standing("late").reversed());
  EXPECT_THAT(standing("late").pending_reasons(), IsEmpty());
  EXPECT_THAT(standing("astray").pending_reasons(), ElementsAre(HasSubstr("not recognised")));
  EXPECT_THAT(book.RefusalOf<v1::ListEntriesRequest>("{'event_id':'none'}"), HasSubstr("no event"));
}

TEST(Search, FindsEachKindAsItWasKnown) {
  TestBook book = At(0.05, {ev::Savings()});
  book.Send(
      {R"({"id":"P-7","source":"admin/uk","book":"demo","date":"2021-01-01","premium_received":{"group":"g","amount":"1000","policy":"P-7"}})"});
  book.Post(kYear1, "asset:cash", "equity:capital", "1", ",'group':'Big','portfolio':'G'");
  const auto find = [&](const std::string& text, const std::string& more = "") {
    std::vector<std::string> found;
    const auto response = book.Ask<v1::SearchRequest>(fmt::format("{{'text':'{}'{}}}", text, more));
    for (const auto& match : response.matches())
      found.push_back(match.kind() + " " + match.source() + match.name());
    return found;
  };
  EXPECT_THAT(find(" P-7 "), ElementsAre("event admin/ukP-7", "policy P-7"));
  EXPECT_THAT(find("admin/uk/P-7"), ElementsAre("event admin/ukP-7"));
  EXPECT_THAT(find("G"), testing::IsSupersetOf({"portfolio G", "group g", "group Big"}));
  EXPECT_EQ(find("G").front(), "portfolio G");
  EXPECT_THAT(find("2.0"), ElementsAre("entry 2.0"));
  EXPECT_THAT(find("2.99"), IsEmpty());
  for (const char* later : {"P-7", "2.0", "Big"})
    EXPECT_THAT(find(later, ",'knowledge':{'commit':1}"), IsEmpty());
  EXPECT_THAT(book.RefusalOf<v1::SearchRequest>("{'text':' '}"), HasSubstr("give a name"));
}

}  // namespace
}  // namespace accrete
