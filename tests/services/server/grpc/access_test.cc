// TLS, tokens, client certificates and rights.
#include <gmock/gmock.h>

#include "ledger/log/sha256.h"
#include "tests/support/program/certificates.h"
#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::HasSubstr;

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
            Holder("clerk", "demo", R"("WRITE")") +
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

}  // namespace
}  // namespace accrete
