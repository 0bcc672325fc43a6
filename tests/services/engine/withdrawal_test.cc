// No event takes posted work back in silence.
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "services/events/content.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

// The kinds that the random books lack, and events that are bound to hold up a close.
TextLines OtherKinds() {
  const auto event = [](const std::string& kind, const std::string& fields) {
    return ev::Event(kind, "2021-06-30", "'" + kind + "':{" + fields + "}");
  };
  return {
      event("old_balances_stated", "'lines':[{'account':'asset:cash','balance':'5'}]"),
      event("control_totals_stated", "'from':'2021-01-01','count':1"),
      event(
          "manual_entry_proposed",
          "'reason':'A "
          "fee.','lines':[{'account':'asset:cash','debit':'5'},{'account':'equity','credit':'5'}]"),
      event("manual_entry_approved", "'id':'manual_entry_proposed'"),
      event("event_reversed", "'id':'e1'"),
      event("period_reopened", "'reason':'A mistake.'"),
      event("check_acknowledged", "'check':'per_cent','reason':'Seen.'"),
      event("controls_set", "'hold_exports':true"),
      event("asset_bought",
            "'pool':'listed','lot':'listed','security':'S','classification':'FVPL','cost':'90',"
            "'equity':{'units':9}"),
      event("security_priced", "'security':'S','unit_price':11"),
      event("security_sold", "'security':'S','units':4,'proceeds':'44'"),
      event("labels_changed", "'lot':'listed','labels':{'rating':'A'}"),
      event("facts_stated", "'confidence_level':0.75"),
      event("measure_defined", "'measure':'core','exclusions':[{'account':'pnl:investment'}]"),
      event("shared_expense_paid",
            "'kind':'MAINTENANCE','amount':'70','driver':'COVERAGE_UNITS','from':'2021-01-01'"),
      ev::Lock("lock", "2020-12-31")};
}

// Sends one event, and holds its receipt against the journal, the measurements and what is pending.
class Witness {
 public:
  // Returns whether the event took back a measurement or made an earlier event pending.
  static bool Check(TestBook& book, const std::string& line, const std::string& target = "") {
    SCOPED_TRACE(line);
    const auto pending_before = book.Pending();
    const auto measured_before = Measured(book);
    const v1::Receipt receipt = book.Send({line}, "bob");
    const std::string own = FromJson<v1::Event>(line).id();
    size_t held_up = 0;
    for (const auto& [id, reason] : book.Pending())
      held_up += id != own && !pending_before.contains(id) ? 1U : 0U;
    EXPECT_GE(receipt.made_pending_count(), held_up);

    // Only reversing a close or a recognition itself, or moving the latter, may end a measurement.
    const auto measured = Measured(book);
    const bool withdrawn = std::ranges::any_of(measured_before, [&](const auto& before) {
      const auto now = measured.find(before.first);
      return now == measured.end() || now->second < before.second;
    });
    const bool asked_for = target == "period_closed" || target == "group_recognised";
    if (held_up == 0 && (!withdrawn || asked_for)) return false;
    EXPECT_THAT(receipt.made_pending(), testing::Not(IsEmpty()));
    EXPECT_THAT(receipt.warnings(), Contains(HasSubstr("now pending")));
    if (target != "book_opened") {
      EXPECT_THAT(book.Ask<v1::GetBalancesRequest>("{}").notes(),
                  Contains(HasSubstr("incomplete")));
    }
    return true;
  }

 private:
  // The date of each group's last measurement.
  static std::map<std::string, std::string> Measured(const TestBook& book) {
    std::map<std::string, std::string> measured;
    const auto response = book.Ask<v1::ListGroupsRequest>("{}");
    for (const v1::GroupMeasurement& group : response.groups())
      measured[group.group()] = group.measured_on();
    return measured;
  }
};

TextLines BookOf(int seed) {
  if (seed % 3 == 0) return RandomInsurer({.seed = seed, .with_currencies = true});
  return seed % 3 == 1 ? RandomBook({.seed = seed, .with_every_model = true})
                       : RandomFund({.seed = seed});
}

TEST(Withdrawals, WhateverIsReversedOrSentAfterTheClosesSaysWhatItHoldsUp) {
  std::set<std::string> kinds;
  int withdrawals = 0;
  constexpr int kBooksWithEveryKind = 18;
  const int books = std::max(3, Rounds(kBooksWithEveryKind));
  for (int seed = 0; seed < books; ++seed) {
    SCOPED_TRACE(seed);
    TextLines lines = BookOf(seed);
    TestBook book(lines);
    for (const std::string& line : OtherKinds()) {
      withdrawals += Witness::Check(book, line) ? 1 : 0;
      lines.push_back(line);
      if (line.find("\"e1\"") != std::string::npos)
        book.Send({ev::Reverse("restored", "event_reversed")});
    }
    // The first of each kind, on which most depends, is reversed and then comes again, late.
    std::set<std::string> tried;
    for (const std::string& line : lines) {
      auto event = FromJson<v1::Event>(line);
      const std::string& kind = KindOf(event);
      if (!tried.insert(kind).second || (!kinds.insert(kind).second && seed % 6 > 2)) continue;
      withdrawals +=
          Witness::Check(book, ev::Reverse("undo-" + event.id(), event.id()), kind) ? 1 : 0;
      if (event.has_event_reversed() || event.has_period_locked()) continue;
      event.set_id("again-" + event.id());
      withdrawals += Witness::Check(book, ToJson(event)) ? 1 : 0;
    }
  }
  // A shortened run has one book of each shape, and those lack the rarer kinds.
  EXPECT_GE(withdrawals, books);
  if (books < kBooksWithEveryKind) return;
  // It cannot be reversed, and releases where the others hold up.
  kinds.insert("event_approved");
  const auto& payloads = *v1::Event::descriptor()->FindOneofByName("payload");
  for (int i = 0; i < payloads.field_count(); ++i)
    EXPECT_THAT(kinds, Contains(payloads.field(i)->name()));
  EXPECT_GE(withdrawals, 30);
}

class Closed : public WithStore {
 protected:
  // Two years of a premium of 2,400, with claims of 770 in the second, are closed and locked.
  Closed() {
    Load({ev::Open(), ev::Rate("2021-01-01", 0),
          ev::Group("'model':'PREMIUM_ALLOCATION','coverage_end':'2022-12-31','estimates':[" +
                    ev::Flows("PREMIUM", "2021-01-01", "2400") + "]"),
          ev::Premium("p", "2021-01-01", "2400"), ev::Close(kYear1),
          ev::On(kYear2, "claims_estimated",
                 "'accident_year':2022,'risk_adjustment':70,'payments':[" +
                     ev::Flows("CLAIM", "2023-06-30", "700") + "]"),
          ev::Close(kYear2), ev::Lock("lock", kYear2)});
  }

  [[nodiscard]] std::string Profit() const {
    return Ask({"report", "--from", "2021-01-01", "--as-of", "2023-01-31", "--period", "year",
                "--format", "csv"});
  }
};

TEST_F(Closed, ALatePaymentForAYearWithoutAnEstimateIsAnExpenseAndTheClosesStand) {
  const Result late =
      Ingest({ev::On("2021-11-15", "benefit_paid", "'amount':'50','accident_year':2021")});
  EXPECT_EQ(late.status, 0);
  EXPECT_THAT(late.err, HasSubstr("accident year 2021 has claims and no estimate"));
  EXPECT_THAT(Profit(), HasSubstr("Profit,1200.00,430.00,-50.00"));
}

TEST_F(Closed, ReversingTheCurveIsToldByTheReceiptTheStatusAndTheReports) {
  const TextLines reversal = {ev::Reverse("undo", "curve-2021-01-01")};
  EXPECT_EQ(Ingest(reversal, {"--dry-run"}).status, 3);
  const Result result = Ingest(reversal);
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.out, HasSubstr("3 pending, of which 3 sent earlier"));
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("taken back"), HasSubstr("now pending: g (group g): curve market")));
  for (const char* query : {"report", "disclosures", "balances", "groups"})
    EXPECT_THAT(Ask({query}), HasSubstr("incomplete for group g")) << query;

  Load({ev::Event("mended", "2021-01-01",
                  "'curve_published':{'curve':'market','points':[{'years':1,'rate':0}]}")});
  EXPECT_THAT(Profit(), HasSubstr("Profit,1200.00,430.00,0.00"));
  EXPECT_THAT(Ask({"report"}), testing::Not(HasSubstr("incomplete")));
  EXPECT_THAT(Ask({"report", "--known-at", "2"}), HasSubstr("incomplete for group g"));
}

TEST_F(Closed, AServerTellsItToo) {
  const ServerProcess server({"--store", store});
  const Result result = Cli({"ingest", "--server", server.address(), "--format", "json",
                             File({ev::Reverse("undo", "curve-2021-01-01")})});
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(FromJson<v1::AppendResponse>(result.out).receipts(0).made_pending_count(), 3);
}

TEST_F(Closed, WhatALaterCommitOfTheSameInputMendsIsNotTold) {
  TextLines lines = {ev::Reverse("undo", "curve-2021-01-01")};
  for (int i = 0; i < 33'000; ++i)
    lines.push_back(ev::Premium(std::to_string(i), "2023-01-05", "0"));
  lines.push_back(ev::Reverse("redo", "undo"));
  const Result result = Ingest(lines);
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "");
}

}  // namespace
}  // namespace accrete
