#include "services/audit/lock_signer.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "services/engine/lock_history.h"
#include "services/engine/messages.h"
#include "services/support/output_file.h"

namespace accrete {

LockSigner::LockSigner(SigningKey key, std::filesystem::path folder)
    : key_(std::move(key)), folder_(std::move(folder)) {
  if (folder_.empty()) return;
  std::error_code failed;
  std::filesystem::create_directories(folder_, failed);
  if (failed || access(folder_.c_str(), W_OK) != 0)
    throw BadInput("cannot write checkpoints to " + folder_.string() + "; name another directory");
}

std::vector<v1::Checkpoint> LockSigner::SignNew(const View& view, const BookId& book) {
  const EventSource events(view, book);
  const uint64_t head = events.log().HeadNumber();
  uint64_t& seen = seen_[book];
  std::vector<v1::Checkpoint> made;
  if (head == seen) return made;
  const LockHistory locks(events, head);
  for (const uint64_t commit : locks.locking_commits()) {
    // Without a folder, nothing tells which an earlier run has signed.
    if (commit <= seen ||
        (folder_.empty() && seen == 0 && commit != locks.locking_commits().back()))
      continue;
    const CommitHeader header = events.log().Header(commit);
    v1::BookStatus status;
    *status.mutable_basis() = BasisOf(book, header);
    status.set_locked_through(header.summary.locked_through.value().ToString());
    if (!folder_.empty() && std::filesystem::exists(PathOf(status.basis()))) continue;
    made.push_back(SignHead(status, key_));
    if (!folder_.empty()) ReplaceFile(PathOf(status.basis()), made.back().text());
  }
  seen = head;
  return made;
}

std::filesystem::path LockSigner::PathOf(const v1::Basis& basis) const {
  std::string name = basis.book();
  std::ranges::replace_if(
      name, [](unsigned char c) { return !absl::ascii_isalnum(c) && c != '-'; }, '_');
  return folder_ /
         fmt::format("{}-{}-{:.12}{}", name, basis.commit(), basis.hash(), kCheckpointExtension);
}

}  // namespace accrete
