// checkpoint.
#include <filesystem>

#include "services/cli/checkpoint_files.h"
#include "services/cli/commands/commands.h"
#include "services/cli/requests.h"
#include "services/server/grpc/client.h"
#include "services/support/output_file.h"

namespace accrete::commands {
namespace {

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
        .Narrowing("--signing-key", signing_key, "FILE",
                   "An Ed25519 private key (default: that of the server)")
        .Narrowing("--to", destination, "FILE", "A new file, in place of standard output");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    if (std::filesystem::is_regular_file(destination) && !std::filesystem::is_empty(destination))
      throw BadInput(destination + " exists, and may be an earlier checkpoint; name a new file");
    const v1::SignHeadResponse response = signing_key.empty() ? AskServer() : Sign(console);
    std::string text;
    for (const v1::Checkpoint& checkpoint : response.checkpoints()) text += checkpoint.text();
    if (destination.empty()) {
      console.out << text;
    } else {
      ReplaceFile(destination, text);
    }
    return Exit::kDone;
  }

  [[nodiscard]] v1::SignHeadResponse AskServer() const {
    if (!query.connection.UsesServer())
      throw BadInput("a store has no key of its own; give --signing-key FILE");
    return query.connection.Connect()->SignHead(NewRequest<v1::SignHeadRequest>(query));
  }

  [[nodiscard]] v1::SignHeadResponse Sign(const Console& console) const {
    const SigningKey key = SigningKeyIn(signing_key);
    return SignHeads(
        query.connection.Open(console.progress)->Ask(NewRequest<v1::GetStatusRequest>(query)), key);
  }
};

}  // namespace

std::unique_ptr<Command> Checkpoint() { return std::make_unique<CheckpointCommand>(); }

}  // namespace accrete::commands
