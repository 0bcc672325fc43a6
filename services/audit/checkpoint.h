// A signed statement of a book's head, as text. docs/audit.md gives the form.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "accrete/v1/audit.pb.h"
#include "accrete/v1/queries.pb.h"
#include "ledger/log/commit_log.h"
#include "services/audit/signing_keys.h"

namespace accrete {

v1::Checkpoint SignHead(const v1::BookStatus& head, const SigningKey& key);
// Throws NotFound if there is no book.
v1::SignHeadResponse SignHeads(const v1::GetStatusResponse& books, const SigningKey& key);

// What a checkpoint states, once its signature is confirmed.
struct SignedHead {
  BookId book;
  uint64_t commit = 0;
  std::string hash;
  std::string signed_at;
  // The file and the line, for errors.
  std::string place;
};

// Any number, one after another, with any line ends. Throws BadInput for text that is none, and
// Failure for one that none of the keys has signed as it stands.
std::vector<SignedHead> ReadCheckpoints(std::string_view text, const std::string& file,
                                        std::span<const PublicKey> keys);

// Throws Damage unless the store has that commit with that hash.
void RequireToHold(const View& view, const SignedHead& head);

}  // namespace accrete
