#include "services/audit/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "calculators/run.h"
#include "services/engine/calculate.h"

namespace accrete {
namespace {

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
    for (const Wait& wait : outcome.waits) {
      waits_[{wait.event, wait.subject}] = wait;
      if (wait.reason.empty()) waits_.erase({wait.event, wait.subject});
    }
  }

  [[nodiscard]] Outcome Total() const {
    Outcome total{.entries = entries_.Remainder()};
    for (const auto& [key, measurement] : measurements_) total.measurements.push_back(measurement);
    for (const auto& [key, wait] : waits_) total.waits.push_back(wait);
    return total;
  }

 private:
  Netting entries_;
  std::map<std::pair<GroupId, Date>, Measurement> measurements_;
  std::map<std::pair<EventRef, std::string>, Wait> waits_;
};

class Replayer {
 public:
  explicit Replayer(const CommitLog& log) : log_(log) {}

  void Take(uint64_t number, Overlay& target) {
    Commit commit = log_.Read(number);
    const CommitHeader& header = commit.header;
    if (header.previous_hash != previous_.hash) {
      Differs(header, "it does not follow from the commit before it");
    }
    if (header.rules_version > kRulesVersion) {
      throw Failure(fmt::format("book {} has rules version {}; use a newer accrete",
                                log_.book().text(), header.rules_version));
    }
    const bool current = header.rules_version == kRulesVersion;
    if (number > 1 && header.rules_version != previous_.rules_version &&
        header.kind != CommitHeader::Kind::kRulesUpgrade) {
      Differs(header, "it changes the rules version without an upgrade");
    }

    CopyCommit(log_.view(), log_.book(), number, target);
    if (header.kind == CommitHeader::Kind::kEvents) {
      auto [outcome, standing] = Recalculate(commit, current, target);
      if (current) Compare(commit, outcome, standing);
      if (!current) Note(outcome, commit.outcome);
      if (first_drift_ == 0 && outcome != commit.outcome) first_drift_ = number;
    } else {
      Note({}, commit.outcome);
      if (current && drift().from_commit > 0) {
        Differs(header, "it is not what the new rules book differently");
      }
    }
    Project(target, log_.book(), commit);
    previous_ = header;
  }

  [[nodiscard]] Drift drift() const {
    Outcome outcome = Difference(stored_.Total(), calculated_.Total());
    if (outcome == Outcome()) return {};
    return {std::move(outcome), first_drift_ > 0 ? first_drift_ : previous_.number + 1};
  }
  [[nodiscard]] uint64_t events() const { return previous_.standing.events; }

 private:
  std::pair<Outcome, Standing> Recalculate(const Commit& commit, bool current, Overlay& target) {
    const CommitHeader& header = commit.header;
    std::vector<v1::Event> events;
    std::vector<const v1::Event*> arrivals;
    events.reserve(commit.events.size());
    for (const std::string& bytes : commit.events) {
      const EventRef ref{header.number, static_cast<uint32_t>(events.size())};
      arrivals.push_back(&events.emplace_back(DecodeStored(bytes)));
      IndexIdentity(target, log_.book(), IdentityOf(events.back()), ref);
    }
    const EventSource source(target, log_.book(), {header.number, arrivals, header.sender});
    Draft draft{.store = target, .events = source, .checks_locks = current};
    try {
      Standing standing = Calculate(draft, previous_.standing);
      return {std::move(draft.outcome), std::move(standing)};
    } catch (const BadInput& refused) {
      Differs(header, fmt::format("its events are refused when replayed ({})", refused.what()));
    }
  }

  void Compare(const Commit& commit, const Outcome& outcome, const Standing& standing) const {
    const std::vector<Entry>& stored = commit.outcome.entries;
    if (stored != outcome.entries) {
      const auto index = std::ranges::mismatch(stored, outcome.entries).in1 - stored.begin();
      Differs(commit.header,
              fmt::format("entry {}.{} is not what the calculators make of its events",
                          commit.header.number, index));
    }
    if (commit.outcome != outcome || commit.header.standing != standing) {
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
  CommitHeader previous_;
  // Of the commits of earlier rules only, which all come first.
  Accumulation calculated_;
  Accumulation stored_;
  uint64_t first_drift_ = 0;
};

}  // namespace

Drift Replay(const CommitLog& log, uint64_t last, Store& target, const Progress& progress) {
  // Small commits are written together.
  constexpr size_t kKeysPerWrite = 20'000;
  const std::string task = "replaying book " + log.book().text();
  Replayer replayer(log);
  // The last header is only wanted for progress. Damage to it is reported in its turn.
  uint64_t total = 0;
  try {
    total = log.Header(last).standing.events;
  } catch (const Damage&) {
    total = 0;
  }
  for (uint64_t number = 1; number <= last;) {
    const std::unique_ptr<View> base = target.Snapshot();
    Overlay overlay(base.get());
    for (; number <= last && overlay.changes().size() < kKeysPerWrite; ++number) {
      replayer.Take(number, overlay);
      progress(task, replayer.events(), total);
    }
    target.Write(overlay);
  }
  return replayer.drift();
}

}  // namespace accrete
