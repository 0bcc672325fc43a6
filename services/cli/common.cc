#include "services/cli/common.h"

#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

#include <charconv>
#include <cstdlib>

#include "services/events/json.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

std::string TokenOf(const Arguments& arguments) {
  const char* from_environment = std::getenv("ACCRETE_TOKEN");
  if (arguments.token_file.empty()) return from_environment != nullptr ? from_environment : "";
  return ReadSecret(arguments.token_file);
}

}  // namespace

bool UsesServer(const Arguments& arguments) {
  if (arguments.store.empty() == arguments.server.empty()) {
    throw BadInput("give either --store DIR or --server HOST:PORT");
  }
  return !arguments.server.empty();
}

std::unique_ptr<Client> ConnectTo(const Arguments& arguments) {
  return Connect({.server = arguments.server,
                  .token = TokenOf(arguments),
                  .tls = arguments.tls,
                  .tls_authority = arguments.tls_ca,
                  .tls_certificate = arguments.tls_cert,
                  .tls_key = arguments.tls_key,
                  .timeout = std::chrono::seconds(arguments.timeout_seconds)});
}

std::unique_ptr<Backend> Open(const Arguments& arguments) {
  if (UsesServer(arguments)) return ConnectTo(arguments);
  return OpenLocal(arguments.store);
}

KafkaSettings KafkaOf(const Arguments& arguments) {
  return {arguments.kafka_brokers, arguments.kafka_config, arguments.kafka_options};
}

Encoding EncodingOf(const Arguments& arguments) {
  if (arguments.encoding == "json") return Encoding::kJson;
  if (arguments.encoding == "protobuf") return Encoding::kProtobuf;
  throw BadInput("the encoding " + arguments.encoding + " is unknown; use protobuf or json");
}

v1::Knowledge KnowledgeOf(const std::string& book, const std::string& when) {
  v1::Knowledge knowledge;
  knowledge.set_book(book);
  uint64_t commit = 0;
  const char* end = when.data() + when.size();
  if (std::from_chars(when.data(), end, commit) == std::from_chars_result{end, {}}) {
    knowledge.set_commit(commit);
  } else if (!when.empty()) {
    knowledge.set_time(when);
  }
  return knowledge;
}

v1::Filter FilterFrom(const Arguments& arguments) {
  v1::Filter filter;
  filter.set_account(arguments.account);
  filter.set_group(arguments.group);
  filter.set_portfolio(arguments.portfolio);
  filter.set_lot(arguments.lot);
  filter.set_pool(arguments.pool);
  filter.set_step(arguments.step);
  return filter;
}

std::string SenderOf(const Arguments& arguments) {
  if (!arguments.sender.empty()) return arguments.sender;
  const passwd* user = getpwuid(geteuid());
  return user != nullptr ? user->pw_name : fmt::format("uid {}", geteuid());
}

bool PrintedJson(const Invocation& call, const google::protobuf::Message& response) {
  if (call.arguments.format != Format::kJson) return false;
  call.out << ToJson(response, JsonStyle::kDocument);
  return true;
}

void PrintBasis(const Invocation& call, const v1::Basis& basis) {
  const Arguments& arguments = call.arguments;
  if (arguments.format != Format::kTable) return;
  call.out << fmt::format("Book {}, commit {}", basis.book(), basis.commit());
  if (!arguments.from.empty()) call.out << ", from " << arguments.from;
  if (!arguments.as_of.empty()) call.out << ", as of " << arguments.as_of;
  if (!basis.currency().empty()) call.out << ", in " << basis.currency();
  call.out << (arguments.provisional ? ", provisional\n\n" : "\n\n");
}

void PrintNotes(const Invocation& call,
                const google::protobuf::RepeatedPtrField<std::string>& notes) {
  const bool table = call.arguments.format == Format::kTable;
  if (table && !notes.empty()) call.out << '\n';
  for (const std::string& note : notes) (table ? call.out : call.err) << "Note: " << note << '\n';
}

std::string Counted(uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

ProgressLine::~ProgressLine() {
  if (shown_) call_.err << kClearLine << std::flush;
}

Progress ProgressLine::callback() {
  return [this](std::string_view task, uint64_t done, uint64_t total) {
    const auto now = std::chrono::steady_clock::now();
    if (!call_.interactive || now - last_ < std::chrono::milliseconds(200)) return;
    last_ = now;
    shown_ = true;
    call_.err << kClearLine << task << ": " << done;
    if (total > 0) call_.err << fmt::format(" of {} ({}%)", total, done * 100 / total);
    call_.err << std::flush;
  };
}

}  // namespace accrete
