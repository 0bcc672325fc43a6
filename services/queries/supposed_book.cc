#include "services/queries/supposed_book.h"

#include <fmt/core.h>

#include <utility>
#include <vector>

#include "services/audit/maintenance.h"
#include "services/audit/replay.h"
#include "services/engine/calculate.h"
#include "services/engine/submit.h"

namespace accrete {
namespace {

// A store in which one book has its log up to a commit, and no caches.
class LogUpTo final : public View {
 public:
  LogUpTo(const View& view, const BookId& book, uint64_t last)
      : view_(view), name_(book.text() + '\0'), last_(last) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    return Hides(key) ? std::nullopt : view_.Get(key);
  }
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    if (IsOwn(prefix) && IsCacheKey(prefix)) return;
    view_.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
      return Hides(key) || visit(key, value);
    });
  }

 private:
  [[nodiscard]] bool IsOwn(std::string_view key) const {
    return key.front() != static_cast<char>(Table::kPositions) && key.substr(1).starts_with(name_);
  }
  [[nodiscard]] bool Hides(std::string_view key) const {
    if (!IsOwn(key)) return false;
    const uint64_t number = TrailingNumber(key.substr(1 + name_.size(), sizeof(uint64_t)));
    return IsCacheKey(key) ||
           (key.front() == static_cast<char>(Table::kHeaders) ? ~number : number) > last_;
  }

  const View& view_;
  std::string name_;
  uint64_t last_;
};

}  // namespace

void RequireFewEnough(int64_t events, size_t bytes) {
  if (events <= kMaxSupposedEvents && bytes <= kMaxSupposedBytes) return;
  throw BadInput(fmt::format(
      "a what-if takes at most {} events, in {} MiB; add them up, or ingest them into a copy that "
      "`accrete replay` makes",
      kMaxSupposedEvents, kMaxSupposedBytes >> 20U));
}

SupposedBook::SupposedBook(const View& view, BookId book, const CommitHeader& known,
                           Progress progress)
    : book_(std::move(book)),
      progress_(std::move(progress)),
      store_(&view),
      first_commit_(known.number) {
  const CommitLog log(view, book_);
  if (known.number == log.HeadNumber() && known.rules_version == kRulesVersion &&
      HasCurrentCaches(view, book_))
    return;
  earlier_ = std::make_unique<LogUpTo>(view, book_, known.number);
  store_ = Overlay(earlier_.get());
  Drift drift = ReplayInMemory(log, known.number, store_, progress_);
  if (known.number > 0 && known.rules_version != kRulesVersion)
    AppendUpgrade(store_, book_, std::move(drift.outcome), "", known.time_micros);
}

SupposedBook::~SupposedBook() = default;

uint64_t SupposedBook::Send(const EventList& events) {
  std::vector<const v1::Event*> own;
  for (const v1::Event& event : events) {
    if (event.book() == book_.text()) own.push_back(&event);
  }
  if (own.empty() && !events.empty()) {
    throw BadInput(
        fmt::format("none of the events to suppose is of book {}; check their book", book_.text()));
  }
  return Commit(own, false);
}

uint64_t SupposedBook::SendMade(std::span<v1::Event> events, std::string_view source) {
  std::vector<const v1::Event*> all;
  all.reserve(events.size());
  for (v1::Event& event : events) {
    event.set_book(book_.text());
    event.set_source(std::string(source));
    event.set_id(fmt::format("{}-{}", first_commit_, ++made_));
    all.push_back(&event);
  }
  return Commit(all, true);
}

uint64_t SupposedBook::Commit(std::span<const v1::Event* const> events, bool made) {
  const CommitHeader before = head();
  const WireEvents wire(events);
  try {
    Submit(store_, {.events = wire.events(),
                    .time_micros = before.time_micros,
                    .progress = progress_,
                    .supposed = true,
                    .all_new = made});
  } catch (const Refused& refused) {
    const v1::Event& event = *events[refused.refusals().front().index];
    throw BadInput(fmt::format("the supposed event {:.300} of {:.10} is refused: {}",
                               IdentityOf(event).Quoted(), event.date(), refused.what()));
  }
  return head().summary.events - before.summary.events;
}

void SupposedBook::ForgetBefore(Date close) {
  const uint64_t latest = head().number;
  for (const Table table : {Table::kEntryPages, Table::kNotePages})
    store_.Forget(Key(table, book_), Key(table, book_).Number(latest));
  store_.Forget(Key(Table::kPeriods, book_), Key(Table::kPeriods, book_).Day(close));
}

}  // namespace accrete
