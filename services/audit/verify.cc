#include "services/audit/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

#include "calculators/run.h"
#include "ledger/log/sha256.h"
#include "services/audit/scratch.h"
#include "services/engine/calculate.h"

namespace accrete {
namespace {

// The projections follow from the stored journal alone, whichever rules wrote it.
bool IsProjection(Table table) {
  return table == Table::kBalances || table == Table::kMeasurements ||
         table == Table::kGroupNames || table == Table::kWaitHistory;
}

// The commit that a cache key is about. Most others describe the head.
uint64_t CommitOf(Table table, std::string_view key, uint64_t head) {
  if (table == Table::kMeasurements || table == Table::kWaitHistory) return ~TrailingNumber(key);
  const bool numbered = table == Table::kBalances || table == Table::kSubjectEvents ||
                        table == Table::kCashTotals || table == Table::kFeedTotals;
  return numbered && TrailingNumber(key) > 0 ? TrailingNumber(key) : head;
}

void CompareCaches(const View& stored, const View& rebuilt, const BookId& book,
                   const CommitHeader& head) {
  std::optional<std::pair<uint64_t, Table>> first;
  uint64_t latest = 0;
  for (const Table table : CacheTables()) {
    if (head.rules_version != kRulesVersion && !IsProjection(table)) continue;
    // Returns how many keys the two agree on.
    const auto look = [&](const View& one, const View* other) {
      size_t agreed = 0;
      one.Scan(Key(table, book), "", [&](std::string_view key, std::string_view value) {
        if (other == nullptr || other->Get(key) == value) {
          ++agreed;
          return true;
        }
        const std::pair found(CommitOf(table, key, head.number), table);
        first = std::min(first.value_or(found), found);
        latest = std::max(latest, found.first);
        return true;
      });
      return agreed;
    };
    if (look(rebuilt, &stored) != look(stored, nullptr)) look(stored, &rebuilt);
  }
  if (!first) return;
  if (latest > head.number) {
    throw Damage(fmt::format("book {}, commit {}: it is missing, though the caches know of it",
                             book.text(), head.number + 1));
  }
  throw Damage(fmt::format(
      "book {}, commit {}: the {} are not what the log gives; the log is sound, so `accrete "
      "rebuild` mends them",
      book.text(), first->first,
      IsProjection(first->second) ? "projections" : "calculators' caches"));
}

Verified VerifyBook(const View& view, const BookId& book, const Progress& progress) {
  const CommitLog log(view, book);
  const ScratchDirectory scratch;
  Store rebuilt(scratch.path(), Store::Mode::kBulk);
  const uint64_t last = log.HeadNumber();
  const Drift drift = Replay(log, last, rebuilt, progress);
  if (log.HasPagesAfter(last)) {
    throw Damage(fmt::format("book {}, commit {}: its header is missing", book.text(), last + 1));
  }
  Verified verified{.book = book, .head = log.Header(last), .unconfirmed_from = drift.from_commit};
  if (last > 0) RequireCurrentCaches(view, book);
  CompareCaches(view, *rebuilt.Snapshot(), book, verified.head);
  return verified;
}

}  // namespace

std::vector<Table> CacheTables() {
  std::vector<Table> tables;
  for (char letter = 'a'; letter <= 'z'; ++letter) tables.push_back(static_cast<Table>(letter));
  return tables;
}

std::vector<Verified> Verify(const View& view, const BookId& only,
                             std::vector<std::string> kept_hashes, const Progress& progress) {
  for (std::string& hash : kept_hashes) {
    if (hash.size() != 64 ||
        hash.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos) {
      throw BadInput(
          fmt::format("\"{:.80}\" is not a hash; give all 64 digits that status shows", hash));
    }
    for (char& digit : hash) digit = static_cast<char>(std::tolower(digit));
  }
  // A book whose headers were all removed still shows in the other tables.
  std::set<BookId> books;
  for (const Table table : {Table::kHeaders, Table::kEventPages, Table::kCacheVersion}) {
    for (const BookId& book : ListBooks(view, table)) {
      if (only.empty() || book == only) books.insert(book);
    }
  }
  if (!only.empty() && books.empty()) {
    throw NotFound(fmt::format("there is no book \"{}\"; status lists them", only.text()));
  }

  std::vector<Verified> results;
  for (const BookId& book : books) {
    Verified& result = results.emplace_back(VerifyBook(view, book, progress));
    const CommitLog log(view, book);
    for (uint64_t number = result.head.number; number > 0 && !kept_hashes.empty(); --number) {
      if (std::erase(kept_hashes, Hex(log.Header(number).hash)) > 0) {
        result.kept_commits.push_back(number);
      }
    }
  }
  if (!kept_hashes.empty()) {
    throw Damage(fmt::format(
        "no commit has the hash {}: {}the log was rewritten or cut short since that was taken",
        kept_hashes.front(), only.empty() ? "" : "either it is another book's, or "));
  }
  return results;
}

}  // namespace accrete
