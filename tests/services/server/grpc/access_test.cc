// TLS, tokens, client certificates and rights.
#include <gmock/gmock.h>

#include "ledger/log/sha256.h"
#include "tests/support/program/certificates.h"
#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Rights : public WithStore {
 protected:
  static std::string Holder(const std::string& name, const std::string& book,
                            const std::string& rights) {
    return R"({"name":")" + name + R"(","token_sha256":")" +
           Hex(Sha256().Add(name + "-token").Finish()) + R"(","grants":[{"book":")" + book +
           R"(","rights":[)" + rights + "]}]},";
  }

  void SetUp() override {
    Certify(scratch.path(), "authority", "authority", "");
    Certify(scratch.path(), "server", "server", "authority");
    Certify(scratch.path(), "auditor", "auditor", "authority");
    Certify(scratch.path(), "unlisted", "unlisted", "authority");
    Certify(scratch.path(), "self-signed", "auditor", "");
    const std::string access = WriteFile(
        Path("access.json"),
        R"({"callers":[)" + Holder("controller", "*", R"("READ","WRITE","CLOSE")") +
            Holder("clerk", "demo", R"("WRITE")") + Holder("feed", "*", R"("WRITE")") +
            Holder("closer", "demo", R"("CLOSE")") +
            R"({"name":"auditor","certificate":"auditor","grants":[{"book":"demo","rights":["READ"]}]}]})");
    server.emplace(Words{"--store", store, "--access", access, "--tls-cert", Path("server.pem"),
                         "--tls-key", Path("server.key"), "--tls-client-ca",
                         Path("authority.pem")});
    ASSERT_EQ(Send("controller", Year()).status, 0);
    ASSERT_EQ(Send("controller", InBook("secret", Year())).status, 0);
  }

  [[nodiscard]] Result Call(const Words& words) const {
    return Cli(words + Words{"--server", server->address(), "--tls-ca", Path("authority.pem")});
  }
  [[nodiscard]] Result WithToken(const std::string& name, const Words& words) const {
    return Call(words + Words{"--token-file", WriteFile(Path("token"), name + "-token\n")});
  }
  [[nodiscard]] Result WithCertificate(const std::string& name, const Words& words) const {
    return Call(words + Words{"--tls-cert", Path(name + ".pem"), "--tls-key", Path(name + ".key")});
  }
  [[nodiscard]] Result Send(const std::string& name, const TextLines& lines) const {
    return WithToken(name, {"ingest", File(lines)});
  }

  std::optional<ServerProcess> server;
};

TEST_F(Rights, UnknownCallersGetNothing) {
  EXPECT_THAT(Call({"status"}).err, HasSubstr("UNAUTHENTICATED"));
  EXPECT_THAT(WithToken("nobody", {"status"}).err, HasSubstr("UNAUTHENTICATED"));
  EXPECT_THAT(WithCertificate("unlisted", {"status"}).err, HasSubstr("UNAUTHENTICATED"));
  EXPECT_EQ(WithCertificate("self-signed", {"status"}).status, 1);
  EXPECT_EQ(Cli({"status", "--server", server->address()}).status, 1);
}

TEST_F(Rights, AReaderMaySupposeAnythingOfItsOwnBookAndGetsWhatTheStoreGives) {
  const std::string with = WriteLines(
      Path("with.jsonl"), {ev::Rate("2021-12-31", 0.03), ev::Lock("lock", "2021-12-31")});
  const std::string before = WithCertificate("auditor", {"status"}).out;
  for (const Words& query : {Words{"report"},
                             {"journal"},
                             {"holdings"},
                             {"analysis"},
                             {"sensitivities"},
                             {"forecast", "--until", "2024-12-31"}}) {
    const Words words = query + Words{"--book", "demo", "--with", with};
    const Result remote = WithCertificate("auditor", words);
    EXPECT_THAT(remote.out, HasSubstr("with 2 events that are not stored")) << remote.err;
    EXPECT_EQ(remote.out, Ask(words));
  }
  EXPECT_EQ(WithCertificate("auditor", {"status"}).out, before);
  const std::string secret =
      WriteLines(Path("secret.jsonl"), InBook("secret", {ev::Close("2022-12-31")}));
  EXPECT_THAT(WithCertificate("auditor", {"report", "--book", "secret", "--with", secret}).err,
              HasSubstr("PERMISSION_DENIED"));
  EXPECT_THAT(WithToken("clerk", {"forecast", "--until", "2024-12-31", "--book", "demo"}).err,
              HasSubstr("PERMISSION_DENIED"));
}

TEST_F(Rights, AReaderSeesOnlyItsOwnBooksAndWritesNothing) {
  EXPECT_THAT(WithCertificate("auditor", {"balances"}).out, HasSubstr("Book demo"));
  EXPECT_THAT(WithCertificate("auditor", {"status"}).out, testing::Not(HasSubstr("secret")));
  for (const char* book : {"secret", "absent"}) {
    EXPECT_THAT(WithCertificate("auditor", {"journal", "--book", book}).err,
                HasSubstr("PERMISSION_DENIED"));
  }
  EXPECT_THAT(WithCertificate("auditor", {"ingest", File(Year())}).err,
              HasSubstr("lacks the WRITE right"));
}

TEST_F(Rights, AWriterCanNeitherReadNorCloseNorUndoAClose) {
  const std::string premium = ev::Premium("more", "2022-02-01", "1");
  EXPECT_EQ(Send("clerk", {premium, ev::Reverse("r", "more")}).status, 0);
  EXPECT_THAT(WithToken("clerk", {"balances", "--book", "demo"}).err,
              HasSubstr("PERMISSION_DENIED"));
  EXPECT_THAT(WithToken("clerk", {"ingest", "--dry-run", File({premium})}).err,
              HasSubstr("lacks the READ right"));
  EXPECT_THAT(Send("clerk", InBook("secret", {premium})).err, HasSubstr("lacks the WRITE right"));
  ASSERT_EQ(
      Send("controller", {ev::Lock("lock", "2021-06-30"), ev::Reverse("unlock", "lock")}).status,
      0);
  const std::string before = Ask({"status"});
  for (const std::string& event :
       {ev::Close("2022-12-31"), ev::Lock("l", "2021-12-31"), ev::Reverse("x", "close-2021-12-31"),
        ev::Reverse("x", "unlock"), ev::Reverse("x", "open-EUR"), ev::Reverse("x", "to come"),
        ev::Event("x", "2020-01-01", "'book_opened':{'currency':'EUR','day_count':'ACT_ACT'}")}) {
    EXPECT_THAT(Send("clerk", {event}).err, HasSubstr("lacks the CLOSE right")) << event;
  }
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(Rights, TheApproverIsTheAuthenticatedCaller) {
  const auto approval = [](const std::string& id) {
    return ev::Event(id, "2021-05-01", "'manual_entry_approved':{'id':'m'}");
  };
  EXPECT_EQ(
      Send("clerk",
           {ev::Event("m", "2021-05-01",
                      "'manual_entry_proposed':{'reason':'Capital','lines':["
                      "{'account':'asset:cash','debit':'5'},{'account':'equity','credit':'5'}]}"),
            approval("own")})
          .status,
      3);
  EXPECT_EQ(
      WithToken("clerk", {"ingest", "--sender", "controller", File({approval("posing")})}).status,
      2);
  EXPECT_EQ(Send("controller", {approval("second")}).status, 0);
  EXPECT_THAT(Ask({"balances", "--book", "demo", "--format", "csv"}), HasSubstr("equity,-5.00"));
  EXPECT_THAT(Ask({"commits", "--book", "demo", "--format", "csv"}),
              testing::ContainsRegex("\n2,[^,]*,clerk,.*\n3,[^,]*,controller,"));
}

using Listening = WithStore;

// Each is refused before any socket is opened.
TEST_F(Listening, BeyondLoopbackNeedsAuthenticationOrAnExplicitFlag) {
  const auto refusal = [&](const Words& options) {
    const Result result = Child(Words{Program(), "serve", "--store", store} + options).Wait();
    EXPECT_EQ(result.status, 2);
    return result.err;
  };
  EXPECT_THAT(refusal({"--listen", "0.0.0.0:0"}), HasSubstr("--insecure"));
  EXPECT_THAT(refusal({"--metrics", "0.0.0.0:0"}), HasSubstr("--metrics-public"));
  EXPECT_THAT(refusal({"--access", WriteFile(Path("a"), R"({"callers":[{"name":"n"}]})")}),
              HasSubstr("callers[0]: it has no credential"));
  EXPECT_FALSE(std::filesystem::exists(store));
}

TEST_F(Listening, ACertificateIsRenewedWithoutARestartAndMustFitItsKey) {
  const Words tls = {"--store", store, "--tls-cert", Path("server.pem"), "--tls-key"};
  for (const char* name : {"old", "new"}) Certify(scratch.path(), name, name, "");
  Certify(scratch.path(), "server", "server", "old");
  EXPECT_THAT(Cli(Words{"serve"} + tls + Words{Path("old.key")}).err,
              HasSubstr("is not the key of"));

  const ServerProcess server(tls + Words{Path("server.key")});
  const auto trusted_by = [&](const std::string& authority) {
    return Cli({"status", "--server", server.address(), "--tls-ca", Path(authority)}).status == 0;
  };
  EXPECT_TRUE(trusted_by("old.pem"));
  EXPECT_FALSE(trusted_by("new.pem"));
  Certify(scratch.path(), "server", "server", "new");
  EXPECT_TRUE(Eventually([&] { return trusted_by("new.pem"); }));
}

TEST_F(Rights, ChecksWorkAsOnAStoreAndSigningOffNeedsClose) {
  const auto event = [](const std::string& id, const std::string& payload) {
    return ev::Event(id, "2021-12-31", payload);
  };
  const std::string slip = ev::Rate("2021-12-31", 0.45);
  const Result strict = WithToken(
      "clerk", {"ingest", "--strict", File({ev::Premium("fine", "2022-01-01", "1"), slip})});
  EXPECT_EQ(strict.status, 2);
  EXPECT_THAT(strict.err, HasSubstr("in.jsonl:2: warning: curve market"));
  EXPECT_THAT(Send("clerk", {slip}).err, HasSubstr("[per_cent]"));
  EXPECT_EQ(WithCertificate("auditor", {"checks"}).out,
            Cli({"checks", "--store", store, "--book", "demo"}).out);
  EXPECT_EQ(WithCertificate("auditor", {"checks"}).status, 1);

  for (const std::string& line :
       {event("a", "'check_acknowledged':{'check':'per_cent','reason':'Seen'}"),
        event("c", "'controls_set':{'approve_closes':true,'approve_estimates':true}")}) {
    EXPECT_THAT(Send("clerk", {line}).err, HasSubstr("lacks the CLOSE right"));
    EXPECT_EQ(Send("controller", {line}).status, 0);
  }
  EXPECT_EQ(Send("controller",
                 {ev::Close("2022-12-31"), ev::Event("update", "2022-06-30",
                                                     "'estimates_updated':{'group':'g',"
                                                     "'cause':'FINANCIAL','time_value':1}")})
                .status,
            3);
  EXPECT_THAT(Send("clerk", {event("1", "'event_approved':{'id':'close-2022-12-31'}")}).err,
              HasSubstr("lacks the CLOSE right"));
  EXPECT_EQ(Send("clerk", {event("2", "'event_approved':{'id':'update'}")}).status, 0);

  EXPECT_THAT(Send("controller", InBook("Secret", {slip})).err, HasSubstr("the book \"secret\""));
}

TEST_F(Rights, OldBalancesOfALockedTransitionNeedASecondPersonAndUndoingThemNeedsClose) {
  const auto old_balances = [](const std::string& id) {
    return ev::Event(id, "2021-12-31",
                     "'old_balances_stated':{'lines':[{'account':'asset:cash','balance':'70'},"
                     "{'account':'liability:lrc:csm','balance':'-70'}]}");
  };
  const auto send = [&](const std::string& who, const TextLines& lines) {
    return Send(who, InBook("old", lines));
  };
  const auto cash = [&] {
    return Split(Ask({"balances", "--book", "old", "--account", "asset", "--format", "csv"}))
        .back();
  };
  EXPECT_EQ(
      send("feed", {ev::Event("open", "2021-01-01",
                              "'book_opened':{'currency':'EUR','transition_date':'2021-12-31'}"),
                    old_balances("first"), old_balances("slip"), ev::Reverse("r", "slip")})
          .status,
      0);
  ASSERT_EQ(send("controller", {ev::Lock("lock", "2021-12-31")}).status, 0);
  EXPECT_THAT(send("feed", {ev::Reverse("x", "first")}).err, HasSubstr("lacks the CLOSE right"));
  EXPECT_THAT(send("feed", {ev::Reverse("x", "r")}).err, HasSubstr("lacks the CLOSE right"));
  EXPECT_EQ(send("feed", {ev::Reverse("r", "slip")}).status, 0);

  EXPECT_EQ(send("feed", {old_balances("more")}).status, 3);
  const std::string approval = ev::Event("ok", "2022-01-05", "'event_approved':{'id':'more'}");
  EXPECT_EQ(send("feed", {approval}).status, 2);
  EXPECT_EQ(cash(), "asset:cash,70.00");
  EXPECT_EQ(send("controller", {approval}).status, 0);
  EXPECT_EQ(cash(), "asset:cash,140.00");
  // A restatement opens the day first.
  EXPECT_EQ(send("controller",
                 {ev::Event("reopen", "2021-12-31", "'period_reopened':{'reason':'Restated'}"),
                  old_balances("restated"), ev::Lock("again", "2021-12-31")})
                .status,
            0);
  EXPECT_EQ(cash(), "asset:cash,210.00");
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_F(Rights, RepeatingAnOpeningIsSafeAfterTheTermsHaveChanged) {
  const std::string earlier =
      ev::Event("x", "2020-01-01", "'book_opened':{'currency':'EUR','day_count':'ACT_ACT'}");
  ASSERT_LE(Send("controller", {earlier}).status, 3);
  for (const std::string& opening : {ev::Open(), earlier})
    EXPECT_THAT(Send("clerk", {opening}).out, HasSubstr("1 duplicate"));
}

TEST_F(Rights, WithoutReadNoAnswerShowsAStoredValue) {
  ASSERT_EQ(Send("controller",
                 {ev::Bond("AMORTISED_COST", "4321", "'face':'4321','maturity':'2030-01-01'"),
                  ev::Event("totals", "2021-12-31",
                            "'control_totals_stated':{'from':'2021-01-01','amount':'8765'}")})
                .status,
            0);
  const auto told = [&](const std::string& who, const std::string& line) {
    const Result result = WithToken(who, {"ingest", "--format", "json", File({line})});
    return result.out + result.err;
  };
  const std::string other_amount = ev::Premium("p", "2021-01-01", "7");
  EXPECT_THAT(told("clerk", other_amount),
              AllOf(HasSubstr("premium_received.amount differs"), Not(HasSubstr("1000"))));
  EXPECT_THAT(told("controller", other_amount), HasSubstr("was \"1000\""));

  const std::string lock = ev::Lock("lock", "2021-12-31");
  EXPECT_THAT(told("closer", lock), AllOf(HasSubstr("cannot be locked"), Not(HasSubstr("8765"))));
  EXPECT_THAT(told("controller", lock), HasSubstr("8765"));

  const std::string sale = ev::OfLot("2021-06-01", "asset_sold", "'face':'43210','proceeds':'1'");
  EXPECT_THAT(told("clerk", sale), HasSubstr("it sells *** times"));
  EXPECT_THAT(told("controller", sale), HasSubstr("it sells 10 times"));
}

TEST_F(Rights, ADeniedRequestCostsTheServerNeitherTimeNorMemory) {
  TextLines reversals;
  for (int n = 0; n < 20'000; ++n)
    reversals.push_back(ev::Reverse("r" + std::to_string(n), "absent"));
  const double idle = server->ProcessorSeconds();
  EXPECT_THAT(Send("clerk", reversals).err, HasSubstr("lacks the CLOSE right"));
  // Calculating them took a quarter of an hour.
  EXPECT_LT(server->ProcessorSeconds() - idle, 10);

  const auto open_books = [&](int first, const TextLines& more) {
    TextLines lines = more;
    for (int n = first; n < first + 2000; ++n)
      lines.push_back(InBook("book-" + std::to_string(n), {ev::Open()}).front());
    return Send("feed", lines).status;
  };
  const int64_t before = server->ResidentKilobytes();
  EXPECT_EQ(open_books(0, {ev::Reverse("r", "absent")}), 1);
  EXPECT_EQ(open_books(2000, {ev::Premium("p", "2021-01-01", "7")}), 2);
  // At 130 KB a name, it grew by twice this.
  EXPECT_LT(server->ResidentKilobytes() - before, 250'000);
}

}  // namespace
}  // namespace accrete
