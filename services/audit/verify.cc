#include "services/audit/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

#include "calculators/run.h"
#include "ledger/base/parallel.h"
#include "ledger/log/sha256.h"
#include "services/engine/calculate.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

// The projections follow from the stored journal alone, whichever rules wrote it.
bool IsProjection(Table table) {
  return table == Table::kBalances || table == Table::kMeasurements ||
         table == Table::kGroupNames || table == Table::kPendingHistory;
}

// The commit that a cache key is about. Most others describe the head.
uint64_t CommitOf(Table table, std::string_view key, uint64_t head) {
  if (table == Table::kMeasurements || table == Table::kPendingHistory) return ~TrailingNumber(key);
  const bool numbered = table == Table::kBalances || table == Table::kSubjectEvents ||
                        table == Table::kCashTotals || table == Table::kIdentities ||
                        table == Table::kFeedTotals || table == Table::kPolicies;
  return numbered && TrailingNumber(key) > 0 ? TrailingNumber(key) : head;
}

std::string DigestOf(const View& view, const Key& table) {
  Sha256 digest;
  Packer sizes;
  view.Scan(table, "", [&](std::string_view key, std::string_view value) {
    sizes.Clear();
    sizes.Put(key);
    sizes.Put(value.size());
    digest.Add(sizes.bytes()).Add(value);
    return true;
  });
  return digest.Finish();
}

void CompareCaches(const View& stored, const View& rebuilt, const BookId& book,
                   const CommitHeader& head) {
  const std::vector<Table> tables = CacheTables();
  // For each table, the first and the last commit that it is wrong about.
  std::vector<std::pair<uint64_t, uint64_t>> wrong(tables.size(), {UINT64_MAX, 0});
  InParallel(tables.size(), [&](size_t i) {
    const Table table = tables[i];
    if (head.rules_version != kRulesVersion && !IsProjection(table)) return;
    if (DigestOf(stored, Key(table, book)) == DigestOf(rebuilt, Key(table, book))) return;
    for (const auto& views : {std::pair(&stored, &rebuilt), std::pair(&rebuilt, &stored)}) {
      views.first->Scan(Key(table, book), "", [&](std::string_view key, std::string_view value) {
        if (views.second->Get(key) == value) return true;
        const uint64_t commit = CommitOf(table, key, head.number);
        wrong[i] = {std::min(wrong[i].first, commit), std::max(wrong[i].second, commit)};
        return true;
      });
    }
  });
  const auto first = std::ranges::min_element(wrong, {}, &std::pair<uint64_t, uint64_t>::first);
  if (first->first == UINT64_MAX) return;
  const uint64_t latest =
      std::ranges::max(wrong, {}, &std::pair<uint64_t, uint64_t>::second).second;
  if (latest > head.number) {
    throw Damage(fmt::format("book {}, commit {}: it is missing, though the caches know of it",
                             book.text(), head.number + 1));
  }
  throw Damage(fmt::format(
      "book {}, commit {}: the {} are not what the log gives; the log is sound, so `accrete "
      "rebuild` mends them",
      book.text(), first->first,
      IsProjection(tables[static_cast<size_t>(first - wrong.begin())]) ? "projections"
                                                                       : "calculators' caches"));
}

// Reading a commit checks it against its hash.
void VerifyChain(const CommitLog& log, uint64_t last, const Progress& progress) {
  CommitHeader previous = log.Header(0);
  for (uint64_t number = 1; number <= last; ++number) {
    CommitHeader header = log.Read(number).header;
    RequireToFollow(log.book(), previous, header);
    progress("checking book " + log.book().text(), number, last);
    previous = std::move(header);
  }
}

void RequireNoPagesAfter(const CommitLog& log, uint64_t last) {
  if (!log.HasPagesAfter(last)) return;
  throw Damage(
      fmt::format("book {}, commit {}: its header is missing", log.book().text(), last + 1));
}

// The version never falls, so each one's last commit is found by halving.
std::vector<CommitsUnder> ByRules(const CommitLog& log, uint64_t last) {
  std::vector<CommitsUnder> spans;
  for (uint64_t first = 1; first <= last; first = spans.back().last + 1) {
    CommitsUnder span{log.Header(first).rules_version, first, first};
    for (uint64_t beyond = last + 1; span.last + 1 < beyond;) {
      const uint64_t middle = span.last + (beyond - span.last) / 2;
      (log.Header(middle).rules_version == span.rules_version ? span.last : beyond) = middle;
    }
    spans.push_back(span);
  }
  return spans;
}

// Where books' caches are built again. Making a store takes longer than a small book does.
class Workshop {
 public:
  Store& Open() {
    if (!store_) store_.emplace(directory_.emplace().path(), Store::Mode::kBulk);
    return *store_;
  }
  // So that it never needs much more room than the largest book does.
  void Done(const CommitHeader& head) {
    constexpr uint64_t kEventsInAStore = 10'000;
    events_ += head.summary.events;
    if (events_ < kEventsInAStore) return;
    store_.reset();
    directory_.reset();
    events_ = 0;
  }

 private:
  std::optional<ScratchDirectory> directory_;
  std::optional<Store> store_;
  uint64_t events_ = 0;
};

Verified VerifyBook(const View& view, const BookId& book, Workshop& workshop,
                    const Progress& progress, Checking what) {
  const CommitLog log(view, book);
  const uint64_t last = log.HeadNumber();
  if (what == Checking::kChainOnly) {
    VerifyChain(log, last, progress);
    RequireNoPagesAfter(log, last);
    return {.book = book, .head = log.Header(last), .commits = ByRules(log, last)};
  }
  Store& rebuilt = workshop.Open();
  const Drift drift = Replay(log, last, rebuilt, Replaying::kCachesOnly, progress);
  RequireNoPagesAfter(log, last);
  Verified verified{.book = book,
                    .head = log.Header(last),
                    .unconfirmed_from = drift.from_commit,
                    .commits = ByRules(log, last)};
  if (last > 0) RequireReadableCaches(view, book);
  if (verified.head.rules_version == kRulesVersion) RequireCurrentCaches(view, book);
  CompareCaches(view, *rebuilt.Snapshot(), book, verified.head);
  return verified;
}

}  // namespace

std::vector<Table> CacheTables() {
  std::vector<Table> tables;
  for (char letter = 'a'; letter <= kLastTable; ++letter)
    tables.push_back(static_cast<Table>(letter));
  return tables;
}

std::vector<Verified> Verify(const View& view, const BookId& only,
                             std::vector<std::string> kept_hashes, const Progress& progress,
                             Checking what) {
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
  Workshop workshop;
  for (const BookId& book : books) {
    Verified& result = results.emplace_back(VerifyBook(view, book, workshop, progress, what));
    workshop.Done(result.head);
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
