#include "ledger/log/commit_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "ledger/base/parallel.h"
#include "ledger/log/key.h"
#include "ledger/log/pages.h"
#include "ledger/log/sha256.h"

namespace accrete {
namespace {

// Small enough that fetching one event is cheap, large enough to compress well.
constexpr size_t kEventPageBytes = size_t{32} << 10U;
constexpr size_t kItemsPerPage = 4096;
constexpr size_t kCachedEventBytes = size_t{64} << 20U;
constexpr std::array kPageTables = {Table::kEventPages, Table::kEntryPages, Table::kNotePages};

// A page's key ends with its commit and the index of its last item.
EventRef LastItemOf(std::string_view key) {
  return {TrailingNumber(key.substr(0, key.size() - 4)),
          static_cast<uint32_t>(TrailingNumber(key))};
}

void Digest(Sha256& digest, std::string_view page) {
  const Key size = Key(Table::kHeaders).Number(page.size());
  digest.Add(std::string_view(size).substr(1)).Add(page);
}

// The pages of a commit's events, entries or notes.
class PartWriter {
 public:
  template <typename T>
  void Add(std::span<const T> items, auto encode) {
    count_ += static_cast<uint32_t>(items.size());
    pages_.push_back({count_ - 1, [=] { return encode(items); }});
  }

  template <typename T>
  void AddAll(const std::vector<T>& items, auto encode) {
    for (size_t first = 0; first < items.size(); first += kItemsPerPage) {
      Add(std::span(items).subspan(first, std::min(kItemsPerPage, items.size() - first)), encode);
    }
  }

  CommitHeader::Part Seal() {
    InParallel(pages_.size(), [&](size_t i) { pages_[i].bytes = pages_[i].encode(); });
    Sha256 digest;
    for (const Page& page : pages_) Digest(digest, page.bytes);
    return {count_, digest.Finish()};
  }

  void Write(Overlay& store, const Key& prefix) {
    for (Page& page : pages_) store.Put(Key(prefix).Index(page.last), std::move(page.bytes));
  }

 private:
  struct Page {
    uint32_t last;
    std::function<std::string()> encode;
    std::string bytes;
  };

  std::vector<Page> pages_;
  uint32_t count_ = 0;
};

bool Redates(const Outcome& outcome) {
  return std::ranges::any_of(outcome.entries,
                             [](const Entry& e) { return e.booked_on() != e.header().date; }) ||
         std::ranges::any_of(outcome.measurements,
                             [](const Measurement& m) { return m.shown_from != m.date; });
}

[[noreturn]] void Damaged(const BookId& book, uint64_t number, std::string_view what) {
  throw Damage(fmt::format("book {}, commit {}: {}", book.text(), number, what));
}

}  // namespace

std::vector<BookId> ListBooks(const View& view, Table table) {
  std::vector<BookId> books;
  const std::string prefix{std::string_view(Key(table))};
  for (bool found = true; found;) {
    found = false;
    const std::string from = books.empty() ? prefix : prefix + books.back().text() + '\1';
    view.Scan(prefix, from, [&](std::string_view key, std::string_view) {
      books.push_back(BookOf(key));
      found = true;
      return false;
    });
  }
  return books;
}

void Number(Commit& commit, const CommitHeader& previous) {
  CommitHeader& header = commit.header;
  header.number = previous.number + 1;
  header.previous_hash = previous.hash;
  header.time_micros = std::max(header.time_micros, previous.time_micros + 1);
  header.redates = Redates(commit.outcome);
}

void Seal(Overlay& store, const BookId& book, Commit& commit) {
  CommitHeader& header = commit.header;
  std::array<PartWriter, kPageTables.size()> parts;
  auto& [events, entries, notes] = parts;
  for (std::span<const std::string> rest = commit.events; !rest.empty();) {
    size_t count = 1;
    for (size_t bytes = rest[0].size(); count < rest.size(); ++count) {
      bytes += rest[count].size();
      if (bytes > kEventPageBytes) break;
    }
    events.Add(rest.first(count), EncodeEvents);
    rest = rest.subspan(count);
  }
  entries.AddAll(commit.outcome.entries, EncodeEntries);
  notes.AddAll(commit.outcome.measurements, [](auto page) { return EncodeNotes(page, {}); });
  notes.AddAll(commit.outcome.pending, [](auto page) { return EncodeNotes({}, page); });

  const std::array seals = {&header.events, &header.entries, &header.notes};
  InParallel(parts.size(), [&](size_t i) { *seals[i] = parts[i].Seal(); });
  for (size_t i = 0; i < parts.size(); ++i)
    parts[i].Write(store, Key(kPageTables[i], book).Number(header.number));
  store.Put(Key(Table::kHeaders, book).NumberDescending(header.number), SealHeader(book, header));
}

void CopyCommit(const View& from, const BookId& book, uint64_t number, Overlay& to) {
  const auto copy = [&](const Key& prefix) {
    from.Scan(prefix, prefix, [&](std::string_view key, std::string_view value) {
      to.Put(key, std::string(value));
      return true;
    });
  };
  copy(Key(Table::kHeaders, book).NumberDescending(number));
  for (const Table table : kPageTables) copy(Key(table, book).Number(number));
}

uint64_t CommitLog::HeadNumber() const {
  uint64_t number = 0;
  const Key prefix(Table::kHeaders, book_);
  view_.Scan(prefix, prefix, [&](std::string_view key, std::string_view) {
    number = ~TrailingNumber(key);
    return false;
  });
  return number;
}

CommitHeader CommitLog::Header(uint64_t number) const {
  if (number == 0) return {};
  const auto sealed = view_.Get(Key(Table::kHeaders, book_).NumberDescending(number));
  try {
    if (!sealed) throw Damage("it is missing");
    CommitHeader header = UnsealHeader(book_, *sealed);
    if (header.number != number) throw Damage("its header is that of another commit");
    return header;
  } catch (const Damage& damage) {
    Damaged(book_, number, damage.what());
  }
}

CommitHeader CommitLog::HeaderAt(int64_t time_micros) const {
  uint64_t low = 0;
  for (uint64_t high = HeadNumber(); low < high;) {
    const uint64_t middle = high - (high - low) / 2;
    if (Header(middle).time_micros <= time_micros) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return Header(low);
}

Commit CommitLog::Read(uint64_t number) const {
  Commit commit{.header = Header(number)};
  // `decode` takes in a page, and returns how many items of the part there are so far.
  const auto read = [&](Table table, const CommitHeader::Part& expected, std::string_view name,
                        auto decode) {
    std::vector<std::pair<uint32_t, std::string>> pages;
    Sha256 digest;
    const Key prefix = Key(table, book_).Number(number);
    view_.Scan(prefix, prefix, [&](std::string_view key, std::string_view page) {
      Digest(digest, page);
      pages.emplace_back(LastItemOf(key).index + 1, page);
      return true;
    });
    bool intact =
        CommitHeader::Part{pages.empty() ? 0 : pages.back().first, digest.Finish()} == expected;
    if (intact && table == Table::kEventPages) commit.events.reserve(expected.count);
    if (intact && table == Table::kEntryPages) commit.outcome.entries.reserve(expected.count);
    for (const auto& [end, page] : pages) intact = intact && decode(page) == end;
    if (!intact) Damaged(book_, number, fmt::format("its {} do not match their hash", name));
  };
  Outcome& outcome = commit.outcome;
  read(Table::kEventPages, commit.header.events, "events", [&](std::string_view page) {
    for (const std::string_view event : DecodeEvents(page)) commit.events.emplace_back(event);
    return commit.events.size();
  });
  read(Table::kEntryPages, commit.header.entries, "entries", [&](std::string_view page) {
    std::ranges::move(DecodeEntries(page), std::back_inserter(outcome.entries));
    return outcome.entries.size();
  });
  read(Table::kNotePages, commit.header.notes, "notes", [&](std::string_view page) {
    DecodeNotes(page, outcome);
    return outcome.measurements.size() + outcome.pending.size();
  });
  return commit;
}

bool CommitLog::HasPagesAfter(uint64_t number) const {
  bool found = false;
  for (const Table table : kPageTables) {
    view_.Scan(Key(table, book_), Key(table, book_).Number(number + 1),
               [&](std::string_view, std::string_view) {
                 found = true;
                 return false;
               });
  }
  return found;
}

struct CommitLog::EventPage {
  EventPage(std::string_view key, std::string_view page)
      : last(LastItemOf(key)), bytes(page), events(DecodeEvents(bytes)) {}

  [[nodiscard]] bool Holds(EventRef ref) const {
    return last.commit == ref.commit && last.index - ref.index < events.size();
  }

  EventRef last;
  std::string bytes;
  std::vector<std::string_view> events;
};

std::shared_ptr<const CommitLog::EventPage> CommitLog::PageOf(EventRef ref) const {
  {
    const std::lock_guard lock(recent_->mutex);
    const auto known = recent_->pages.lower_bound(ref);
    if (known != recent_->pages.end() && known->second->Holds(ref)) return known->second;
  }
  std::shared_ptr<const EventPage> page;
  const Key prefix = Key(Table::kEventPages, book_).Number(ref.commit);
  const Key own = Key(prefix).Index(ref.index);
  view_.Scan(prefix, own, [&](std::string_view key, std::string_view bytes) {
    page = std::make_shared<EventPage>(key, bytes);
    return false;
  });
  if (!page || !page->Holds(ref))
    Damaged(book_, ref.commit, fmt::format("event {} is missing", ref.index));
  if (page->events.size() == 1) return page;

  const std::lock_guard lock(recent_->mutex);
  if (recent_->bytes > kCachedEventBytes) {
    recent_->pages.clear();
    recent_->bytes = 0;
  }
  recent_->bytes += page->bytes.size();
  return recent_->pages[page->last] = page;
}

void CommitLog::WithEvent(EventRef ref, const std::function<void(std::string_view)>& use) const {
  const std::shared_ptr<const EventPage> page = PageOf(ref);
  use(page->events[page->events.size() - 1 - (page->last.index - ref.index)]);
}

void CommitLog::ScanEvents(EventRef from, uint64_t last,
                           const std::function<bool(EventRef, std::string_view)>& visit) const {
  const Key prefix(Table::kEventPages, book_);
  view_.Scan(prefix, Key(prefix).Number(from.commit).Index(from.index),
             [&](std::string_view key, std::string_view page) {
               const EventRef end = LastItemOf(key);
               if (end.commit > last) return false;
               const std::vector<std::string_view> events = DecodeEvents(page);
               EventRef ref{end.commit, end.index + 1 - static_cast<uint32_t>(events.size())};
               for (const std::string_view event : events) {
                 if (ref >= from && !visit(ref, event)) return false;
                 ++ref.index;
               }
               return true;
             });
}

void CommitLog::ScanEntries(EntryRef from, uint64_t last,
                            const std::function<bool(EntryRef, const Entry&)>& visit,
                            std::string_view name) const {
  const Key prefix(Table::kEntryPages, book_);
  view_.Scan(prefix, Key(prefix).Number(from.commit).Index(from.index),
             [&](std::string_view key, std::string_view page) {
               const EventRef end = LastItemOf(key);
               if (end.commit > last) return false;
               if (!Holds(page, name)) return true;
               const std::vector<Entry> entries = DecodeEntries(page);
               EntryRef ref{end.commit, end.index + 1 - static_cast<uint32_t>(entries.size())};
               for (const Entry& entry : entries) {
                 const bool wanted = ref.commit > from.commit || ref.index >= from.index;
                 if (wanted && !visit(ref, entry)) return false;
                 ++ref.index;
               }
               return true;
             });
}

std::vector<Entry> CommitLog::EntriesAt(std::span<const EntryRef> places) const {
  std::vector<Entry> entries;
  while (entries.size() < places.size()) {
    const size_t done = entries.size();
    const EntryRef first = places[done];
    const Key prefix = Key(Table::kEntryPages, book_).Number(first.commit);
    view_.Scan(
        prefix, Key(prefix).Index(first.index), [&](std::string_view key, std::string_view page) {
          const uint32_t last = LastItemOf(key).index;
          size_t next = done;
          const auto wanted = [&](uint32_t from_last) {
            const bool is =
                next < places.size() && places[next] == EntryRef{first.commit, last - from_last};
            next += is ? 1 : 0;
            return is;
          };
          std::ranges::move(DecodeEntries(page, wanted), std::back_inserter(entries));
          return false;
        });
    if (entries.size() == done)
      Damaged(book_, first.commit, fmt::format("entry {} is missing", first.index));
  }
  return entries;
}

}  // namespace accrete
