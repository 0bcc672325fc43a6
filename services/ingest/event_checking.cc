// The second pass over files of events: each by itself, against the store, and against the others.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <utility>

#include "ledger/base/cache.h"
#include "ledger/base/parallel.h"
#include "services/engine/calculate.h"
#include "services/engine/submit.h"
#include "services/events/content.h"
#include "services/ingest/event_files.h"

namespace accrete {
namespace {

// What checking needs to know of a book.
struct Book {
  Book(const View& store, const BookId& name, std::span<const v1::Event> openings)
      : stored(store, name), head(stored.log().Head()), finder(head.summary) {
    if (head.number > 0) RequireCurrentCaches(store, name);
    for (const v1::Event& opening : openings) {
      if (opening.book() == name.text()) finder.See(opening);
    }
  }

  EventSource stored;
  CommitHeader head;
  CurrencyFinder finder;
  const IdentityFilter* filter = nullptr;
};

// The hash of a new event's book and identity, and where it lies in the spool.
using Mark = std::pair<uint64_t, uint64_t>;

struct Chunk {
  uint64_t start = 0;
  std::string frames;
  std::vector<Mark> marks;
  std::map<const Book*, double> turnover;
  bool many_scenarios = false;
  Problems problems;
};

// A chunk's events of one book.
struct Share {
  std::vector<WireEvent> events;
  std::vector<uint64_t> hashes;
  std::vector<std::pair<Origin, uint64_t>> places;
};

bool SameIdentity(const v1::Event& one, const v1::Event& other) {
  return one.id() == other.id() && one.source() == other.source() && one.book() == other.book();
}

}  // namespace

class EventFiles::Checker {
 public:
  Checker(EventFiles& files, const View& store) : files_(files), store_(store) {
    for (std::vector<Mark>& part : marks_) part.reserve(files.size_ * 9 / 8 / marks_.size());
  }

  void Run() {
    std::vector<Chunk> chunks(6);
    size_t next = 0;
    const auto read = [&](size_t slot) {
      if (next == files_.spool_.chunks()) return false;
      chunks[slot].start = files_.spool_.StartOf(next);
      files_.spool_.ReadChunk(next++, chunks[slot].frames);
      return true;
    };
    Pipeline{chunks.size(), read, [&](size_t slot) { Check(chunks[slot]); },
             [&](size_t slot) { Gather(chunks[slot]); }}
        .Run();
    std::vector<Problems> repeats(marks_.size());
    InParallel(marks_.size(), [&](size_t part) { CheckRepeats(marks_[part], repeats[part]); });
    for (Problems& problems : repeats) files_.problems_.Take(problems);
  }

 private:
  const Book& BookNamed(const std::string& name) {
    return books_.Get(name, [&] {
      const std::string& only = files_.options_.book;
      if (!only.empty() && name != only)
        throw BadInput(fmt::format("book \"{:.60}\" is not that of --book; leave one out", name));
      CheckName("book", name);
      Book book(store_, BookId(name), files_.openings_);
      if (files_.filters() == nullptr || book.head.number == 0) return book;
      IdentityFilter& filter = FilterOf(book.stored.book());
      filter.Cover(store_, book.stored.book(), book.head, 0);
      book.filter = &filter;
      return book;
    });
  }

  IdentityFilter& FilterOf(const BookId& book) {
    const std::lock_guard lock(mutex_);
    return files_.filters_[book];
  }

  void Check(Chunk& chunk) {
    std::map<std::string_view, Share> shares;
    for (std::string_view rest = chunk.frames; !rest.empty();) {
      const uint64_t offset = chunk.start + chunk.frames.size() - rest.size();
      const Frame frame = Frame::Take(rest);
      const WireEvent event(frame.event);
      Share& share = shares[event.book];
      share.events.push_back(event);
      share.hashes.push_back(HashOfIdentity(event));
      share.places.emplace_back(frame.origin, offset);
    }
    for (const auto& [name, share] : shares) {
      try {
        Check(BookNamed(std::string(name)), share, chunk);
      } catch (const BadInput& bad) {
        for (const auto& [origin, offset] : share.places) chunk.problems.Add(origin, bad.what());
      }
    }
  }

  static void Check(const Book& book, const Share& share, Chunk& chunk) {
    std::vector<std::optional<EventRef>> known(share.events.size());
    if (book.head.number > 0)
      known = FindStored(book.stored, share.events, share.hashes, book.filter);
    const uint64_t salt = HashOfIdentity(book.stored.book().text(), "");
    double& turnover = chunk.turnover[&book];
    for (size_t i = 0; i < known.size(); ++i) {
      const WireEvent& event = share.events[i];
      try {
        if (!known[i]) {
          const std::optional<Dated<Cash>> cash = event.AsPlainCash(book.finder.currency());
          turnover += std::abs((cash ? cash->amount : CheckOther(book, event, chunk)).value());
          RefuseHiddenControls(event.bytes);
          chunk.marks.emplace_back(share.hashes[i] ^ salt, share.places[i].second);
        } else if (auto conflict = Conflict(book.stored.Get(*known[i]), event.Decoded())) {
          throw BadInput(*conflict);
        }
      } catch (const BadInput& bad) {
        chunk.problems.Add(share.places[i].first, bad.what());
      }
    }
  }

  // Returns the amount that it counts for.
  static Money CheckOther(const Book& book, const WireEvent& event, Chunk& chunk) {
    constexpr uint64_t kMostYearsOfCover = 500;
    const v1::Event decoded = event.Decoded();
    const int scenarios = std::max(decoded.group_recognised().account().scenarios_size(),
                                   decoded.scenarios_updated().scenarios_size());
    if (std::cmp_greater(scenarios, kMaxScenarioYears / kMostYearsOfCover))
      chunk.many_scenarios = true;
    return ParseEvent(decoded, book.finder.currency()).traits().counted;
  }

  void Gather(Chunk& chunk) {
    files_.may_be_refused_ = files_.may_be_refused_ || chunk.many_scenarios;
    files_.problems_.Take(chunk.problems);
    for (const Mark& mark : chunk.marks) marks_[mark.first % marks_.size()].push_back(mark);
    chunk.marks.clear();
    for (const auto& [book, more] : std::exchange(chunk.turnover, {})) {
      const double sum = book->head.summary.turnover.value() + (turnover_[book] += more);
      files_.nearly_full_ = files_.nearly_full_ || sum > static_cast<double>(Money::kLimit);
    }
  }

  void CheckRepeats(std::vector<Mark>& marks, Problems& problems) const {
    std::ranges::sort(marks);
    std::vector<std::pair<v1::Event, Origin>> firsts;
    std::string buffer;
    for (size_t i = 0; i < marks.size(); ++i) {
      const uint64_t hash = marks[i].first;
      const bool continues = i > 0 && marks[i - 1].first == hash;
      if (!continues) firsts.clear();
      if (!continues && (i + 1 == marks.size() || marks[i + 1].first != hash)) continue;
      const Frame frame = files_.spool_.ReadFrame(marks[i].second, buffer);
      v1::Event event = WireEvent(frame.event).Decoded();
      const auto first = std::ranges::find_if(
          firsts, [&](const auto& other) { return SameIdentity(other.first, event); });
      if (first == firsts.end()) {
        firsts.emplace_back(std::move(event), frame.origin);
      } else if (const std::optional<std::string> conflict = Conflict(first->first, event)) {
        problems.Add(frame.origin,
                     fmt::format("{} (it is at {}:{})", *conflict,
                                 files_.paths_[first->second.file], first->second.line));
      }
    }
  }

  EventFiles& files_;
  const View& store_;
  Cache<std::string, Book> books_;
  std::mutex mutex_;
  std::map<const Book*, double> turnover_;
  // By a part of the hash, so that they can be sorted at once.
  std::array<std::vector<Mark>, 256> marks_;
};

void EventFiles::Check(const View& store) {
  Checker(*this, store).Run();
  problems_.Throw(paths_);
}

}  // namespace accrete
