// The options that several commands have.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "services/cli/sheet.h"

#include "ledger/base/progress.h"
#include "ledger/log/store.h"

namespace accrete {

class Backend;
class Client;

// Says so if it is not there, where opening it to write would create it.
Store OpenExisting(const std::string& directory, Store::Mode mode);

// Where the ledger is.
struct Connection {
  std::string store;
  std::string server;
  std::string token_file;
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  int timeout_seconds = 300;
  // In place of all that, when a server runs the command for its own caller.
  std::function<std::unique_ptr<Backend>()> given;

  // Throws BadInput unless exactly one of --store and --server is given.
  [[nodiscard]] bool UsesServer() const;
  [[nodiscard]] std::unique_ptr<Client> Connect() const;
  [[nodiscard]] std::unique_ptr<Backend> Open(const Progress& progress = NoProgress) const;
};

// The events that a query is to suppose.
struct SupposedEvents {
  std::vector<std::string> files;
  // For tables.
  std::string kind;
  std::string profile;
  // Serialised. They are read once, before the command runs.
  std::vector<std::string> events;
};

// The shocks of a command line.
struct ShockOptions {
  std::vector<std::string> names;
  // Each is NAME=FILE.
  std::vector<std::string> files;
};

// Which notes to print, and how.
struct NoteOptions {
  std::vector<std::string> only;
  bool comparative = false;
  bool words = false;

  // A program that reads all notes as CSV finds a number in every row, unless it asks for more.
  [[nodiscard]] bool WithWords() const { return words || !only.empty(); }
};

// What to ask it. A command declares the part that it takes, and the rest stays empty.
struct QueryOptions {
  Connection connection;
  Format format = Format::kTable;
  std::string book;
  std::string known_at;
  std::string as_of;
  std::string from;
  std::string period;
  bool provisional = false;
  std::string account;
  std::string group;
  std::string portfolio;
  std::string lot;
  std::string pool;
  std::string step;
  std::string policy;
  std::string cohort;
  // Each is NAME=VALUE.
  std::vector<std::string> labels;
  SupposedEvents with;
};

struct KafkaFlags {
  std::string brokers;
  std::string config;
  std::vector<std::string> options;
};

// `given`, or else the user's name.
std::string SenderOf(const std::string& given);

}  // namespace accrete
