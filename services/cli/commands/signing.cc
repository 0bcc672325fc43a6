// checkpoint and extract.
#include <fmt/core.h>

#include <filesystem>

#include "services/cli/checkpoint_files.h"
#include "services/cli/commands/commands.h"
#include "services/cli/documents/audit_extract.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/server/grpc/client.h"
#include "services/support/output_file.h"
#include "services/support/scratch.h"

namespace accrete::commands {
namespace {

constexpr const char* kSigningKeyHelp = "An Ed25519 private key (default: that of the server)";

// Without a key, the server signs.
std::string SignedText(const Console& console, const QueryOptions& query,
                       const std::string& key_file) {
  v1::SignHeadResponse response;
  if (key_file.empty()) {
    if (!query.connection.UsesServer())
      throw HeldBack("a store has no key of its own; give --signing-key FILE");
    response = query.connection.Connect()->SignHead(NewRequest<v1::SignHeadRequest>(query));
  } else {
    const SigningKey key = SigningKeyIn(key_file);
    response = SignHeads(
        query.connection.Open(console.progress)->Ask(NewRequest<v1::GetStatusRequest>(query)), key);
  }
  std::string text;
  for (const v1::Checkpoint& checkpoint : response.checkpoints()) text += checkpoint.text();
  return text;
}

struct CheckpointCommand : Command {
  QueryOptions query;
  std::string signing_key;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("checkpoint", "Sign the head of each book, for an auditor to keep")
        .Example("--store books --signing-key signing.pem --to year-end.checkpoint")
        .StoreOrServer(query.connection)
        .Book(query.book)
        .KnownAt(query.known_at)
        .Narrowing("--signing-key", signing_key, "FILE", kSigningKeyHelp)
        .Narrowing("--to", destination, "FILE", "A new file, in place of standard output");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    if (std::filesystem::is_regular_file(destination) && !std::filesystem::is_empty(destination))
      throw BadInput(destination + " exists, and may be an earlier checkpoint; name a new file");
    const std::string text = SignedText(console, query, signing_key);
    if (destination.empty()) {
      console.out << text;
    } else {
      ReplaceFile(destination, text);
    }
    return Exit::kDone;
  }
};

struct ExtractCommand : Command {
  QueryOptions query;
  std::string signing_key;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("extract", "A period's journal, trial balance and events as CSV, for an auditor")
        .Example(
            "--store books --from 2021-01-01 --as-of 2021-12-31 --signing-key signing.pem --to "
            "audit")
        .StoreOrServer(query.connection)
        .Book(query.book)
        .KnownAt(query.known_at)
        .Narrowing("--from", query.from, "DATE",
                   "The first day (default: that of the financial year)")
        .Narrowing("--as-of", query.as_of, "DATE", "The last day (default: the latest close)")
        .Narrowing("--signing-key", signing_key, "FILE", kSigningKeyHelp)
        .Narrowing("--to", destination, "DIR", "A new directory")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    ScratchDirectory scratch(destination);
    const std::unique_ptr<Backend> backend = query.connection.Open(console.progress);
    auto request = NewRequest<v1::GetReportRequest>(query);
    *request.mutable_periods() = PeriodsOf(query);
    ExtractScope scope(*backend, request);
    QueryOptions pinned = query;
    pinned.book = scope.basis.book();
    pinned.known_at = std::to_string(scope.basis.commit());
    try {
      scope.checkpoint = SignedText(console, pinned, signing_key);
    } catch (const HeldBack& no_key) {
      console.err << "warning: the extract is not signed: " << no_key.what() << '\n';
    }
    const v1::ExtractManifest manifest =
        WriteAuditExtract(*backend, scope, scratch.path(), console.progress);
    scratch.Keep("manifest.json");
    if (manifest.pending_events() > 0) {
      console.err << fmt::format(
          "warning: the journal lacks {}; Events.csv gives the reasons\n",
          Counted(manifest.pending_events(), "pending event", "pending events"));
    }
    console.out << fmt::format(
        "Wrote {}: {} of book {} from {} to {}, at commit {}. They lead from each opening balance "
        "to the closing one.\n",
        destination, Counted(manifest.entries(), "entry", "entries"), pinned.book, scope.from,
        scope.as_of, pinned.known_at);
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Checkpoint() { return std::make_unique<CheckpointCommand>(); }
std::unique_ptr<Command> Extract() { return std::make_unique<ExtractCommand>(); }

}  // namespace accrete::commands
