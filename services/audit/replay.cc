#include "services/audit/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "calculators/run.h"
#include "ledger/base/parallel.h"
#include "ledger/chart/figures.h"
#include "services/engine/calculate.h"
#include "services/engine/identities.h"

namespace accrete {
namespace {

// The first rules kept fewer figures for the notes. That is no difference in what they booked.
Outcome AsTheFirstRulesKept(Outcome outcome) {
  const auto is_new = [](const Figure& figure) { return figures::IsNewInRules2(figure.name); };
  for (Measurement& measurement : outcome.measurements) {
    std::erase_if(measurement.figures, is_new);
    std::erase_if(measurement.totals, is_new);
  }
  return outcome;
}

// A reopening also shows earlier measurements again, which a replay under other rules leaves out.
bool BooksOtherwise(Outcome calculated, Outcome stored) {
  stored.measurements.resize(calculated.measurements.size());
  return AsTheFirstRulesKept(std::move(calculated)) != AsTheFirstRulesKept(std::move(stored));
}

// What a series of outcomes comes to, whatever locks did to it.
class Accumulation {
 public:
  void Add(const Outcome& outcome) {
    for (const Entry& entry : outcome.entries) entries_.Add(entry);
    for (Measurement measurement : outcome.measurements) {
      const std::pair key(measurement.dimensions.group, measurement.date);
      measurement.shown_from = measurement.date;
      measurements_[key] = measurement;
      if (measurement.withdrawn) measurements_.erase(key);
    }
    for (const Pending& pending : outcome.pending) {
      pending_[{pending.event, pending.subject}] = pending;
      if (pending.reason.empty()) pending_.erase({pending.event, pending.subject});
    }
  }

  [[nodiscard]] Outcome Total() const {
    Outcome total{.entries = entries_.Remainder()};
    for (const auto& [key, measurement] : measurements_) total.measurements.push_back(measurement);
    for (const auto& [key, pending] : pending_) total.pending.push_back(pending);
    return total;
  }

 private:
  Netting entries_;
  std::map<std::pair<GroupId, Date>, Measurement> measurements_;
  std::map<std::pair<EventRef, std::string>, Pending> pending_;
};

// A stored commit, with all that can be made of it before those ahead of it are replayed.
struct Prepared {
  void Read(const CommitLog& log, uint64_t number) {
    commit = log.Read(number);
    const size_t count = commit.events.size();
    arrivals.resize(count);
    hashes.resize(count);
    parsed = {commit.header.summary.currency, std::vector<std::optional<Dated<Cash>>>(count)};
    InRanges(count, 1024, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i) {
        arrivals[i] = WireEvent(commit.events[i]);
        hashes[i] = HashOfIdentity(arrivals[i]);
        parsed.events[i] = arrivals[i].AsPlainCash(parsed.currency);
      }
    });
  }

  Commit commit;
  std::vector<WireEvent> arrivals;
  std::vector<uint64_t> hashes;
  ParsedCash parsed;
};

// One store's log with another's caches.
class Joined final : public View {
 public:
  Joined(const View& log, const View& caches) : log_(log), caches_(caches) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    return For(key).Get(key);
  }
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    For(prefix).Scan(prefix, from, visit);
  }

 private:
  [[nodiscard]] const View& For(std::string_view key) const {
    return IsCacheKey(key) ? caches_ : log_;
  }

  const View& log_;
  const View& caches_;
};

class Replayer {
 public:
  Replayer(const CommitLog& log, uint64_t after, Progress progress = NoProgress)
      : log_(log),
        progress_(std::move(progress)),
        previous_(log.Header(after)),
        from_start_(after == 0) {}

  void Take(Prepared& prepared, Overlay& target) {
    const Commit& commit = prepared.commit;
    const CommitHeader& header = commit.header;
    const uint64_t number = header.number;
    RequireToFollow(log_.book(), previous_, header);
    if (header.rules_version > kRulesVersion) {
      throw Failure(fmt::format("book {} has rules version {}; use a newer accrete",
                                log_.book().text(), header.rules_version));
    }
    const bool current = header.rules_version == kRulesVersion;

    if (header.kind == CommitHeader::Kind::kEvents) {
      auto [outcome, summary] = Recalculate(prepared, current, target);
      if (current) Compare(commit, outcome, summary);
      if (!current) Note(outcome, commit.outcome);
      if (!current && first_drift_ == 0 && BooksOtherwise(outcome, commit.outcome))
        first_drift_ = number;
    } else {
      Note({}, commit.outcome);
      if (current && from_start_ && drift().outcome != Outcome()) {
        Differs(header, "it is not what the new rules book differently");
      }
    }
    Project(target, log_.book(), commit);
    previous_ = header;
  }

  [[nodiscard]] Drift drift() const {
    Outcome stored = stored_.Total();
    Outcome calculated = calculated_.Total();
    Outcome outcome = Difference(stored, calculated);
    if (Difference(AsTheFirstRulesKept(std::move(stored)),
                   AsTheFirstRulesKept(std::move(calculated))) == Outcome())
      return {std::move(outcome)};
    return {std::move(outcome), first_drift_ > 0 ? first_drift_ : previous_.number + 1};
  }
  [[nodiscard]] uint64_t events() const { return previous_.summary.events; }

 private:
  std::pair<Outcome, BookSummary> Recalculate(Prepared& prepared, bool current, Overlay& target) {
    const CommitHeader& header = prepared.commit.header;
    IndexIdentities(target, log_.book(), header.number, prepared.hashes);
    const EventSource source(target, log_.book(),
                             {header.number, prepared.arrivals, header.sender});
    Draft draft{.store = target,
                .events = source,
                .parsed = std::move(prepared.parsed),
                .current_rules = current,
                .progress = progress_};
    try {
      BookSummary summary = Calculate(draft, previous_.summary);
      return {std::move(draft.outcome), std::move(summary)};
    } catch (const BadInput& refused) {
      Differs(header, fmt::format("its events are refused when replayed ({})", refused.what()));
    }
  }

  void Compare(const Commit& commit, const Outcome& outcome, const BookSummary& summary) const {
    const std::vector<Entry>& stored = commit.outcome.entries;
    if (stored != outcome.entries) {
      const auto index = std::ranges::mismatch(stored, outcome.entries).in1 - stored.begin();
      Differs(commit.header,
              fmt::format("entry {}.{} is not what the calculators make of its events",
                          commit.header.number, index));
    }
    if (commit.outcome != outcome || commit.header.summary != summary) {
      Differs(commit.header,
              "its measurements, pending events or totals are not what its events give");
    }
  }

  void Note(const Outcome& calculated, const Outcome& stored) {
    calculated_.Add(calculated);
    stored_.Add(stored);
  }

  [[noreturn]] void Differs(const CommitHeader& header, std::string_view how) const {
    throw Damage(fmt::format("book {}, commit {}: {}", log_.book().text(), header.number, how));
  }

  const CommitLog& log_;
  Progress progress_;
  CommitHeader previous_;
  bool from_start_;
  // Of the commits of earlier rules only, which all come first.
  Accumulation calculated_;
  Accumulation stored_;
  uint64_t first_drift_ = 0;
};

}  // namespace

void RequireToFollow(const BookId& book, const CommitHeader& previous, const CommitHeader& header) {
  const auto require = [&](bool holds, std::string_view why) {
    if (!holds)
      throw Damage(fmt::format("book {}, commit {}: {}", book.text(), header.number, why));
  };
  require(header.previous_hash == previous.hash, "it does not follow from the commit before it");
  require(header.number == 1 || header.rules_version == previous.rules_version ||
              (header.kind == CommitHeader::Kind::kRulesUpgrade &&
               header.rules_version > previous.rules_version),
          "it changes the rules version without an upgrade");
}

Drift Replay(const CommitLog& log, uint64_t last, Store& target, Replaying what,
             const Progress& progress) {
  // Small commits are written together.
  constexpr size_t kItemsPerWrite = 20'000;
  const std::string task = "replaying book " + log.book().text();
  // The last header is only wanted for progress. Damage to it is reported in its turn.
  uint64_t total = 0;
  try {
    total = log.Header(last).summary.events;
  } catch (const Damage&) {
    total = 0;
  }

  uint64_t done = 0;
  Replayer replayer(log, 0, [&](auto...) { progress(task, done, total); });
  uint64_t events_written = 0;
  std::array<Prepared, 2> commits;
  std::array<uint64_t, 2> numbers{};
  uint64_t next = 0;
  std::unique_ptr<View> caches = target.Snapshot();
  std::optional<Joined> base(std::in_place, log.view(), *caches);
  Overlay unwritten(&*base);
  const auto take = [&](size_t slot) {
    if (what == Replaying::kWithCopyOfLog)
      CopyCommit(log.view(), log.book(), numbers[slot], unwritten);
    replayer.Take(commits[slot], unwritten);
    progress(task, done = replayer.events(), total);
    if (numbers[slot] < last &&
        unwritten.changes().size() + replayer.events() - events_written < kItemsPerWrite)
      return;
    target.Write(unwritten);
    events_written = replayer.events();
    caches = target.Snapshot();
    unwritten = Overlay(&base.emplace(log.view(), *caches));
  };
  Pipeline{commits.size(), [&](size_t slot) { return (numbers[slot] = ++next) <= last; },
           [&](size_t slot) { commits[slot].Read(log, numbers[slot]); }, take}
      .Run();
  return replayer.drift();
}

Drift ReplayInMemory(const CommitLog& log, uint64_t last, Overlay& target,
                     const Progress& progress) {
  Replayer replayer(log, 0);
  Prepared prepared;
  for (uint64_t number = 1; number <= last; ++number) {
    progress("replaying book " + log.book().text(), number - 1, last);
    prepared.Read(log, number);
    replayer.Take(prepared, target);
  }
  return replayer.drift();
}

std::vector<uint64_t> ReplayNext(Overlay& store, const BookId& book, uint64_t number) {
  const CommitLog log(store, book);
  Prepared prepared;
  prepared.Read(log, number);
  Replayer(log, number - 1).Take(prepared, store);
  return std::move(prepared.hashes);
}

}  // namespace accrete
