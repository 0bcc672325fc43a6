#include "services/server/signing.h"

#include <chrono>
#include <optional>

#include "services/server/runtime/log.h"

namespace accrete {

bool SignLocks(LockSigner& signer, const Writer& writer) {
  try {
    const std::unique_ptr<View> view = writer.Snapshot();
    for (const BookId& book : ListBooks(*view)) {
      if (!writer.ownership().Owns(book.text())) continue;
      for (const v1::Checkpoint& made : signer.SignNew(*view, book)) {
        LogLine(Level::kInfo, "signed a lock",
                {{"book", book.text()},
                 {"commit", std::to_string(made.basis().commit())},
                 {"checkpoint", made.text()}});
      }
    }
    return true;
  } catch (const std::runtime_error& failure) {
    LogLine(Level::kError, "cannot sign a lock", {{"error", failure.what()}});
    return false;
  }
}

void RunLockSigner(LockSigner& signer, const Writer& writer, const Shutdown& shutdown) {
  for (std::optional<uint64_t> signed_at; !shutdown.requested();) {
    const uint64_t generation = writer.generation();
    if (generation == signed_at || SignLocks(signer, writer)) signed_at = generation;
    shutdown.Sleep(std::chrono::milliseconds(generation == signed_at ? 250 : 5'000));
  }
}

}  // namespace accrete
