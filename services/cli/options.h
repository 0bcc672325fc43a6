// The options that commands share, on top of CLI11.
#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <string>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/cli/arguments.h"

namespace accrete {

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
  Options& Within(int64_t least, int64_t most) {
    last_->check(CLI::Range(least, most).description(""));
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

  Options& Example(const std::string& words) {
    const std::string before = command_.get_footer();
    command_.footer((before.starts_with("Example") ? before : "Example:") + "\n  accrete " +
                    command_.get_name() + " " + words);
    return *this;
  }

  Options& Store() { return Narrowing("--store", a_.store, "DIR", "The store's directory"); }
  Options& Book() { return Narrowing("--book", a_.book, "NAME", "The book, if there are several"); }
  Options& Files() {
    command_.add_option("FILE", a_.files, "JSON Lines, .pb, CSV, TSV or xlsx; - is standard input")
        ->required();
    Narrowing("--book", a_.book, "NAME", "The book of events that name none");
    Narrowing("--kind", a_.tables.kind, "KIND",
              "Of a table's events, unless the file's name says it")
        .Table();
    Values("--set", a_.tables.constants, "FIELD=VALUE",
           "A value for every row, as in id={group}-{date}")
        .Table();
    Value("--date-order", a_.tables.date_order, "dmy|mdy", "Of dates such as 03/04/2021").Table();
    Value("--month-day", a_.tables.month_day, "last|first",
          "The day that a month stands for (default: last)")
        .Table();
    Value("--terms", a_.tables.terms, "years|months", "Of a curve whose headings are plain numbers")
        .Table();
    return Tables();
  }
  Options& Tables() {
    Values("--column", a_.tables.columns, "HEADING=FIELD", "Reads a column as this field").Table();
    Values("--ignore-column", a_.tables.ignored, "HEADING", "Leaves a column out").Table();
    Value("--decimal-mark", a_.tables.decimal_mark, "point|comma", "Of numbers such as 1,234")
        .Table();
    Value("--sheet", a_.tables.sheet, "NAME", "Of a workbook with several").Table();
    Value("--charset", a_.tables.charset, "NAME",
          "Of text that is not Unicode (default: windows-1252)")
        .Table();
    return *this;
  }
  Options& Mapping() {
    return Narrowing("--mapping", a_.mapping, "FILE",
                     "From Accrete's accounts to the company's chart")
        .Required();
  }
  Options& Sender() {
    return Narrowing("--sender", a_.sender, "NAME",
                     "Recorded on the commit (default: your user name)");
  }
  Options& Threads() {
    return Value("--threads", a_.threads, "N", "The most to calculate on; 0 is one a core")
        .Within(0, 4096);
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
      std::vector<std::string> known;
      known.reserve(formats.size());
      for (const auto& item : formats) known.push_back(item.first);
      if (!formats.contains(name))
        throw BadInput("--format " + name + " is unknown" + DidYouMean(name, known) + "; use " +
                       names);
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
    return Within(1, 86'400);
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
  void Table() { last_->group("Tables"); }

  CLI::App& command_;
  Arguments& a_;
  CLI::Option* last_ = nullptr;
};

}  // namespace accrete
