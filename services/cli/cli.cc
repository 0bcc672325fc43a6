#include "services/cli/cli.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>

#include "ledger/error.h"
#include "services/cli/commands.h"

namespace accrete {
namespace {

using Command = Exit (*)(const Invocation&);

// Declares the options of one command.
class Options {
 public:
  Options(CLI::App& command, Arguments& arguments) : command_(command), a_(arguments) {}

  template <typename T>
  Options& Value(const std::string& name, T& value, const std::string& type,
                 const std::string& help) {
    last_ = command_.add_option(name, value, help)->type_name(type)->capture_default_str();
    return *this;
  }
  // It may be given many times, with one value each.
  Options& Values(const std::string& name, std::vector<std::string>& values,
                  const std::string& type, const std::string& help) {
    last_ = command_.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
    return *this;
  }
  Options& Flag(const std::string& name, bool& value, const std::string& help) {
    last_ = command_.add_flag(name, value, help);
    return *this;
  }
  Options& Required() {
    last_->required();
    return *this;
  }
  Options& CommaSeparated() {
    last_->delimiter(',');
    return *this;
  }
  // An empty value would silently mean "everything", as when a shell variable is not set.
  Options& Narrowing(const std::string& name, std::string& value, const std::string& type,
                     const std::string& help) {
    Value(name, value, type, help);
    last_->check(
        [](const std::string& text) { return text.empty() ? "it is empty; give a value" : ""; });
    return *this;
  }

  Options& Store() { return Narrowing("--store", a_.store, "DIR", "The store's directory"); }
  Options& Book() { return Narrowing("--book", a_.book, "NAME", "The book, if there are several"); }
  Options& Files() {
    command_.add_option("FILE", a_.files, "JSON Lines files of events; - is standard input")
        ->required();
    return *this;
  }
  Options& Sender() {
    return Narrowing("--sender", a_.sender, "NAME",
                     "Recorded on the commit (default: your user name)");
  }
  Options& KnownAt() {
    return Narrowing("--known-at", a_.known_at, "COMMIT|TIME",
                     "As known after this commit, or at this time with its offset (default: now)");
  }
  Options& AsOf() {
    return Narrowing("--as-of", a_.as_of, "DATE", "The last accounting date included");
  }
  Options& From() {
    return Narrowing("--from", a_.from, "DATE", "The first accounting date included");
  }
  Options& Provisional() {
    return Flag("--provisional", a_.provisional, "As if closed on --as-of; nothing is posted");
  }
  Options& Period() {
    return Value("--period", a_.period, "close|month|quarter|year", "The length of each column");
  }

  Options& Formats(std::map<std::string, Format> formats = {}) {
    std::string names = "table|csv|json";
    for (const auto& [name, format] : formats) names += "|" + name;
    formats.insert({{"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}});
    const auto choose = [formats, names, &format = a_.format](const std::string& name) {
      if (!formats.contains(name)) throw BadInput("--format " + name + " is unknown; use " + names);
      format = formats.at(name);
    };
    command_.add_option_function<std::string>("--format", choose, "How to print it")
        ->type_name(names);
    return *this;
  }

  Options& StoreOrServer() {
    Store();
    Narrowing("--server", a_.server, "HOST:PORT", "A server, in place of --store").Connection();
    Value("--token-file", a_.token_file, "FILE", "A bearer token (default: $ACCRETE_TOKEN)")
        .Connection();
    Flag("--tls", a_.tls, "Use TLS, with the system's authorities").Connection();
    Value("--tls-ca", a_.tls_ca, "FILE", "Use TLS, with this authority").Connection();
    Value("--tls-cert", a_.tls_cert, "FILE", "A client certificate").Connection();
    Value("--tls-key", a_.tls_key, "FILE", "Its private key").Connection();
    Value("--timeout", a_.timeout_seconds, "SECONDS", "The deadline of each call").Connection();
    last_->check(CLI::Range(1, 86'400).description(""));
    return *this;
  }
  Options& Query(std::map<std::string, Format> formats = {}) {
    return StoreOrServer().Book().KnownAt().Formats(std::move(formats));
  }
  Options& ByGroup() {
    return Narrowing("--group", a_.group, "NAME", "Only this group")
        .Narrowing("--portfolio", a_.portfolio, "NAME", "Only this portfolio")
        .Narrowing("--pool", a_.pool, "NAME", "Only this pool, with its lots and groups");
  }
  Options& BySubject() { return ByGroup().Narrowing("--lot", a_.lot, "NAME", "Only this lot"); }
  Options& ByAnything() {
    return BySubject()
        .Narrowing("--account", a_.account, "PATH", "Only this account and those below it")
        .Narrowing("--step", a_.step, "NAME", "Only entries of this step");
  }
  Options& Kafka() {
    return Value("--kafka-brokers", a_.kafka_brokers, "LIST", "HOST:PORT of Kafka brokers")
        .Value("--kafka-config", a_.kafka_config, "FILE", "librdkafka settings, NAME=VALUE a line")
        .Values("--kafka-option", a_.kafka_options, "NAME=VALUE", "One librdkafka setting");
  }

 private:
  void Connection() { last_->group("Connection"); }

  CLI::App& command_;
  Arguments& a_;
  CLI::Option* last_ = nullptr;
};

class Parser {
 public:
  Parser() : app_("An event-sourced IFRS 17 ledger for insurers.", "accrete") {
    app_.set_version_flag("--version", "accrete " ACCRETE_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Exit status: 0 done; 1 failed; 2 bad input, nothing stored; 3 stored, some pending.");
    DeclareWriting();
    DeclareReading();
    DeclareAudit();
    DeclareUpkeep();
  }

  CLI::App& app() { return app_; }
  [[nodiscard]] const Arguments& arguments() const { return a_; }
  // Null if none was named.
  [[nodiscard]] Command command() const { return chosen_; }

 private:
  Options Add(const std::string& name, Command run, const std::string& help) {
    CLI::App* command = app_.add_subcommand(name, help)->group(heading_);
    command->callback([this, run] { chosen_ = run; });
    return {*command, a_};
  }

  // clang-format off
  void DeclareWriting() {
    heading_ = "Events in";
    Add("ingest", commands::Ingest, "Store events, and post what they cause")
        .Files().StoreOrServer().Sender().Formats()
        .Flag("--dry-run", a_.dry_run, "Show what would be booked, and store nothing");
    Add("publish", commands::Publish, "Send events to a Kafka topic, keyed by book")
        .Files().Kafka()
        .Narrowing("--topic,--kafka-topic", a_.topic, "NAME", "The topic").Required()
        .Value("--encoding", a_.encoding, "protobuf|json", "Of the messages");
    Add("serve", commands::Serve, "Run as a service, on gRPC and Kafka")
        .Store().Required()
        .Value("--listen", a_.listen, "HOST:PORT", "For gRPC; port 0 takes a free one")
        .Value("--tls-cert", a_.tls_cert, "FILE", "The server's certificate chain")
        .Value("--tls-key", a_.tls_key, "FILE", "Its private key")
        .Narrowing("--tls-client-ca", a_.tls_ca, "FILE", "The authority of client certificates")
        .Narrowing("--access", a_.access, "FILE", "The callers and their rights, in JSON")
        .Flag("--insecure", a_.insecure, "Listen beyond loopback without TLS and authentication")
        .Value("--metrics", a_.metrics, "IP:PORT", "Serve Prometheus metrics here")
        .Flag("--metrics-public", a_.metrics_public, "Allow that address to be beyond loopback")
        .Kafka()
        .Values("--kafka-topics", a_.kafka_topics, "LIST", "The topics to consume").CommaSeparated()
        .Value("--kafka-dead-letter-topic", a_.dead_letter_topic, "NAME", "For refused messages")
        .Value("--kafka-entries-topic", a_.entries_topic, "NAME", "For posted entries; '' for none")
        .Value("--kafka-entries-encoding", a_.encoding, "protobuf|json", "Of those entries")
        .Flag("--kafka-skip-expired", a_.skip_expired, "Accept the loss of messages that expired");
  }

  void DeclareReading() {
    heading_ = "Figures out";
    Add("status", commands::Status, "Each book's latest commit, hash and pending events").Query();
    Add("balances", commands::Balances, "The trial balance, or with --from the movements")
        .Query().AsOf().From().ByAnything().Provisional()
        .Values("--by", a_.by, "LIST", "Split by group, portfolio, lot, pool or step")
        .CommaSeparated();
    Add("groups", commands::Groups, "Each group as last measured")
        .Query().AsOf().ByGroup().Provisional();
    Add("report", commands::Report, "Profit or loss, OCI and the balance sheet")
        .Query().AsOf().From().Period().BySubject().Provisional();
    Add("disclosures", commands::Disclosures, "The notes of IFRS 17, for one period")
        .Query().AsOf().From().ByGroup()
        .Values("--only", a_.only, "LIST", "Only these, as in by_component,revenue").CommaSeparated();
    Add("compare", commands::Compare, "The report under several finance methods, side by side")
        .Query().AsOf().From().Period().ByGroup()
        .Values("--methods,--method", a_.methods, "LIST", "Two or more, as in BOOK_YIELD,LEVEL_YIELD")
        .CommaSeparated().Required();
    Add("journal", commands::Journal, "The entries, in the order in which they were written")
        .Query({{"hledger", Format::kHledger}}).AsOf().From().ByAnything();
  }

  void DeclareAudit() {
    heading_ = "Audit";
    Add("explain", commands::Explain, "The working behind an entry, or the entries behind a balance")
        .Value("ENTRY,--entry", a_.entry, "ID", "An entry's id, such as 3.17")
        .Query().AsOf().From().ByAnything();
    Add("diff", commands::Diff, "What changed between two states of knowledge, and why")
        .Narrowing("--since", a_.since, "COMMIT|TIME", "The earlier state").Required()
        .Query().AsOf().ByAnything();
    Add("pending", commands::Pending, "The events that cannot apply yet, with the reasons")
        .Query().AsOf();
    Add("feeds", commands::Feeds, "Each source's control totals beside what has arrived").Query();
    Add("commits", commands::Commits, "Who committed what, and when").Query();
    Add("events", commands::Events, "The events as they were received")
        .Query({{"jsonl", Format::kJsonLines}}).AsOf().From()
        .Narrowing("--id", a_.id, "ID", "Only this event, of --source")
        .Narrowing("--source", a_.source, "NAME", "Only this source");
    Add("verify", commands::Verify, "Check the hash chain, the journal and the projections")
        .Store().Required().Book().Formats()
        .Values("--head", a_.kept_hashes, "HASH", "A hash that you kept; some commit must have it");
  }

  void DeclareUpkeep() {
    heading_ = "Upkeep";
    Add("replay", commands::Replay, "Build a new store from the log, up to any commit")
        .Store().Required().Book().KnownAt().Formats()
        .Narrowing("--to", a_.destination, "DIR", "The new store").Required();
    Add("backup", commands::Backup, "Make an independent copy, and verify it")
        .Store().Required().Formats()
        .Narrowing("--to", a_.destination, "DIR", "The copy").Required();
    Add("restore", commands::Restore, "Make a store from a backup, and verify it")
        .Store().Required().Formats()
        .Narrowing("--from", a_.backup, "DIR", "The backup").Required();
    Add("rebuild", commands::Rebuild, "Build the caches and projections again from the log")
        .Store().Required().Book();
    Add("upgrade", commands::Upgrade, "Show, and then post, what new rules book differently")
        .Store().Required().Book().Sender()
        .Flag("--apply", a_.apply, "Post it, as a commit of its own");
  }
  // clang-format on

  CLI::App app_;
  Arguments a_;
  std::string heading_;
  Command chosen_ = nullptr;
};

Exit Run(std::vector<std::string> words, std::ostream& out, std::ostream& err, bool interactive) {
  Parser parser;
  try {
    std::ranges::reverse(words);
    parser.app().parse(std::move(words));
  } catch (const CLI::ParseError& error) {
    return parser.app().exit(error, out, err) == 0 ? Exit::kDone : Exit::kBadInput;
  }
  if (parser.command() == nullptr) {
    err << parser.app().help();
    return Exit::kBadInput;
  }
  const Exit exit = parser.command()({parser.arguments(), out, err, interactive});
  if (!out.flush()) throw Failure("cannot write the output");
  return exit;
}

}  // namespace

int RunCli(std::vector<std::string> words, std::ostream& out, std::ostream& err, bool interactive) {
  try {
    return static_cast<int>(Run(std::move(words), out, err, interactive));
  } catch (const BadInput& bad) {
    err << "accrete: " << bad.what() << '\n';
    return static_cast<int>(Exit::kBadInput);
  } catch (const std::exception& failure) {
    err << "accrete: " << failure.what() << '\n';
    return static_cast<int>(Exit::kFailed);
  }
}

}  // namespace accrete
