// The flags that several commands have.
#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/cli/event_input.h"
#include "services/cli/flags.h"

namespace accrete {

Flags& Flags::Store(std::string& store) {
  return Narrowing("--store", store, "DIR", "The store's directory");
}

Flags& Flags::Book(std::string& book) {
  return Narrowing("--book", book, "NAME", "The book, if there are several");
}

Flags& Flags::KnownAt(std::string& known_at) {
  return Narrowing("--known-at", known_at, "COMMIT|TIME",
                   "As known after this commit, or at this time with its offset (default: now)");
}

Flags& Flags::AsOf(std::string& as_of) {
  return Narrowing("--as-of", as_of, "DATE", "The last accounting date included");
}

Flags& Flags::From(std::string& from) {
  return Narrowing("--from", from, "DATE", "The first accounting date included");
}

Flags& Flags::Period(std::string& period) {
  return Value("--period", period, "close|month|quarter|year", "The length of each column");
}

Flags& Flags::Layout(std::string& layout, const std::string& help) {
  return Narrowing("--layout", layout, "default|ifrs18", help);
}

Flags& Flags::NoteChoices(NoteOptions& notes) {
  return Values("--only", notes.only, "LIST", "Only these notes, as in by_component,maturity")
      .CommaSeparated()
      .Comparative(notes.comparative)
      .Switch("--words", notes.words, "In CSV, also the cells that hold words, as --only has them");
}

Flags& Flags::Comparative(bool& comparative) {
  return Switch("--comparative", comparative, "Sets the year before beside each note");
}

Flags& Flags::Provisional(bool& provisional) {
  return Switch("--provisional", provisional, "As if closed on --as-of; nothing is posted");
}

Flags& Flags::Mapping(std::string& mapping) {
  return Narrowing("--mapping", mapping, "FILE", "From Accrete's accounts to the company's chart")
      .Required();
}

Flags& Flags::Sender(std::string& sender) {
  return Narrowing("--sender", sender, "NAME", "Recorded on the commit (default: your user name)");
}

Flags& Flags::Signing(std::string& key, std::string& checkpoints) {
  return Narrowing("--signing-key", key, "FILE", "An Ed25519 private key, to sign each lock")
      .Narrowing("--checkpoints", checkpoints, "DIR", "Where those signed checkpoints go");
}

Flags& Flags::WorkLimit(uint64_t& steps) {
  return Value("--work-limit", steps, "STEPS", "The most work that one commit may take")
      .Within(1, INT64_MAX);
}

Flags& Flags::Threads(size_t& threads) {
  return Value("--threads", threads, "N", "The most to calculate on; 0 is one a core")
      .Within(0, 4096);
}

Flags& Flags::Formats(Format& format, const OtherFormats& others) {
  std::string names = "table|csv|json";
  for (const auto& other : others) names += "|" + other.first;
  OtherFormats formats = others;
  formats.insert({{"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}});
  const auto choose = [formats, names, &format](const std::string& name) {
    std::vector<std::string> known;
    known.reserve(formats.size());
    for (const auto& item : formats) known.push_back(item.first);
    if (!formats.contains(name))
      throw BadInput("--format " + name + " is unknown" + DidYouMean(name, known) + "; use " +
                     names);
    format = formats.at(name);
  };
  return Calling("--format", choose, names, "How to print it");
}

Flags& Flags::StoreOrServer(Connection& connection) {
  connection_ = &connection;
  Store(connection.store);
  Narrowing("--server", connection.server, "HOST:PORT", "A server, in place of --store")
      .Under("Connection");
  Value("--token-file", connection.token_file, "FILE", "A bearer token (default: $ACCRETE_TOKEN)")
      .Under("Connection");
  Switch("--tls", connection.tls, "Use TLS, with the system's authorities").Under("Connection");
  Value("--tls-ca", connection.tls_ca, "FILE", "Use TLS, with this authority").Under("Connection");
  Value("--tls-cert", connection.tls_cert, "FILE", "A client certificate").Under("Connection");
  Value("--tls-key", connection.tls_key, "FILE", "Its private key").Under("Connection");
  Value("--timeout", connection.timeout_seconds, "SECONDS", "The deadline of each call")
      .Under("Connection");
  return Within(1, 86'400);
}

Flags& Flags::Query(QueryOptions& query, const OtherFormats& others) {
  return StoreOrServer(query.connection)
      .Book(query.book)
      .KnownAt(query.known_at)
      .With(query)
      .Formats(query.format, others);
}

Flags& Flags::With(const Connection& connection, const std::string& book, SupposedEvents& with) {
  preparations_.emplace_back([&](const Console& console) {
    if (!with.files.empty())
      with.events = ReadSupposed(console, connection, book, with, with.files);
  });
  Values("--with", with.files, "FILE", "As if these events had been sent; nothing is stored")
      .Under("What if");
  Narrowing("--kind", with.kind, "KIND", "Of a table's events, unless its name says")
      .Under("What if");
  return Narrowing("--profile", with.profile, "FILE|NAME", "The options of such a table")
      .Under("What if");
}

Flags& Flags::Shocks(ShockOptions& shocks, const std::string& help) {
  return Values("--shocks", shocks.names, "LIST", help)
      .CommaSeparated()
      .Values("--shock-file", shocks.files, "NAME=FILE",
              "A shock of your own, as a file of events");
}

Flags& Flags::Labels(std::vector<std::string>& labels) {
  return Values("--label", labels, "NAME=VALUE", "Only the groups and lots with this label");
}

Flags& Flags::Policy(std::string& policy) {
  return Narrowing("--policy", policy, "NAME", "Only this policy");
}

Flags& Flags::OfGroups(QueryOptions& query) {
  return Narrowing("--group", query.group, "NAME", "Only this group")
      .Narrowing("--portfolio", query.portfolio, "NAME", "Only this portfolio")
      .Narrowing("--cohort", query.cohort, "YEAR", "Only the groups that were issued in this year")
      .Labels(query.labels);
}

Flags& Flags::ByName(QueryOptions& query) {
  return OfGroups(query).Narrowing("--lot", query.lot, "NAME", "Only this lot");
}

Flags& Flags::ByGroup(QueryOptions& query) {
  return OfGroups(query).Narrowing("--pool", query.pool, "NAME",
                                   "Only this pool, with its lots and groups");
}

Flags& Flags::BySubject(QueryOptions& query) {
  return ByGroup(query).Narrowing("--lot", query.lot, "NAME", "Only this lot");
}

Flags& Flags::ByAnything(QueryOptions& query) {
  return BySubject(query)
      .Narrowing("--account", query.account, "PATH", "Only this account and those below it")
      .Narrowing("--step", query.step, "NAME", "Only entries of this step");
}

Flags& Flags::Files(std::vector<std::string>& files, std::string& book, TableOptions& tables) {
  Words("FILE", files, "JSON Lines, .pb, CSV, TSV, xlsx or zip; - is standard input").Required();
  Narrowing("--book", book, "NAME", "The book of events that name none");
  Narrowing("--profile", tables.profile, "FILE|NAME",
            "Table options: a file, or eiopa, ecb, us-treasury or bank-of-england")
      .Under("Tables");
  return Tables(tables, true);
}

Flags& Flags::Tables(TableOptions& tables, bool of_events) {
  for (const auto& [flag, member, type, help, of_any_table] : TableFlags()) {
    if (!of_events && !of_any_table) continue;
    const std::string name = "--" + std::string(flag);
    if (const auto* text = std::get_if<std::string TableOptions::*>(&member)) {
      if (*text == &TableOptions::kind) {
        Narrowing(name, tables.kind, std::string(type), std::string(help));
      } else {
        Value(name, tables.**text, std::string(type), std::string(help));
      }
    } else if (const auto* on = std::get_if<bool TableOptions::*>(&member)) {
      Switch(name, tables.**on, std::string(help));
    } else {
      Values(name, tables.*std::get<std::vector<std::string> TableOptions::*>(member),
             std::string(type), std::string(help));
    }
    Under("Tables");
  }
  return *this;
}

Flags& Flags::Kafka(KafkaFlags& kafka) {
  return Value("--kafka-brokers", kafka.brokers, "LIST", "HOST:PORT of Kafka brokers")
      .Value("--kafka-config", kafka.config, "FILE", "librdkafka settings, NAME=VALUE a line")
      .Values("--kafka-option", kafka.options, "NAME=VALUE", "One librdkafka setting");
}

}  // namespace accrete
