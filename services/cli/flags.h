// Declares the flags of one command. Help lists them in the order of the calls.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "services/cli/options.h"
#include "services/ingest/tables/table_options.h"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own.
class App;
class Option;
}  // namespace CLI

namespace accrete {

struct Console;

// Each flag is bound to a variable, which must outlive the parsing.
class Flags {
 public:
  Flags(CLI::App& program, std::string heading) : program_(program), heading_(std::move(heading)) {}

  // This comes first.
  Flags& Name(const std::string& name, const std::string& summary);
  Flags& Example(const std::string& words);

  // For a string, an int or a uint64_t.
  template <typename T>
  Flags& Value(const std::string& name, T& value, const std::string& type, const std::string& help);
  // It refuses an empty value, which would silently mean "everything", as when a shell variable is
  // not set.
  Flags& Narrowing(const std::string& name, std::string& value, const std::string& type,
                   const std::string& help);
  // It may be given many times, with one value each.
  Flags& Values(const std::string& name, std::vector<std::string>& values, const std::string& type,
                const std::string& help);
  Flags& Switch(const std::string& name, bool& value, const std::string& help);

  // These apply to the last flag.
  Flags& Required();
  Flags& Within(int64_t least, int64_t most);
  Flags& CommaSeparated();

  // The flags that several commands have. They are in shared_flags.cc.
  using OtherFormats = std::map<std::string, Format>;
  Flags& Store(std::string& store);
  Flags& Book(std::string& book);
  Flags& KnownAt(std::string& known_at);
  Flags& AsOf(std::string& as_of);
  Flags& From(std::string& from);
  Flags& Period(std::string& period);
  Flags& Layout(std::string& layout, const std::string& help);
  Flags& NoteChoices(NoteOptions& notes);
  Flags& Comparative(bool& comparative);
  Flags& Provisional(bool& provisional);
  Flags& Mapping(std::string& mapping);
  Flags& Sender(std::string& sender);
  Flags& Signing(std::string& key, std::string& checkpoints);
  Flags& WorkLimit(uint64_t& steps);
  Flags& Threads(size_t& threads);
  Flags& Formats(Format& format, const OtherFormats& others = {});
  Flags& StoreOrServer(Connection& connection);
  Flags& Query(QueryOptions& query, const OtherFormats& others = {});
  Flags& With(const Connection& connection, const std::string& book, SupposedEvents& with);
  Flags& With(QueryOptions& query) { return With(query.connection, query.book, query.with); }
  Flags& Shocks(ShockOptions& shocks, const std::string& help);
  Flags& Labels(std::vector<std::string>& labels);
  Flags& Policy(std::string& policy);
  // For lists of what names a group or a lot.
  Flags& ByName(QueryOptions& query);
  Flags& ByGroup(QueryOptions& query);
  Flags& BySubject(QueryOptions& query);
  Flags& ByAnything(QueryOptions& query);
  Flags& Files(std::vector<std::string>& files, std::string& book, TableOptions& tables);
  Flags& Tables(TableOptions& tables, bool of_events = false);
  Flags& Kafka(KafkaFlags& kafka);

  [[nodiscard]] CLI::App& command() const { return *command_; }
  // Null unless the command takes a store or a server.
  [[nodiscard]] Connection* connection() const { return connection_; }
  // What is to be done between the parsing and the command.
  using Preparation = std::function<void(const Console&)>;
  [[nodiscard]] const std::vector<Preparation>& preparations() const { return preparations_; }

 private:
  Flags& Words(const std::string& name, std::vector<std::string>& values, const std::string& help);
  Flags& Calling(const std::string& name, const std::function<void(const std::string&)>& take,
                 const std::string& type, const std::string& help);
  Flags& OfGroups(QueryOptions& query);
  Flags& Under(const std::string& heading);

  CLI::App& program_;
  std::string heading_;
  CLI::App* command_ = nullptr;
  CLI::Option* last_ = nullptr;
  Connection* connection_ = nullptr;
  std::vector<Preparation> preparations_;
};

}  // namespace accrete
