#include "services/server/http/site.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <map>
#include <utility>

#include "ledger/base/printable.h"
#include "services/events/json.h"
#include "services/server/http/address.h"
#include "services/server/http/connect.h"
#include "services/server/http/guards.h"
#include "services/server/http/printed_answer.h"
#include "services/server/runtime/log.h"
#include "services/server/runtime/system.h"
#include "services/support/embedded.h"

namespace accrete {
namespace {

constexpr std::string_view kCommands = "/api/";
constexpr const char* kOtherRoute = "other";

HttpHead HeadOf(std::string content_type, int status = 200) {
  return {status,
          std::move(content_type),
          {{"Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "
            "'self'; base-uri 'none'; "
            "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
           {"X-Content-Type-Options", "nosniff"},
           {"Cross-Origin-Resource-Policy", "same-origin"},
           {"Referrer-Policy", "same-origin"},
           {"Cache-Control", "no-store"}}};
}

void SendMessage(Exchange& exchange, const google::protobuf::Message& message) {
  exchange.Send(HeadOf("application/json"), ToJson(message));
}

void RequireMethod(const Exchange& exchange, const std::string& method) {
  if (exchange.method() != method)
    throw HttpRefusal(405, "unimplemented", "this address takes only " + method + "; send that",
                      {{"Allow", method == "GET" ? "GET, HEAD" : method}});
}

// One that is sent in chunks does not say.
bool MayBeLarge(const Exchange& exchange) {
  size_t size = 0;
  return !absl::SimpleAtoi(std::string(exchange.Header("Content-Length")), &size) ||
         size > 1U << 20U;
}

void SendFile(Exchange& exchange, const std::string& path) {
  const std::map<std::string_view, std::pair<const char*, const char*>> files = {
      {"/", {"explorer.html", "text/html"}},
      {"/explorer.js", {"explorer.js", "text/javascript"}},
      {"/explorer.css", {"explorer.css", "text/css"}},
      {"/chart.min.js", {"chart.min.js", "text/javascript"}},
      {"/icon.svg", {"icon.svg", "image/svg+xml"}}};
  const auto file = files.find(path);
  if (file == files.end())
    throw NotFound(fmt::format(
        "there is nothing at \"{:.100}\"; the explorer is at /, and queries are as in /api/status",
        path));
  exchange.Send(HeadOf(fmt::format("{}; charset=utf-8", file->second.second)),
                EmbeddedFile(file->second.first));
}

v1::CallerRights RightsOf(const Caller& caller, const std::string& book, bool read_only) {
  v1::CallerRights rights;
  rights.set_name(caller.name);
  rights.set_authenticated(caller.authenticated);
  rights.set_read_only(read_only);
  rights.set_may_write(!read_only && caller.May(v1::AccessList::Grant::WRITE, book));
  rights.set_may_close(!read_only && caller.May(v1::AccessList::Grant::CLOSE, book));
  return rights;
}

}  // namespace

Site::Site(const ServerOptions& options, Desk& desk, CommandRunner commands, Metrics* metrics)
    : desk_(desk),
      commands_(std::move(commands)),
      metrics_(metrics),
      unguarded_on_loopback_(IsLoopback(options.http) && !desk.access().restricted()),
      listener_(options, {[this](Exchange& exchange) { Handle(exchange); },
                          [this](Exchange& exchange, const HttpRefusal& refusal) {
                            Refuse(exchange, refusal, kOtherRoute);
                          }}) {}

void Site::Handle(Exchange& exchange) {
  using Clock = std::chrono::steady_clock;
  std::string route = kOtherRoute;
  Clock::time_point deadline = Clock::time_point::max();
  try {
    Call call = Admit(exchange);
    if (const auto timeout = TimeoutOf(exchange)) deadline = Clock::now() + *timeout;
    call.given_up = [&] { return Clock::now() >= deadline || exchange.HasLeft(); };
    if (const std::string_view work = exchange.Header("Accrete-Work"); !work.empty())
      call.progress = board_.Post({call.caller.name, std::string(work)});
    Route(exchange, call, route);
    if (metrics_ != nullptr) metrics_->CountHttp(route, 200, "ok");
  } catch (...) {
    const HttpRefusal refusal = CurrentRefusal();
    const bool late = refusal.status == 499 && Clock::now() >= deadline;
    Refuse(exchange, late ? HttpRefusal(504, "deadline_exceeded", "the deadline passed") : refusal,
           route);
  }
}

Call Site::Admit(const Exchange& exchange) const {
  if (unguarded_on_loopback_) RequireLoopbackHost(exchange);
  // A browser never adds a bearer token by itself.
  if (!desk_.access().restricted() || !BearerIn(exchange.Header("Authorization")))
    RequireOwnOrigin(exchange);
  Call call{.token = TokenIn(exchange), .certificate_names = exchange.certificate_names()};
  try {
    call.caller = desk_.access().Identify(call.token, call.certificate_names);
  } catch (const Unauthenticated&) {
    throw Unauthenticated(
        "the caller is not known; give a listed token as Bearer, or as the password of Basic with "
        "any user name, or a listed client certificate");
  }
  return call;
}

void Site::Route(Exchange& exchange, const Call& call, std::string& route) {
  const Address address(exchange.target());
  if (const std::optional<std::string> method = MethodAt(address.path)) {
    route = address.path;
    RequireMethod(exchange, "POST");
    std::optional<Place> room;
    if (MayBeLarge(exchange)) room.emplace(large_);
    const ConnectAnswer answer = AnswerConnect(desk_, call, *method, exchange);
    return exchange.Send(HeadOf(answer.content_type), answer.body);
  }
  RequireMethod(exchange, "GET");
  if (address.path.starts_with(kCommands)) return RunCommand(exchange, call, address, route);
  if (address.path == "/caller") {
    SendMessage(exchange, RightsOf(call.caller, address.Parameter("book"), desk_.read_only()));
  } else if (address.path == "/progress") {
    SendMessage(exchange, board_.Find({call.caller.name, address.Parameter("work")}));
  } else {
    SendFile(exchange, address.path);
  }
  route = "explorer";
}

void Site::RunCommand(Exchange& exchange, const Call& call, const Address& address,
                      std::string& route) {
  const std::map<std::string, std::string> types = {{"csv", "text/csv; charset=utf-8"},
                                                    {"json", "application/json"},
                                                    {"jsonl", "application/x-ndjson"}};
  const auto type = types.find(address.Parameter("format"));
  const std::string name = address.path.substr(kCommands.size());
  HttpHead head = HeadOf(type != types.end() ? type->second : "text/plain; charset=utf-8");
  // It is sent only if the name is a command's.
  if (address.Parameter("format") == "csv")
    head.headers.emplace_back("Content-Disposition",
                              fmt::format("attachment; filename=\"{}.csv\"", name));
  PrintedAnswer answer(exchange, std::move(head));
  route = "/api";
  const auto open = [&] {
    route = address.path;
    return desk_.Open(call);
  };
  answer.Finish(commands_({name, address.parameters, open, answer.out(), answer.err()}));
}

void Site::Refuse(Exchange& exchange, const HttpRefusal& refusal, const std::string& route) {
  if (metrics_ != nullptr) metrics_->CountHttp(route, refusal.status, refusal.code);
  // A browser's first request never has a password.
  const bool asked_for_password = refusal.status == 401 && exchange.Header("Authorization").empty();
  if ((refusal.status == 401 || refusal.status == 403) && !asked_for_password)
    LogLine(Level::kWarning, "call denied",
            {{"method", route}, {"peer", exchange.peer()}, {"reason", Printable(refusal.what())}});
  if (exchange.answered()) return;
  HttpHead head = HeadOf("application/json", refusal.status);
  head.headers.insert(head.headers.end(), refusal.headers.begin(), refusal.headers.end());
  if (refusal.status == 401)
    head.headers.emplace_back(
        "WWW-Authenticate",
        R"(Basic realm="Accrete: give your token as the password", charset="UTF-8")");
  if (refusal.status == 429 || refusal.status == 503) head.headers.emplace_back("Retry-After", "1");
  std::vector<std::string> lines = absl::StrSplit(refusal.what(), '\n');
  for (std::string& line : lines) line = Printable(line);
  v1::HttpError error;
  error.set_code(refusal.code);
  error.set_message(absl::StrJoin(lines, "\n"));
  exchange.Send(head, ToJson(error) + "\n");
}

}  // namespace accrete
