// Files as they come: bad ones are refused whole, and odd ones read like clean ones.
#include <gmock/gmock.h>

#include "services/ingest/ingest.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using Input = WithStore;

std::string Bad(const std::string& payload) { return ev::Event("x", "2021-02-01", payload); }
std::string BadGroup(const std::string& fields) {
  return Bad("'group_recognised':{'group':'h','curve':'market','coverage_end':'2024-01-01'," +
             fields + "}");
}

TEST_F(Input, ABadLineExitsTwoWithItsPlaceValueAndMendAndStoresNothing) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"({"id":"x","book":)", "is not valid JSON; check"},
      {"[1,2]", "write one object"},
      {ev::Premium("x", "2021-02-30", "1"), R"(date "2021-02-30" does not exist; that month's)"},
      {ev::Premium("x", "2021-02-01", "12.345"), R"(amount "12.345" has 3 decimals; EUR has 2)"},
      {ev::Premium("x", "2021-02-01", "99999999999999999999"), "is too large; keep"},
      {ev::Premium("x", "2021-02-01", "1,000"), R"("1,000" is not an amount; write)"},
      {ev::Premium("", "2021-02-01", "1"), "id is missing"},
      {ev::Premium("p", "2021-01-01", "999"), R"(amount is "999" here and was "1000")"},
      {ev::Premium("x", "2021-02-01", "1", "a\\tb"), "control character"},
      {ev::Premium("x", "2021-02-01", "1", "\x81"), "save the file as UTF-8"},
      {ev::Premium(std::string(201, 'x'), "2021-02-01", "1"), "shorten it to 200"},
      {Bad("'premium_received':{'group':'g'}"), "premium_received.amount is missing"},
      {Bad("'premium_received':{'group':'g','amount':10.5}"), "amount is 10.5; write it as text"},
      {Bad("'premium_received':{'group':'g','amonut':'1'}"),
       R"(unknown field "premium_received.amonut")"},
      {Bad("'premium_received':{'group':'g','amount':'1','amount':'2'}"), "given twice"},
      {Bad("'period_closed':{},'period_locked':{}"), "cannot go with period_closed"},
      {Bad("'source':'s'"), "has no payload"},
      {Bad("'curve_published':{'curve':'c','points':[{'years':1}]}"), "points[0].rate is missing"},
      {Bad("'curve_published':{'curve':'c','points':[{'years':1,'rate':45}]}"),
       "write 4.5% as 0.045"},
      {Bad("'expense_paid':{'group':'g','amount':'1'}"), "kind is missing; set it to"},
      {Bad("'expense_paid':{'group':'g','kind':'RENT','amount':'1'}"), "use one of: ACQUISITION"},
      {Bad("'benefit_paid':{'group':'g','amount':'1','investment_component':'2'}"),
       "a part of the amount"},
      {ev::Bond("FVOCI", "1", "'face':'1','maturity':'2020-01-01'"), "must be after the purchase"},
      {ev::Bond("FVOCI", "1", "'face':'1','maturity':'2030-01-01','coupon':0.05"),
       "coupons_per_year is missing"},
      {BadGroup("'account':{}"), "give no rate from 2021-02-01"},
      {BadGroup("'account':{'participation':0.9}"), "pool is missing"},
      {BadGroup("'estimates':[{'kind':'CLAIM','start':'2022-01-01','amounts':[1,2]}]"),
       "step_months is missing"},
      {BadGroup("'estimates':[{'kind':'CLAIM','start':'2022-01-01','amounts':[null]}]"),
       "amounts[0] is null"},
      {Bad("'manual_entry_proposed':{'reason':'r','lines':[{'account':'equity','debit':'2'},"
           "{'account':'asset:cash','credit':'1'}]}"),
       "do not balance"},
      {Bad("'x':" + std::string(5000, '[') + std::string(5000, ']')), "nested more than 16"},
      {Bad("'x':'" + std::string(9 << 20, 'x') + "'"), "longer than 8388608 bytes"},
  };
  for (const auto& [line, message] : cases) {
    TextLines lines = Year();
    lines.insert(lines.end(), {line, ev::Close("2022-12-31")});
    const Result result = Ingest(lines);
    EXPECT_EQ(result.status, 2) << message;
    EXPECT_THAT(result.err, testing::StartsWith(Path("in.jsonl") + ":6: "));
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(Split(result.err).size(), 2) << result.err;
    ASSERT_FALSE(std::filesystem::exists(store)) << message;
  }
}

TEST_F(Input, AllBadLinesAreReportedAtOnceAndTheStoreIsUntouched) {
  Load(Year());
  const std::string before = Ask({"status"});
  const Result result = Ingest(
      {ev::Premium("ok", "2021-02-01", "1"), ev::Premium("p", "2021-01-02", "1000"), "", "{"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err,
              testing::ContainsRegex(":2: id \"p\" is known with other content: date.*:4: "));
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(Input, AmountsThatOverflowTogetherAreRefused) {
  TextLines lines = Year();
  for (int i = 0; i < 100; ++i)
    lines.push_back(ev::Premium(std::to_string(i), "2022-02-01", "999999999999999"));
  const Result result = Ingest(lines);
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr(":98: the amounts add up to more than a book can hold"));
  EXPECT_FALSE(std::filesystem::exists(store));
}

TEST_F(Input, TheSameEventsAgainChangeNothingHoweverTheyAreSpelt) {
  Load(Year());
  const std::string before = Ask({"status"});
  Load(Year());
  Load(
      {R"({"premiumReceived":{"amount":"1000.00","group":"g"},"date":"2021-01-01","source":null,"book":"demo","id":"p"})"});
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(Input, EncodingsAndLineEndsMakeNoDifference) {
  TextLines lines = Year();
  lines.push_back(ev::Premium("\xC3\xA9", "2021-02-01", "1"));
  Load(lines);
  const auto joined = [&](const std::string& end) {
    std::string text;
    for (const std::string& line : lines) text += (text.empty() ? "" : end) + line;
    return text;
  };
  std::string latin = joined("\r\n");
  latin.replace(latin.find("\xC3\xA9"), 2, "\xE9");
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char c : latin) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + joined("\r\n"), joined("\r"), joined("\n \n\n"), little, big}) {
    EXPECT_THAT(Ask({"ingest", WriteFile(Path("odd"), bytes)}),
                HasSubstr("0 events stored, 0 entries posted, 6 duplicates"));
  }
}

TEST_F(Input, DamagedLinesAreRefusedOrStoredAndNeverCrash) {
  const TextLines lines = RandomBook({1});
  Dice dice(1);
  int refused = 0;
  for (int round = 0; round < Rounds(300); ++round) {
    TextLines damaged = lines;
    std::string& line =
        damaged[static_cast<size_t>(dice.Between(0, static_cast<int>(lines.size()) - 1))];
    line.replace(static_cast<size_t>(dice.Between(0, static_cast<int>(line.size()) - 1)),
                 static_cast<size_t>(dice.Between(0, 2)),
                 dice.Pick<std::string>(
                     {"", "9", "-", "999999", "e99", "\"", "}", "0", std::string(1, '\0')}));
    const Result result = Ingest(damaged, {"--dry-run"});
    ASSERT_THAT(result.status, testing::AnyOf(0, 2, 3)) << line << "\n" << result.err;
    refused += result.status == 2 ? 1 : 0;
  }
  EXPECT_GT(refused, Rounds(100));
}

TEST_F(Input, ALargeFileIsCheckedWholeAndItsLockBindsNoneOfItsBatches) {
  const auto ingest = [&](const TextLines& lines) {
    EventFiles files({File(lines)}, {.limits = {.events = 2}});
    return accrete::Ingest(store, files, {.sender = "alice"}).receipts(0);
  };
  TextLines lines = Year();
  std::ranges::reverse(lines);
  lines.insert(lines.begin(), ev::Lock("lock", "2021-12-31"));
  for (const std::string& last :
       {std::string("{"), ev::Premium("stray", "2021-02-01", "1", "unknown")}) {
    TextLines bad = lines;
    bad.push_back(last);
    EXPECT_THROW(ingest(bad), BadLines);
    EXPECT_FALSE(std::filesystem::exists(store));
  }
  const v1::Receipt receipt = ingest(lines);
  EXPECT_EQ(receipt.basis().commit(), 3);
  EXPECT_EQ(receipt.pending_count(), 0);
  EXPECT_THAT(Ask({"balances", "--as-of", "2021-01-01", "--format", "csv"}),
              HasSubstr("asset:cash,1000.00"));
}

}  // namespace
}  // namespace accrete
