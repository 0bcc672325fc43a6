// The command line, parsed. Each command uses the part that it declares in cli.cc.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "services/cli/generator/made_up_book.h"
#include "services/cli/sheet.h"
#include "services/ingest/tables/table_options.h"
#include "services/server/cluster/options.h"

namespace accrete {

struct Arguments {
  // Where the ledger is.
  std::string store;
  std::string server;
  std::string token_file;
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  int timeout_seconds = 300;

  // What to ask it.
  Format format = Format::kTable;
  std::string book;
  std::string known_at;
  std::string since;
  std::string as_of;
  std::string from;
  std::string account;
  std::string group;
  std::string portfolio;
  std::string lot;
  std::string pool;
  std::string step;
  std::vector<std::string> by;
  std::string period;
  std::vector<std::string> methods;
  std::vector<std::string> only;
  bool provisional = false;
  std::string entry;
  std::string id;
  std::string source;
  std::vector<std::string> books;
  std::string currency;
  std::vector<std::string> rates;
  std::string rates_from;

  // What to send it.
  std::vector<std::string> files;
  std::string sender;
  bool dry_run = false;
  TableOptions tables;
  bool wide = false;
  BookPlan plan;
  // Zero: one for each core.
  size_t threads = 0;

  // Its general ledger.
  std::string mapping;
  std::string layout = "csv";
  std::string gl_ledger;
  std::string gl_source;
  std::string gl_category;
  std::string gl_journal;
  std::string gl_date_format;
  bool monthly = false;
  bool with_old_balances = false;
  std::string trial_balance;
  std::string year_start;

  // Its upkeep.
  std::vector<std::string> kept_hashes;
  std::string destination;
  std::string backup;
  bool apply = false;

  // Its service.
  std::string listen = "127.0.0.1:7017";
  std::string access;
  bool insecure = false;
  std::string metrics;
  bool metrics_public = false;
  std::string kafka_brokers;
  std::string kafka_config;
  std::vector<std::string> kafka_options;
  std::vector<std::string> kafka_topics;
  std::string topic;
  std::string dead_letter_topic = "accrete.dead-letters";
  std::string entries_topic = "accrete.entries";
  std::string encoding = "protobuf";
  bool skip_expired = false;
  std::string config;
  ClusterOptions cluster;
  std::string cluster_ca;
  std::string cluster_secret;
};

enum class Exit { kDone = 0, kFailed = 1, kBadInput = 2, kPending = 3 };

struct Invocation {
  const Arguments& arguments;
  std::ostream& out;
  std::ostream& err;
  // Whether `err` is a terminal, on which long runs show their progress.
  bool interactive = false;
};

}  // namespace accrete
