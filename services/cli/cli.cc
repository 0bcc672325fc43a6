#include "services/cli/cli.h"

#include <algorithm>

#include "ledger/base/parallel.h"
#include "services/cli/commands/commands.h"
#include "services/cli/configuration.h"
#include "services/cli/options.h"

namespace accrete {
namespace {

using Command = Exit (*)(const Invocation&);

class Parser {
 public:
  Parser() : app_("An event-sourced IFRS 17 ledger for insurers.", "accrete") {
    app_.set_version_flag("--version", "accrete " ACCRETE_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Exit status: 0 done; 1 failed; 2 bad input, nothing stored; 3 stored, some pending.");
    DeclareWriting();
    DeclareReading();
    DeclareDocuments();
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
        .Example("--store books events.jsonl")
        .Example("--store books --kind premium_received --column \"Sum paid=amount\" march.xlsx")
        .Files().StoreOrServer().Sender().Formats().Threads()
        .Flag("--dry-run", a_.dry_run, "Show what would be booked, and store nothing");
    Add("template", commands::Template, "A sample table to fill in, or the list of kinds")
        .Example("estimates_updated --wide --to estimates.xlsx")
        .Value("KIND", a_.tables.kind, "KIND", "As in premium_received")
        .Flag("--wide", a_.wide, "A column for each month or term, and not a row")
        .Narrowing("--to", a_.destination, "FILE", "A .csv or .xlsx file (default: standard output)");
    Add("generate", commands::Generate, "Write a made-up book of any size, a file for each step")
        .Example("--groups 600 --lots 3000 --events 100000 --to made-up")
        .Narrowing("--to", a_.destination, "DIR", "A new directory").Required()
        .Value("--groups", a_.plan.groups, "N", "Of contracts").Within(1, 1'000'000)
        .Value("--lots", a_.plan.lots, "N", "Of bonds").Within(0, 10'000'000)
        .Value("--events", a_.plan.events, "N", "Premiums, benefits and expenses").Within(0, 10'000'000'000)
        .Value("--months", a_.plan.months, "N", "Of activity, each with its close").Within(1, 600)
        .Value("--horizon", a_.plan.horizon, "N", "Months of estimates").Within(1, 1200)
        .Value("--seed", a_.plan.seed, "N", "The same seed gives the same bytes")
        .Narrowing("--book", a_.plan.book, "NAME", "The book's name")
        .Flag("--protobuf", a_.plan.protobuf, "Write .pb files, and not JSON Lines");
    Add("publish", commands::Publish, "Send events to a Kafka topic, keyed by book")
        .Example("--kafka-brokers 127.0.0.1:9092 --topic accrete.events events.jsonl")
        .Files().Kafka()
        .Narrowing("--topic,--kafka-topic", a_.topic, "NAME", "The topic").Required()
        .Value("--encoding", a_.encoding, "protobuf|json", "Of the messages");
    Add("serve", commands::Serve, "Run as a service, on gRPC and Kafka")
        .Example("--store books --listen 127.0.0.1:7017")
        .Example("--config /etc/accrete/accrete.conf")
        .Narrowing("--config", a_.config, "FILE", "Any of these options, as NAME = VALUE a line")
        .Store().Threads()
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
        .Flag("--kafka-skip-expired", a_.skip_expired, "Accept the loss of messages that expired")
        .Narrowing("--cluster", a_.cluster.name, "NAME", "Share the books with the nodes of this name")
        .Narrowing("--kafka-commits-topic", a_.cluster.commits_topic, "NAME", "Where a cluster keeps its commits")
        .Narrowing("--advertise", a_.cluster.advertise, "HOST:PORT", "Where other nodes reach this one")
        .Narrowing("--cluster-tls-ca", a_.cluster_ca, "FILE", "The authority of their certificates")
        .Narrowing("--cluster-secret-file", a_.cluster_secret, "FILE", "Needed with --tls-client-ca");
  }

  void DeclareReading() {
    heading_ = "Figures out";
    Add("status", commands::Status, "Each book's latest commit, hash and pending events")
        .Example("--store books").Query();
    Add("balances", commands::Balances, "The trial balance, or with --from the movements")
        .Example("--store books --as-of 2021-12-31 --by portfolio")
        .Query().AsOf().From().ByAnything().Provisional()
        .Values("--by", a_.by, "LIST", "Split by group, portfolio, lot, pool or step")
        .CommaSeparated();
    Add("consolidate", commands::Consolidate, "One trial balance of several books, in one currency")
        .Example("--store books --currency EUR --as-of 2021-12-31 --rate USD=0.88")
        .StoreOrServer().Formats().AsOf().Required()
        .Narrowing("--currency", a_.currency, "CODE", "To present it in").Required()
        .Values("--books", a_.books, "LIST", "Each BOOK or BOOK=COMMIT (default: all)").CommaSeparated()
        .Values("--rate", a_.rates, "CODE[@DATE]=RATE", "What one unit of a currency is worth")
        .Narrowing("--rates-from", a_.rates_from, "BOOK[=COMMIT]", "The book that has the other rates");
    Add("groups", commands::Groups, "Each group as last measured")
        .Example("--store books --as-of 2021-12-31 --format csv")
        .Query().AsOf().ByGroup().Provisional();
    Add("report", commands::Report, "Profit or loss, OCI and the balance sheet")
        .Example("--store books --as-of 2021-12-31 --period quarter")
        .Query().AsOf().From().Period().BySubject().Provisional();
    Add("disclosures", commands::Disclosures, "The notes of IFRS 17, for one period")
        .Example("--store books --from 2021-01-01 --as-of 2021-12-31")
        .Query().AsOf().From().ByGroup()
        .Values("--only", a_.only, "LIST", "Only these, as in by_component,revenue").CommaSeparated();
    Add("compare", commands::Compare, "The report under several finance methods, side by side")
        .Example("--store books --methods POSTED,LEVEL_YIELD+blend_with_current")
        .Query().AsOf().From().Period().ByGroup()
        .Values("--methods,--method", a_.methods, "LIST", "Two or more; POSTED is the book as it is")
        .CommaSeparated().Required();
    Add("journal", commands::Journal, "The entries, in the order in which they were written")
        .Example("--store books --from 2021-01-01 --format beancount")
        .Query({{"hledger", Format::kHledger}, {"beancount", Format::kBeancount}})
        .AsOf().From().ByAnything();
  }

  void DeclareDocuments() {
    heading_ = "Documents and the general ledger";
    Add("close-report", commands::CloseReport, "One HTML file with the figures, charts and detail")
        .Example("--store books --as-of 2021-12-31 --to close.html")
        .StoreOrServer().Book().KnownAt().AsOf().Period().ByGroup()
        .Values("--methods", a_.methods, "LIST", "To set beside what is posted, or none").CommaSeparated()
        .Narrowing("--to", a_.destination, "FILE", "The page").Required();
    Add("workbook", commands::Workbook, "The statements, disclosures and groups as xlsx")
        .Example("--store books --as-of 2021-12-31 --to close.xlsx")
        .StoreOrServer().Book().KnownAt().AsOf().From().Period().ByGroup()
        .Narrowing("--to", a_.destination, "FILE", "The workbook").Required();
    Add("export", commands::Export, "What some commits posted, as journals for the general ledger")
        .Example("--store books --mapping examples/chart.csv --since 0 --known-at 1 --layout dynamics")
        .StoreOrServer().Book().KnownAt().Mapping()
        .Narrowing("--since", a_.since, "COMMIT", "The last commit that was sent, or 0").Required()
        .Value("--layout", a_.layout, "csv|oracle|dynamics|netsuite|json", "Of the file")
        .Flag("--monthly", a_.monthly, "A journal for each month, and not for each day")
        .Flag("--with-old-balances", a_.with_old_balances, "Also those brought in at the transition")
        .Value("--gl-ledger", a_.gl_ledger, "ID|NAME", "Oracle's ledger")
        .Value("--gl-source", a_.gl_source, "NAME", "Oracle's journal source (default: Accrete)")
        .Value("--gl-category", a_.gl_category, "NAME", "Oracle's journal category (default: Insurance)")
        .Value("--gl-journal", a_.gl_journal, "NAME", "Dynamics 365's journal name (default: GenJrn)")
        .Value("--gl-date-format", a_.gl_date_format, "FORMAT", "As in DD/MM/YYYY")
        .Narrowing("--to", a_.destination, "FILE", "The file (default: standard output)");
    Add("reconcile", commands::Reconcile, "Compare the general ledger's trial balance with ours")
        .Example("--store books --mapping examples/chart.csv --as-of 2021-12-31 trial-balance.xlsx")
        .Value("FILE", a_.trial_balance, "FILE", "Its trial balance, as CSV or xlsx").Required()
        .Query().Mapping().AsOf().Required().Tables()
        .Narrowing("--year-start", a_.year_start, "DATE", "It holds earlier profit as retained earnings");
  }

  void DeclareAudit() {
    heading_ = "Audit";
    Add("explain", commands::Explain, "The working behind an entry, or the entries behind a balance")
        .Example("--store books 1.4")
        .Example("--store books --account liability:lrc:csm")
        .Value("ENTRY,--entry", a_.entry, "ID", "An entry's id, such as 3.17")
        .Query().AsOf().From().ByAnything();
    Add("diff", commands::Diff, "What changed between two states of knowledge, and why")
        .Example("--store books --since 1 --as-of 2021-12-31")
        .Narrowing("--since", a_.since, "COMMIT|TIME", "The earlier state").Required()
        .Query().AsOf().ByAnything();
    Add("pending", commands::Pending, "The events that cannot apply yet, with the reasons")
        .Example("--store books")
        .Query().AsOf();
    Add("feeds", commands::Feeds, "Each source's control totals beside what has arrived")
        .Example("--store books").Query();
    Add("commits", commands::Commits, "Who committed what, and when")
        .Example("--store books").Query();
    Add("events", commands::Events, "The events as they were received")
        .Example("--store books --format jsonl")
        .Query({{"jsonl", Format::kJsonLines}}).AsOf().From()
        .Narrowing("--id", a_.id, "ID", "Only this event, of --source")
        .Narrowing("--source", a_.source, "NAME", "Only this source");
    Add("verify", commands::Verify, "Check the hash chain, the journal and the projections")
        .Example("--store books")
        .Store().Required().Book().Formats().Threads()
        .Values("--head", a_.kept_hashes, "HASH", "A hash that you kept; some commit must have it");
  }

  void DeclareUpkeep() {
    heading_ = "Upkeep";
    Add("replay", commands::Replay, "Build a new store from the log, up to any commit")
        .Example("--store books --known-at 1 --to books-then")
        .Store().Required().Book().KnownAt().Formats()
        .Narrowing("--to", a_.destination, "DIR", "The new store").Required();
    Add("backup", commands::Backup, "Make an independent copy, and verify it")
        .Example("--store books --to books-copy")
        .Store().Required().Formats()
        .Narrowing("--to", a_.destination, "DIR", "The copy").Required();
    Add("restore", commands::Restore, "Make a store from a backup, and verify it")
        .Example("--from books-copy --store books-restored")
        .Store().Required().Formats()
        .Narrowing("--from", a_.backup, "DIR", "The backup").Required();
    Add("rebuild", commands::Rebuild, "Build the caches and projections again from the log")
        .Example("--store books")
        .Store().Required().Book();
    Add("upgrade", commands::Upgrade, "Show, and then post, what new rules book differently")
        .Example("--store books")
        .Store().Required().Book().Sender()
        .Flag("--apply", a_.apply, "Post it, as a commit of its own");
  }
  // clang-format on

  CLI::App app_;
  Arguments a_;
  std::string heading_;
  Command chosen_ = nullptr;
};

// CLI11 would only say that a word was not expected, or that a required option is missing.
void RefuseMistypedNames(const CLI::App& app, const std::vector<std::string>& words) {
  if (words.empty() || words[0].starts_with('-')) return;
  std::vector<std::string> names;
  const CLI::App* command = nullptr;
  for (const CLI::App* candidate : app.get_subcommands({})) {
    if (names.emplace_back(candidate->get_name()) == words[0]) command = candidate;
  }
  if (command == nullptr) {
    throw BadInput(words[0] + " is not a command" + DidYouMean(words[0], names) +
                   "; `accrete --help` lists them");
  }
  names.clear();
  for (const CLI::Option* option : command->get_options({})) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const std::string& word : words) {
    const std::string name = word.substr(0, word.find('='));
    if (!name.starts_with("--") || name == "--" || std::ranges::count(names, name) > 0) continue;
    throw BadInput(name + " is not an option of " + words[0] + DidYouMean(name, names) +
                   "; `accrete " + words[0] + " --help` lists them");
  }
}

Exit Run(const std::vector<std::string>& words, std::ostream& out, std::ostream& err,
         bool interactive) {
  Parser parser;
  try {
    parser.app().parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) RefuseMistypedNames(parser.app(), words);
    return parser.app().exit(error, out, err) == 0 ? Exit::kDone : Exit::kBadInput;
  }
  if (parser.command() == nullptr) {
    err << parser.app().help();
    return Exit::kBadInput;
  }
  if (parser.command() == commands::Serve) Configure(*parser.app().get_subcommand("serve"));
  const ThreadLimit limit(parser.arguments().threads);
  const Exit exit = parser.command()({parser.arguments(), out, err, interactive});
  if (!out.flush()) throw Failure("cannot write the output");
  return exit;
}

}  // namespace

int RunCli(const std::vector<std::string>& words, std::ostream& out, std::ostream& err,
           bool interactive) {
  try {
    return static_cast<int>(Run(words, out, err, interactive));
  } catch (const BadInput& bad) {
    err << "accrete: " << bad.what() << '\n';
    return static_cast<int>(Exit::kBadInput);
  } catch (const std::exception& failure) {
    err << "accrete: " << failure.what() << '\n';
    return static_cast<int>(Exit::kFailed);
  }
}

}  // namespace accrete
