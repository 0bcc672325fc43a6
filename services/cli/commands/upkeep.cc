// verify, replay, backup, restore, rebuild and upgrade. They work on a store's files, not a server.
#include <fmt/format.h>

#include "calculators/run.h"
#include "ledger/base/parallel.h"
#include "services/audit/maintenance.h"
#include "services/cli/checkpoint_files.h"
#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/cli/upgrade_report.h"
#include "services/engine/submit.h"
#include "services/queries/backend.h"
#include "services/queries/scope.h"

namespace accrete::commands {
namespace {

std::vector<BookId> BooksOf(const View& view, const std::string& book) {
  if (book.empty()) return ListBooks(view);
  return {ChooseBook({view}, book)};
}

std::string Unconfirmed(const Verified& book) {
  return fmt::format(
      "book {}, commit {}: it was written under earlier rules, and this version books it "
      "differently; `accrete upgrade` shows how, and `accrete verify --chain-only` checks the "
      "hashes alone",
      book.book.text(), book.unconfirmed_from);
}

// A sentence for each version of the rules, unless every commit was calculated again.
std::string HowChecked(const Verified& book, Checking what) {
  std::string text;
  if (what == Checking::kAll && book.commits.size() == 1 &&
      book.head.rules_version == kRulesVersion)
    return text;
  for (const auto& [rules, first, last] : book.commits) {
    text += fmt::format("Book {}, {}, under rules version {}: ", book.book.text(),
                        first == last ? fmt::format("commit {}", first)
                                      : fmt::format("commits {} to {}", first, last),
                        rules);
    text += what == Checking::kAll && rules == kRulesVersion
                ? "recalculated.\n"
                : fmt::format(
                      "checked by hash only. {} can recalculate that, with `accrete replay "
                      "--book {} --known-at {}`.\n",
                      ReleaseWithRules(rules), book.book.text(), last);
  }
  return text;
}

Exit PrintVerified(const Console& console, Format format, const std::vector<Verified>& books,
                   std::string_view done, Checking what = Checking::kAll) {
  v1::GetStatusResponse response;
  Sheet table(
      console.out, format,
      {{"book"}, {"commit", Sheet::Kind::kNumber}, {"hash"}, {"events", Sheet::Kind::kNumber}});
  for (const Verified& book : books) {
    v1::BookStatus& status = *response.add_books();
    *status.mutable_basis() = BasisOf(book.book, book.head);
    status.set_events(book.head.summary.events);
    status.set_pending_events(book.head.summary.pending_events);
    table.Add({book.book.text(), std::to_string(book.head.number), status.basis().hash(),
               std::to_string(status.events())});
  }
  for (const Verified& book : books) {
    if (format != Format::kTable) console.err << HowChecked(book, what);
  }
  if (PrintedJson(console, format, response)) return Exit::kDone;
  table.Flush();
  if (format != Format::kTable) return Exit::kDone;
  console.out << '\n';
  for (const Verified& book : books) {
    for (const uint64_t commit : book.kept_commits) {
      console.out << fmt::format("The hash that you kept is that of book {}, commit {}.\n",
                                 book.book.text(), commit);
    }
    console.out << HowChecked(book, what);
    if (book.unconfirmed_from > 0) console.out << "But for " << Unconfirmed(book) << ".\n";
  }
  console.out << done << '\n';
  return Exit::kDone;
}

// What came after the last checkpoint is as little proven as a book that has none.
std::string Coverage(const std::vector<Verified>& books, const std::vector<SignedHead>& heads) {
  std::string text;
  for (const Verified& book : books) {
    const SignedHead* last = nullptr;
    for (const SignedHead& head : heads) {
      if (head.book == book.book && (last == nullptr || head.commit > last->commit)) last = &head;
    }
    text += last == nullptr
                ? fmt::format("Book {} has no checkpoint.\n", book.book.text())
                : fmt::format("Book {} is as it was signed on {}, up to commit {} of {}.\n",
                              book.book.text(), last->signed_at, last->commit, book.head.number);
  }
  return text;
}

std::string NoBookIn(const std::string& directory) {
  return "there is no book in " + directory +
         "; check the path, or restore a backup if it had some";
}

Exit Copy(const Console& console, Format format, const std::string& from, const std::string& to) {
  const Store source(from, Store::Mode::kRead);
  const auto books = CopyStore(*source.Snapshot(), to, console.progress);
  if (books.empty()) console.err << "warning: " << NoBookIn(from) << '\n';
  return PrintVerified(
      console, format, books,
      fmt::format("Copied to {}, {}.", to, books.empty() ? "with no book" : "and verified there"));
}

struct VerifyCommand : Command {
  std::string directory;
  std::string only_book;
  Format format = Format::kTable;
  std::vector<std::string> kept_hashes;
  std::vector<std::string> checkpoints;
  std::vector<std::string> public_keys;
  // Zero: one for each core.
  size_t threads = 0;
  bool chain_only = false;

  void Declare(Flags& flags) override {
    flags.Name("verify", "Check the hash chain, the journal and the projections")
        .Example("--store books")
        .Store(directory)
        .Required()
        .Book(only_book)
        .Formats(format)
        .Threads(threads)
        .Values("--head", kept_hashes, "HASH", "A hash that you kept; some commit must have it")
        .Values("--checkpoint", checkpoints, "PATH",
                "Signed checkpoints that you kept: a file, or a directory")
        .Values("--public-key", public_keys, "FILE", "A key that may have signed them")
        .Switch("--chain-only", chain_only,
                "Check only the hashes, under any rules, and write nothing");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const ThreadLimit limit(threads);
    std::vector<SignedHead> heads = CheckpointsIn(checkpoints, public_keys);
    std::erase_if(heads, [&](const SignedHead& head) {
      return !only_book.empty() && head.book.text() != only_book;
    });
    if (heads.empty() && !checkpoints.empty())
      throw BadInput("no checkpoint is of book " + only_book + "; check --book");
    const Store store(directory, Store::Mode::kRead);
    for (const SignedHead& head : heads) RequireToHold(*store.Snapshot(), head);
    const Checking what = chain_only ? Checking::kChainOnly : Checking::kAll;
    const auto books =
        accrete::Verify(*store.Snapshot(), BookId(only_book), kept_hashes, console.progress, what);
    if (books.empty()) throw Failure(NoBookIn(directory));
    for (const Verified& book : books) {
      if (book.unconfirmed_from > 0) throw Failure(Unconfirmed(book));
    }
    std::string done = heads.empty() ? "" : Coverage(books, heads);
    if (format != Format::kTable) console.err << done;
    done += chain_only ? "Verified: the hash chain alone."
                       : "Verified: the hash chain, the journal and the projections.";
    return PrintVerified(console, format, books, done, what);
  }
};

struct ReplayCommand : Command {
  std::string directory;
  std::string only_book;
  std::string known_at;
  Format format = Format::kTable;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("replay", "Build a new store from the log, up to any commit")
        .Example("--store books --known-at 1 --to books-then")
        .Store(directory)
        .Required()
        .Book(only_book)
        .KnownAt(known_at)
        .Formats(format)
        .Narrowing("--to", destination, "DIR", "The new store")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const v1::Knowledge knowledge = KnowledgeOf(only_book, known_at);
    if (const auto time = TimeNamedIn(knowledge))
      AwaitCommitsThrough(directory, *time, console.progress);
    const Store store(directory, Store::Mode::kRead);
    const std::unique_ptr<View> view = store.Snapshot();
    std::map<BookId, uint64_t> commits;
    std::vector<Verified> books;
    for (const BookId& book : knowledge.has_commit()
                                  ? std::vector{ChooseBook({*view}, knowledge.book())}
                                  : BooksOf(*view, only_book)) {
      books.push_back({book, Locate(CommitLog(*view, book), knowledge)});
      commits[book] = books.back().head.number;
    }
    ReplayInto(*view, commits, destination, console.progress);
    return PrintVerified(console, format, books, fmt::format("Replayed into {}.", destination));
  }
};

struct BackupCommand : Command {
  std::string directory;
  Format format = Format::kTable;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("backup", "Make an independent copy, and verify it")
        .Example("--store books --to books-copy")
        .Store(directory)
        .Required()
        .Formats(format)
        .Narrowing("--to", destination, "DIR", "The copy")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    return Copy(console, format, directory, destination);
  }
};

struct RestoreCommand : Command {
  std::string directory;
  Format format = Format::kTable;
  std::string backup;

  void Declare(Flags& flags) override {
    flags.Name("restore", "Make a store from a backup, and verify it")
        .Example("--from books-copy --store books-restored")
        .Store(directory)
        .Required()
        .Formats(format)
        .Narrowing("--from", backup, "DIR", "The backup")
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    return Copy(console, format, backup, directory);
  }
};

struct RebuildCommand : Command {
  std::string directory;
  std::string only_book;

  void Declare(Flags& flags) override {
    flags.Name("rebuild", "Build the caches and projections again from the log")
        .Example("--store books")
        .Store(directory)
        .Required()
        .Book(only_book);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    Store store = OpenExisting(directory, Store::Mode::kWrite);
    const std::vector<BookId> books = BooksOf(*store.Snapshot(), only_book);
    for (const BookId& book : books) {
      accrete::Rebuild(store, book, console.progress);
      console.out << book.text() << ": rebuilt from the log\n";
    }
    store.Close();
    return Exit::kDone;
  }
};

struct UpgradeCommand : Command {
  std::string directory;
  std::string only_book;
  std::string sender;
  bool apply = false;

  void Declare(Flags& flags) override {
    flags.Name("upgrade", "Show, and then post, what new rules book differently")
        .Example("--store books")
        .Store(directory)
        .Required()
        .Book(only_book)
        .Sender(sender)
        .Switch("--apply", apply, "Post it, as a commit of its own");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const std::string name = SenderOf(sender);
    CheckName("the sender", name);
    Store store = OpenExisting(directory, apply ? Store::Mode::kWrite : Store::Mode::kRead);
    const std::vector<BookId> books = BooksOf(*store.Snapshot(), only_book);
    for (const BookId& book : books) {
      const CommitHeader head = CommitLog(*store.Snapshot(), book).Head();
      if (head.rules_version == kRulesVersion) {
        console.out << fmt::format("{}: already under rules version {}\n", book.text(),
                                   kRulesVersion);
        continue;
      }
      const auto show = [&](const Outcome& drift) {
        console.out << fmt::format("{}: from rules version {} to {}: {}{}\n", book.text(),
                                   head.rules_version, kRulesVersion,
                                   Counted(drift.entries.size(), "entry", "entries"),
                                   apply ? "" : ", to be posted by --apply");
        PrintUpgrade(console, CommitLog(*store.Snapshot(), book), drift);
        console.out.flush();
      };
      if (!apply) {
        show(DriftOf(*store.Snapshot(), book, console.progress));
        continue;
      }
      const Commit commit =
          accrete::Upgrade(store, book, name, NowMicros(), console.progress, show);
      console.out << fmt::format("\n{}: {}, posted as commit {}\n", book.text(),
                                 Counted(commit.outcome.entries.size(), "entry", "entries"),
                                 commit.header.number);
    }
    store.Close();
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Verify() { return std::make_unique<VerifyCommand>(); }
std::unique_ptr<Command> Replay() { return std::make_unique<ReplayCommand>(); }
std::unique_ptr<Command> Backup() { return std::make_unique<BackupCommand>(); }
std::unique_ptr<Command> Restore() { return std::make_unique<RestoreCommand>(); }
std::unique_ptr<Command> Rebuild() { return std::make_unique<RebuildCommand>(); }
std::unique_ptr<Command> Upgrade() { return std::make_unique<UpgradeCommand>(); }

}  // namespace accrete::commands
