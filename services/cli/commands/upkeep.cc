// verify, replay, backup, restore, rebuild and upgrade. They work on a store's files, not a server.
#include <fmt/format.h>

#include "calculators/run.h"
#include "services/audit/maintenance.h"
#include "services/cli/commands/commands.h"
#include "services/cli/common.h"
#include "services/engine/submit.h"
#include "services/queries/scope.h"

namespace accrete::commands {
namespace {

std::vector<BookId> BooksOf(const View& view, const Arguments& arguments) {
  if (arguments.book.empty()) return ListBooks(view);
  return {ChooseBook({view}, arguments.book)};
}

std::string Unconfirmed(const Verified& book) {
  return fmt::format(
      "book {}, commit {}: it was written under earlier rules, and this version books it "
      "differently; `accrete upgrade` shows how",
      book.book.text(), book.unconfirmed_from);
}

Exit PrintVerified(const Invocation& call, const std::vector<Verified>& books,
                   std::string_view done) {
  v1::GetStatusResponse response;
  Sheet table(
      call.out, call.arguments.format,
      {{"book"}, {"commit", Sheet::Kind::kNumber}, {"hash"}, {"events", Sheet::Kind::kNumber}});
  for (const Verified& book : books) {
    v1::BookStatus& status = *response.add_books();
    *status.mutable_basis() = BasisOf(book.book, book.head);
    status.set_events(book.head.summary.events);
    status.set_pending_events(book.head.summary.pending_events);
    table.Add({book.book.text(), std::to_string(book.head.number), status.basis().hash(),
               std::to_string(status.events())});
  }
  if (PrintedJson(call, response)) return Exit::kDone;
  table.Flush();
  if (call.arguments.format != Format::kTable) return Exit::kDone;
  call.out << '\n';
  for (const Verified& book : books) {
    for (const uint64_t commit : book.kept_commits) {
      call.out << fmt::format("The hash that you kept is that of book {}, commit {}.\n",
                              book.book.text(), commit);
    }
    if (book.unconfirmed_from > 0) call.out << "But for " << Unconfirmed(book) << ".\n";
  }
  call.out << done << '\n';
  return Exit::kDone;
}

Exit Copy(const Invocation& call, const std::string& from, const std::string& to) {
  const Store source(from, Store::Mode::kRead);
  const auto books = CopyStore(*source.Snapshot(), to, ProgressLine(call).callback());
  return PrintVerified(call, books, fmt::format("Copied to {}, and verified there.", to));
}

void PrintDrift(const Invocation& call, const Outcome& drift, const Currency& currency) {
  std::map<BalanceKey, Money> sums;
  for (const Entry& entry : drift.entries) {
    for (const Posting& posting : entry.postings()) {
      sums[{posting.account, entry.header().dimensions, entry.header().step}] += posting.amount;
    }
  }
  Sheet table(call.out, Format::kTable,
              {{"account"}, {"group or lot"}, {"step"}, {"change", Sheet::Kind::kAmount}});
  for (const auto& [key, amount] : sums) {
    table.Add({key.account.text(), key.dimensions.group.text() + key.dimensions.lot.text(),
               key.step.text(), currency.Format(amount)});
  }
  if (!sums.empty()) table.Flush();
}

Store OpenExisting(const std::string& directory, Store::Mode mode) {
  // Reading a store that is not there says so, whereas writing would create it.
  return {directory, Store::Exists(directory) ? mode : Store::Mode::kRead};
}

}  // namespace

Exit Verify(const Invocation& call) {
  const Store store(call.arguments.store, Store::Mode::kRead);
  const auto books = accrete::Verify(*store.Snapshot(), BookId(call.arguments.book),
                                     call.arguments.kept_hashes, ProgressLine(call).callback());
  for (const Verified& book : books) {
    if (book.unconfirmed_from > 0) throw Failure(Unconfirmed(book));
  }
  return PrintVerified(call, books, "Verified: the hash chain, the journal and the projections.");
}

Exit Replay(const Invocation& call) {
  const Store store(call.arguments.store, Store::Mode::kRead);
  const std::unique_ptr<View> view = store.Snapshot();
  const v1::Knowledge knowledge = KnowledgeOf(call.arguments.book, call.arguments.known_at);
  std::map<BookId, uint64_t> commits;
  std::vector<Verified> books;
  for (const BookId& book : knowledge.has_commit()
                                ? std::vector{ChooseBook({*view}, knowledge.book())}
                                : BooksOf(*view, call.arguments)) {
    books.push_back({book, Locate(CommitLog(*view, book), knowledge)});
    commits[book] = books.back().head.number;
  }
  ReplayInto(*view, commits, call.arguments.destination, ProgressLine(call).callback());
  return PrintVerified(call, books, fmt::format("Replayed into {}.", call.arguments.destination));
}

Exit Backup(const Invocation& call) {
  return Copy(call, call.arguments.store, call.arguments.destination);
}

Exit Restore(const Invocation& call) {
  return Copy(call, call.arguments.backup, call.arguments.store);
}

Exit Rebuild(const Invocation& call) {
  Store store = OpenExisting(call.arguments.store, Store::Mode::kWrite);
  const std::vector<BookId> books = BooksOf(*store.Snapshot(), call.arguments);
  for (const BookId& book : books) {
    accrete::Rebuild(store, book, ProgressLine(call).callback());
    call.out << book.text() << ": rebuilt from the log\n";
  }
  store.Close();
  return Exit::kDone;
}

Exit Upgrade(const Invocation& call) {
  const bool apply = call.arguments.apply;
  const std::string sender = SenderOf(call.arguments);
  CheckName("the sender", sender);
  Store store =
      OpenExisting(call.arguments.store, apply ? Store::Mode::kWrite : Store::Mode::kRead);
  const std::vector<BookId> books = BooksOf(*store.Snapshot(), call.arguments);
  for (const BookId& book : books) {
    const CommitHeader head = CommitLog(*store.Snapshot(), book).Head();
    if (head.rules_version == kRulesVersion) {
      call.out << fmt::format("{}: already under rules version {}\n", book.text(), kRulesVersion);
      continue;
    }
    const Outcome drift =
        apply ? accrete::Upgrade(store, book, sender, NowMicros(), ProgressLine(call).callback())
                    .outcome
              : DriftOf(*store.Snapshot(), book, ProgressLine(call).callback());
    call.out << fmt::format(
        "{}: from rules version {} to {}: {}, {}\n", book.text(), head.rules_version, kRulesVersion,
        Counted(drift.entries.size(), "entry", "entries"),
        apply ? fmt::format("posted as commit {}", head.number + 1) : "to be posted by --apply");
    PrintDrift(call, drift, head.summary.currency);
  }
  store.Close();
  return Exit::kDone;
}

}  // namespace accrete::commands
