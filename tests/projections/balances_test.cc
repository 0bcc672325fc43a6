// Every query against a plain sum over the journal.
#include <gmock/gmock.h>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

BalanceMap PlainSum(const std::vector<v1::JournalEntry>& journal,
                    const v1::GetBalancesRequest& request) {
  const v1::Filter& only = request.filter();
  const auto fits = [](const std::string& wanted, const std::string& got) {
    return wanted.empty() || wanted == got;
  };
  BalanceMap sums;
  for (const v1::JournalEntry& entry : journal) {
    if (entry.commit() > request.knowledge().commit() || entry.date() > request.as_of() ||
        entry.date() < request.from() || !fits(only.group(), entry.group()) ||
        !fits(only.portfolio(), entry.portfolio()) || !fits(only.lot(), entry.lot()) ||
        !fits(only.pool(), entry.pool()) || !fits(only.step(), entry.step())) {
      continue;
    }
    const std::string split = request.by().empty() ? "" : " " + entry.pool() + " " + entry.step();
    for (const auto& posting : entry.postings()) {
      if (posting.account().starts_with(only.account()))
        sums[posting.account() + split] += Cents(posting.amount());
    }
  }
  std::erase_if(sums, [](const auto& item) { return item.second == 0; });
  return sums;
}

v1::GetBalancesRequest RandomRequest(Dice& dice, int head) {
  v1::GetBalancesRequest request;
  request.mutable_knowledge()->set_commit(static_cast<uint64_t>(dice.Between(0, head)));
  const Date as_of = Date(2021, 1, 1).PlusDays(dice.Between(-5, 2600));
  request.set_as_of(as_of.ToString());
  if (dice.OneIn(3)) request.set_from(as_of.PlusDays(-dice.Between(0, 700)).ToString());
  v1::Filter& filter = *request.mutable_filter();
  if (dice.OneIn(4)) filter.set_group(dice.Pick<std::string>({"group1", "group2"}));
  if (dice.OneIn(8)) filter.set_lot("lot1");
  if (dice.OneIn(6)) filter.set_portfolio("savings");
  if (dice.OneIn(6)) filter.set_pool("first");
  if (dice.OneIn(6)) filter.set_step(dice.Pick<std::string>({"premium", "interest_accretion"}));
  if (dice.OneIn(4))
    filter.set_account(dice.Pick<std::string>({"pnl", "liability:lrc:cash_flows"}));
  if (dice.OneIn(3)) {
    request.add_by(v1::GetBalancesRequest::DIMENSION_POOL);
    request.add_by(v1::GetBalancesRequest::DIMENSION_STEP);
  }
  return request;
}

TEST(Balances, EqualAPlainSumOfTheJournalAtAnyDateCommitAndFilter) {
  int answers = 0;
  for (int seed = 0; seed < Rounds(12); ++seed) {
    Dice dice(seed);
    TestBook book;
    uint64_t head = 0;
    for (const TextLines& batch :
         Scramble(RandomBook({.seed = seed, .with_mistakes = true}), dice)) {
      head = book.Send(batch).basis().commit();
    }
    const std::vector<v1::JournalEntry> journal = book.Journal("'page_size':97");
    for (int i = 0; i < 100; ++i) {
      const v1::GetBalancesRequest request = RandomRequest(dice, static_cast<int>(head));
      const BalanceMap expected = PlainSum(journal, request);
      ASSERT_EQ(BalancesOf(Answer({book.store()}, request)), expected)
          << seed << " " << ToJson(request);
      answers += expected.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(answers, Rounds(150));
}

TEST(Balances, HoldAtEveryCommitThroughTwoLevelsOfRollUp) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings()});
  for (int n = 2; n <= 530; ++n)
    book.Send({ev::Premium("p" + std::to_string(n), "2021-03-01", std::to_string(n))});
  for (int n = 1; n <= 530; ++n) {
    const std::string known = ",'knowledge':{'commit':" + std::to_string(n) + "}";
    ASSERT_EQ(book.Sum("asset:cash", "2021-12-31", known), n * (n + 1) / 2 - 1);
    ASSERT_EQ(book.Sum("asset:cash", "2021-12-31", known + ",'filter':{'group':'g'}"),
              n * (n + 1) / 2 - 1);
  }
}

std::map<std::string, std::vector<int64_t>> LinesOf(const auto& report) {
  std::map<std::string, std::vector<int64_t>> lines;
  for (const v1::Statement& statement : report.statements()) {
    for (const auto& line : statement.lines()) {
      for (const std::string& amount : line.amounts()) lines[line.key()].push_back(Cents(amount));
    }
  }
  return lines;
}

TEST(Statements, BalanceAndRollIncomeIntoEquity) {
  for (int seed = 0; seed < Rounds(15); ++seed) {
    auto lines = LinesOf(TestBook(RandomBook({seed}))
                             .Ask<v1::GetReportRequest>("{'periods':{'length':'LENGTH_QUARTER'}}"));
    ASSERT_GE(lines["assets"].size(), 20);
    EXPECT_EQ(lines["assets"], lines["liabilities_and_equity"]);
    int64_t equity = 0;
    for (size_t i = 0; i < lines["equity"].size(); ++i) {
      EXPECT_EQ(lines["profit"][i], lines["service_result"][i] + lines["net_financial_result"][i] +
                                        lines["other_income"][i]);
      equity += lines["profit"][i] + lines["oci"][i];
      EXPECT_EQ(lines["equity"][i], equity) << seed;
    }
  }
}

TEST(Compare, ShowsWhatABookOnThatMethodReports) {
  for (int seed = 0; seed < Rounds(10); ++seed) {
    const std::string periods = "'periods':{'from':'2021-01-01','length':'LENGTH_YEAR'}";
    const auto comparison =
        TestBook(RandomBook({seed}))
            .Ask<v1::CompareRequest>(
                "{'methods':['BOOK_YIELD','PROJECTED_CREDITING','LOCKED_IN']," + periods + "}");
    ASSERT_EQ(comparison.alternatives_size(), 3);
    for (const auto& alternative : comparison.alternatives()) {
      const TestBook real(
          RandomBook({.seed = seed, .method = alternative.label(), .with_refinements = false}));
      EXPECT_EQ(LinesOf(alternative), LinesOf(real.Ask<v1::GetReportRequest>("{" + periods + "}")))
          << seed;
    }
    EXPECT_THAT(comparison.alternatives(0).notes(),
                testing::Contains(testing::HasSubstr("BOOK_YIELD is outside IFRS 17")));
  }
}

}  // namespace
}  // namespace accrete
