#include "services/audit/checkpoint.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "ledger/log/commit_time.h"
#include "ledger/log/sha256.h"
#include "services/engine/messages.h"

namespace accrete {
namespace {

constexpr std::string_view kFirstLine = "accrete checkpoint 1";
constexpr std::string_view kSignature = "signature: ";

// `lines` are all but the signature's.
SignedHead Confirmed(std::span<const std::string> lines, std::string_view signature,
                     const std::string& place, std::span<const PublicKey> keys) {
  std::string text;
  std::map<std::string, std::string> fields;
  for (const std::string& line : lines) {
    text.append(line).append("\n");
    fields.insert(absl::StrSplit(line, absl::MaxSplits(": ", 1)));
  }
  const auto key = std::ranges::find(keys, fields["key"], &PublicKey::Fingerprint);
  if (key == keys.end()) {
    throw Failure(fmt::format(
        "{}: the checkpoint names the key {:.64}, which is not given; add its --public-key if you "
        "trust it",
        place, fields["key"]));
  }
  if (!key->Confirms(text, signature))
    throw Failure(place + ": the signature does not fit, so the checkpoint was altered or forged");
  SignedHead head{BookId(fields["book"]), 0, fields["hash"], fields["signed"], place};
  const std::string& commit = fields["commit"];
  std::from_chars(commit.data(), commit.data() + commit.size(), head.commit);
  if (head.book.empty() || head.commit == 0)
    throw BadInput(place + ": the checkpoint names no book and commit; check the file");
  return head;
}

}  // namespace

v1::Checkpoint SignHead(const v1::BookStatus& head, const SigningKey& key) {
  const v1::Basis& basis = head.basis();
  if (basis.commit() == 0)
    throw NotFound("book " + basis.book() + " had no commit then; name a later one");
  const std::string text = fmt::format(
      "{}\nbook: {}\ncommit: {}\nhash: {}\ncommitted: {}\nlocked-through: {}\nsigned: {}\nkey: "
      "{}\n",
      kFirstLine, basis.book(), basis.commit(), basis.hash(), basis.time(),
      head.locked_through().empty() ? "none" : head.locked_through(), FormatTime(NowMicros()),
      key.Fingerprint());
  v1::Checkpoint checkpoint;
  *checkpoint.mutable_basis() = basis;
  checkpoint.set_text(fmt::format("{}{}{}\n", text, kSignature, key.Sign(text)));
  return checkpoint;
}

v1::SignHeadResponse SignHeads(const v1::GetStatusResponse& books, const SigningKey& key) {
  if (books.books().empty()) throw NotFound("there is no book to sign; ingest some events first");
  v1::SignHeadResponse response;
  for (const v1::BookStatus& book : books.books())
    *response.add_checkpoints() = SignHead(book, key);
  return response;
}

std::vector<SignedHead> ReadCheckpoints(std::string_view text, const std::string& file,
                                        std::span<const PublicKey> keys) {
  std::vector<std::string> lines =
      absl::StrSplit(absl::StrReplaceAll(std::string(text), {{"\r\n", "\n"}, {"\r", "\n"}}), '\n');
  // Mail and editors add them, and no signed line has any.
  for (std::string& line : lines) absl::StripTrailingAsciiWhitespace(&line);
  std::vector<SignedHead> heads;
  for (auto first = lines.begin(); first != lines.end(); ++first) {
    if (first->empty()) continue;
    const std::string place = fmt::format("{}:{}", file, first - lines.begin() + 1);
    if (*first != kFirstLine) {
      throw BadInput(fmt::format("{}: a checkpoint starts with \"{}\"; {}", place, kFirstLine,
                                 first->starts_with("accrete checkpoint ")
                                     ? "use a newer accrete"
                                     : "check the file, and that it is UTF-8"));
    }
    const auto last = std::find_if(
        first, lines.end(), [](const std::string& line) { return line.starts_with(kSignature); });
    if (last == lines.end())
      throw BadInput(place + ": the checkpoint has no signature; copy all of its lines");
    heads.push_back(Confirmed({first, last}, last->substr(kSignature.size()), place, keys));
    first = last;
  }
  if (heads.empty()) throw BadInput(file + " holds no checkpoint; check the path");
  return heads;
}

void RequireToHold(const View& view, const SignedHead& head) {
  const CommitLog log(view, head.book);
  const uint64_t last = log.HeadNumber();
  if (last >= head.commit && Hex(log.Header(head.commit).hash) == head.hash) return;
  std::string found = "this store has another, so its log was replaced";
  if (last < head.commit) found = fmt::format("this store ends at {}, so it was rolled back", last);
  if (last == 0) found = "this store has no such book";
  throw Damage(fmt::format("book {}, commit {}: it was signed on {} ({}), but {}", head.book.text(),
                           head.commit, head.signed_at, head.place, found));
}

}  // namespace accrete
