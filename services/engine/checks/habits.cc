// Records go by kind and month. A stream without a name has one record a month, which each commit
// rewrites. The named streams of a commit share one.
#include "services/engine/checks/habits.h"

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

struct DayChange {
  std::string name;
  Date date;
  uint64_t commit = 0;
  int64_t count = 0;

  static auto Fields(auto& self) { return std::tie(self.name, self.date, self.commit, self.count); }
};

struct HabitRecord {
  int payload = 0;
  std::string source;
  // By commit.
  std::vector<DayChange> changes;

  static auto Fields(auto& self) { return std::tie(self.payload, self.source, self.changes); }
};

// Only whether a day has any events matters at earlier commits, so additions in a row are merged.
void Merge(DayChange change, std::vector<DayChange>& changes) {
  const auto last = std::find_if(changes.rbegin(), changes.rend(),
                                 [&](const DayChange& other) { return other.date == change.date; });
  if (last != changes.rend() && last->count > 0 && change.count > 0) {
    last->count += change.count;
  } else {
    changes.push_back(std::move(change));
  }
}

// All kinds without names share the number 0.
Key HabitsKey(const BookId& book, int payload) {
  return Key(Table::kHabits, book).Byte(static_cast<uint8_t>(payload));
}

// Gathers the days of one stream.
class DayTally {
 public:
  void Add(const DayChange& change, const std::string& source) {
    counts_.emplace_back(change.date, change.count);
    if (change.count <= 0 || change.date < latest_) return;
    latest_ = change.date;
    if (source_ != source) source_ = source;
  }

  StreamDays Days() && {
    std::ranges::sort(counts_);
    StreamDays found{.source = std::move(source_)};
    int64_t sum = 0;
    for (auto at = counts_.begin(); at != counts_.end(); ++at) {
      sum += at->second;
      const bool last = at + 1 == counts_.end() || at[1].first != at->first;
      if (last && std::exchange(sum, 0) > 0) found.days.push_back(at->first);
    }
    return found;
  }

 private:
  std::vector<std::pair<Date, int64_t>> counts_;
  Date latest_ = Date::Min();
  std::string source_;
};

// Three times at even steps, or five if the steps are longer than a quarter. A long series may have
// missed one step.
bool IsRegularHabit(std::span<const Date> came) {
  constexpr int kQuarter = 100;
  if (came.size() < 3) return false;
  std::vector<int> steps;
  for (size_t i = 1; i < came.size(); ++i) steps.push_back(came[i].days() - came[i - 1].days());
  std::ranges::sort(steps);
  if (steps.size() >= 4) steps.pop_back();
  return 2 * steps.back() <= 3 * steps.front() + 8 &&
         (steps.back() <= kQuarter || came.size() >= 5);
}

std::span<const Date> ClosesOfHabit(const Inspection& in, Date end) {
  constexpr size_t kPeriods = 12;
  const std::span<const Date> before = in.ClosesBefore(end);
  const size_t in_a_year = before.size() - in.ClosesBefore(end.PlusMonths(-13)).size();
  return before.last(std::min(before.size(), std::max(kPeriods, in_a_year)));
}

Date StartOfHabit(const Inspection& in, Date end) {
  const std::span<const Date> before = in.ClosesBefore(end);
  const size_t left_out = before.size() - ClosesOfHabit(in, end).size();
  return left_out > 0 ? before[left_out - 1].PlusDays(1) : Date::Min();
}

void ReadHabits(const Inspection& in, int payload, const auto& visit) {
  const Key prefix = HabitsKey(in.book(), payload);
  const Date first = StartOfHabit(in, in.period_ends.front());
  const Date last = in.period_ends.back();
  in.view().Scan(prefix, Key(prefix).DayDescending(last.EndOfMonth()),
                 [&](std::string_view, std::string_view bytes) {
                   const auto record = Unpack<HabitRecord>(bytes);
                   for (const DayChange& change : record.changes) {
                     if (change.commit <= in.commit && change.date >= first && change.date <= last)
                       visit(record, change);
                   }
                   return record.changes.front().date.EndOfMonth() >= first;
                 });
}

}  // namespace

void RecordHabits(Overlay& store, const BookId& book, uint64_t commit,
                  const std::map<Stream, DayCounts>& streams) {
  std::map<std::tuple<int, std::string_view, Date, bool>, std::vector<DayChange>> months;
  for (const auto& [stream, counts] : streams) {
    for (const auto& [day, count] : counts) {
      const Date date = Date::FromDays(day);
      if (count == 0) continue;
      months[{stream.payload, stream.source, date.EndOfMonth(), !stream.name.empty()}].push_back(
          {stream.name, date, commit, count});
    }
  }
  for (auto& [month, changes] : months) {
    const auto& [payload, source, end, named] = month;
    std::ranges::sort(changes, {}, [](const DayChange& c) { return std::tie(c.name, c.date); });
    Key key = HabitsKey(book, named ? payload : 0).DayDescending(end).Text(source);
    key.Number(named ? commit : static_cast<uint64_t>(payload));
    HabitRecord record{payload, std::string(source)};
    if (named) {
      record.changes = std::move(changes);
    } else {
      record = store.Find<HabitRecord>(key).value_or(record);
      for (DayChange& change : changes) Merge(std::move(change), record.changes);
    }
    store.Put(key, Pack(record));
  }
}

std::map<Stream, StreamDays> FeedsOf(const Inspection& in) {
  std::map<Stream, DayTally> tallies;
  ReadHabits(in, 0, [&](const HabitRecord& record, const DayChange& change) {
    tallies[{record.payload, record.source}].Add(change, record.source);
  });
  std::map<Stream, StreamDays> feeds;
  for (auto& [stream, tally] : tallies) feeds.emplace(stream, std::move(tally).Days());
  return feeds;
}

absl::flat_hash_map<std::string, StreamDays> NamedStreamsOf(const Inspection& in, int payload) {
  absl::flat_hash_map<std::string, DayTally> tallies;
  ReadHabits(in, payload, [&](const HabitRecord& record, const DayChange& change) {
    tallies[change.name].Add(change, record.source);
  });
  absl::flat_hash_map<std::string, StreamDays> named;
  for (auto& [name, tally] : tallies) named.emplace(name, std::move(tally).Days());
  return named;
}

bool IsOverdue(const Inspection& in, const StreamDays& stream, Date end, bool daily) {
  constexpr int kGraceDays = 7;
  constexpr int kLongWeekend = 4;
  std::span<const Date> days = stream.Through(end);
  if (days.empty() || end.days() - days.back().days() <= kGraceDays) return false;
  days = {std::ranges::lower_bound(days, StartOfHabit(in, end)), days.end()};
  const std::span<const Date> closes = ClosesOfHabit(in, end);
  // How old its latest event was at each close.
  std::vector<int> ages;
  // The closes of the periods in which it came.
  std::vector<Date> came;
  auto seen = days.begin();
  for (const Date close : closes) {
    const auto next = std::ranges::upper_bound(days, close);
    if (std::exchange(seen, next) != next) came.push_back(close);
    if (next != days.begin()) ages.push_back(close.days() - (next - 1)->days());
  }
  if (!IsRegularHabit(came)) return false;
  std::ranges::sort(ages, std::greater());
  const int age = end.days() - days.back().days();
  // The oldest is passed over, so that one missed month does not become the habit.
  if (days.back() <= closes.back()) return age > ages[1] + kGraceDays;
  return daily && ages[0] <= kLongWeekend && age > kLongWeekend + kGraceDays;
}

}  // namespace accrete
