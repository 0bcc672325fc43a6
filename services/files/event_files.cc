#include "services/files/event_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "services/engine/calculate.h"
#include "services/engine/submit.h"
#include "services/events/content.h"
#include "services/events/json.h"
#include "services/files/line_reader.h"

namespace accrete {
namespace {

constexpr size_t kMaxProblemsShown = 50;

// What checking needs to know of a book.
struct Book {
  Book(const View& store, const BookId& name, std::span<const v1::Event> openings)
      : stored(store, name), head(stored.log().Head()), finder(head.standing) {
    if (head.number > 0) RequireCurrentCaches(store, name);
    for (const v1::Event& opening : openings) {
      if (opening.book() == name.text()) finder.See(opening);
    }
  }

  EventSource stored;
  CommitHeader head;
  CurrencyFinder finder;
  Money turnover = head.standing.turnover;
};

bool SameIdentity(const v1::Event& one, const v1::Event& other) {
  return one.id() == other.id() && one.source() == other.source() && one.book() == other.book();
}

bool IsLockOrReopening(const v1::Event& event) {
  return event.has_period_locked() || event.has_period_reopened();
}

}  // namespace

EventFiles::EventFiles(std::vector<std::string> paths, BatchLimits limits)
    : paths_(std::move(paths)), limits_(limits) {
  for (uint64_t file = 0; file < paths_.size(); ++file) Read(file);
}

void EventFiles::Read(uint64_t file) {
  LineReader lines(paths_[file], JsonReader::kMaxBytes);
  JsonReader json;
  v1::Event event;
  while (true) {
    try {
      const std::optional<std::string_view> line = lines.Next();
      if (!line) return;
      // Old Windows tools end a file with Ctrl-Z.
      if (line->find_first_not_of(" \t\x1a") == std::string_view::npos) continue;
      json.Read(*line, event);
      spool_.Add(event, {file, lines.number()});
      ++size_;
      if (event.has_book_opened()) openings_.push_back(event);
      moves_locks_ = moves_locks_ || IsLockOrReopening(event) || event.has_event_reversed();
    } catch (const BadInput& bad) {
      Report({file, lines.number()}, bad.what());
    }
  }
}

void EventFiles::Check(const View& store) {
  std::map<std::string, Book, std::less<>> books;
  std::vector<std::pair<size_t, uint64_t>> identities;
  identities.reserve(size_);
  ForEach([&](const v1::Event& event, Origin origin, uint64_t offset) {
    try {
      CheckName("book", event.book());
      Book& book =
          books.try_emplace(event.book(), store, BookId(event.book()), openings_).first->second;
      const Identity identity = IdentityOf(event);
      if (const auto known = book.head.number > 0 ? book.stored.Find(identity) : std::nullopt) {
        if (auto conflict = Conflict(book.stored.Get(*known), event)) throw BadInput(*conflict);
        return;
      }
      const Money amount = ParseEvent(event, book.finder.currency()).Amount();
      identities.emplace_back(std::hash<std::string>()(event.book() + identity.Joined()), offset);
      book.turnover += std::max(amount, -amount);
      nearly_full_ = nearly_full_ || book.turnover.minor() > Money::kLimit;
    } catch (const BadInput& bad) {
      Report(origin, bad.what());
    }
  });
  CheckRepeats(std::move(identities));
  ThrowProblems();
}

// Each pair is the hash of an identity and the offset of its event.
void EventFiles::CheckRepeats(std::vector<std::pair<size_t, uint64_t>> identities) {
  std::ranges::sort(identities);
  std::vector<std::pair<v1::Event, Origin>> firsts;
  for (size_t i = 0; i < identities.size(); ++i) {
    const size_t hash = identities[i].first;
    const bool continues = i > 0 && identities[i - 1].first == hash;
    if (!continues) firsts.clear();
    if (!continues && (i + 1 == identities.size() || identities[i + 1].first != hash)) continue;
    v1::Event event;
    const Origin origin = spool_.Read(identities[i].second, event);
    const auto first = std::ranges::find_if(
        firsts, [&](const auto& other) { return SameIdentity(other.first, event); });
    if (first == firsts.end()) {
      firsts.emplace_back(std::move(event), origin);
    } else if (const std::optional<std::string> conflict = Conflict(first->first, event)) {
      Report(origin, fmt::format("{} (it is at {}:{})", *conflict, paths_[first->second.file],
                                 first->second.line));
    }
  }
}

bool EventFiles::IsOneBatch() const {
  return size_ <= limits_.events && spool_.end() <= limits_.bytes;
}

bool EventFiles::NeedsRehearsal() const { return !IsOneBatch() && (moves_locks_ || nearly_full_); }

void EventFiles::ForEachBatch(const std::function<void(std::span<const v1::Event* const>)>& take) {
  std::vector<std::pair<v1::Event, Origin>> batch;
  std::vector<std::pair<v1::Event, Origin>> held_back;
  const auto flush = [&] {
    std::vector<const v1::Event*> events;
    events.reserve(batch.size());
    for (const auto& item : batch) events.push_back(&item.first);
    try {
      take(events);
    } catch (const Refused& refused) {
      for (const Refusal& refusal : refused.refusals()) {
        Report(batch.at(refusal.index).second, refusal.reason);
      }
      ThrowProblems();
    }
    batch.clear();
  };
  batch.reserve(std::min<size_t>(size_, limits_.events));
  for (uint64_t offset = 0, batch_start = 0; offset < spool_.end();) {
    if (batch.size() >= limits_.events ||
        (!batch.empty() && offset - batch_start >= limits_.bytes)) {
      flush();
      batch_start = offset;
    }
    auto& [event, origin] = batch.emplace_back();
    origin = spool_.Read(offset, event);
    if (!IsOneBatch() && IsLockOrReopening(event)) {
      held_back.push_back(std::move(batch.back()));
      batch.pop_back();
    }
  }
  std::ranges::move(held_back, std::back_inserter(batch));
  if (!batch.empty()) flush();
}

void EventFiles::ForEach(const std::function<void(const v1::Event&, Origin, uint64_t)>& visit) {
  v1::Event event;
  for (uint64_t next = 0; next < spool_.end();) {
    const uint64_t offset = next;
    const Origin origin = spool_.Read(next, event);
    visit(event, origin, offset);
  }
}

void EventFiles::Report(Origin origin, std::string problem) {
  ++problem_count_;
  problems_.emplace(origin, std::move(problem));
  if (problems_.size() > kMaxProblemsShown) problems_.erase(std::prev(problems_.end()));
}

void EventFiles::ThrowProblems() {
  if (problems_.empty()) return;
  std::string text;
  for (const auto& [origin, problem] : problems_) {
    const std::string& path = paths_[origin.file];
    text += fmt::format("{}:{}: {}\n", path == "-" ? "<stdin>" : path, origin.line, problem);
  }
  if (problem_count_ > problems_.size()) {
    text += fmt::format("and {} more lines\n", problem_count_ - problems_.size());
  }
  text.pop_back();
  throw BadLines(text);
}

}  // namespace accrete
