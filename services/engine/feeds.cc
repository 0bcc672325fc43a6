#include "services/engine/feeds.h"

#include <fmt/core.h>

#include <tuple>

#include "services/engine/subject_index.h"

namespace accrete {
namespace {

struct Tally {
  Date date;
  std::string source;
  uint64_t commit = 0;
  int64_t count = 0;
  Money amount;

  static auto Fields(auto& self) {
    return std::tie(self.date, self.source, self.commit, self.count, self.amount);
  }
};

// From `through` back in time, while `visit` returns true.
void ScanTallies(const View& view, const BookId& book, uint64_t commit, Date through,
                 const std::function<bool(const Tally&)>& visit) {
  const Key prefix(Table::kFeedTotals, book);
  view.Scan(prefix, Key(prefix).DayDescending(through),
            [&](std::string_view, std::string_view bytes) {
              const auto tally = Unpack<Tally>(bytes);
              return tally.commit > commit || visit(tally);
            });
}

}  // namespace

void FeedTally::Count(Date date, std::string_view source, Money amount, bool in_force) {
  auto days = changes_.find(source);
  if (days == changes_.end()) days = changes_.try_emplace(std::string(source)).first;
  auto& [count, sum] = days->second[date.days()];
  count += in_force ? 1 : -1;
  sum += in_force ? amount : -amount;
}

void FeedTally::Write(Overlay& store, const BookId& book, uint64_t commit) const {
  for (const auto& [source, days] : changes_) {
    for (const auto& [day, change] : days) {
      const Date date = Date::FromDays(day);
      store.Put(Key(Table::kFeedTotals, book).DayDescending(date).Text(source).Number(commit),
                Pack(Tally{date, source, commit, change.first, change.second}));
    }
  }
}

Date HorizonAt(const View& view, const BookId& book, uint64_t commit, Date through) {
  Date day = Date::Min();
  int64_t count = 0;
  ScanTallies(view, book, commit, through, [&](const Tally& tally) {
    if (tally.date != day && count > 0) return false;
    day = tally.date;
    count += tally.count;
    return true;
  });
  return count > 0 ? day : Date::Min();
}

std::set<uint64_t> CommitsDated(const View& view, const BookId& book, uint64_t commit, Date from,
                                Date through) {
  std::set<uint64_t> commits;
  ScanTallies(view, book, commit, through, [&](const Tally& tally) {
    if (tally.date >= from) commits.insert(tally.commit);
    return tally.date >= from;
  });
  return commits;
}

std::string FeedCheck::Disagreement(const Currency& currency) const {
  const auto totals = [&](uint64_t events, Money sum) {
    const std::string counted = stated.count ? fmt::format("{} events", events) : "events";
    return stated.amount ? counted + " for " + currency.Format(sum) : counted;
  };
  return fmt::format(
      "source \"{}\" stated {} from {} to {}, and {} have arrived; send what is missing, or state "
      "the totals again",
      source, totals(stated.count.value_or(0), stated.amount.value_or(Money())),
      stated.from.ToString(), through.ToString(), totals(count, amount));
}

std::vector<FeedCheck> CheckFeeds(const EventSource& events, const Currency& currency,
                                  uint64_t commit) {
  std::map<std::tuple<std::string, Date, Date>, FeedCheck> statements;
  for (const DatedRef& dated :
       EventsOf(events.view(), events.book(), {Subject::Kind::kControlTotals}, commit)) {
    const ParsedEvent parsed = ParseEvent(events.Get(dated.event), currency);
    const auto& stated = parsed.Get<ControlTotals>();
    statements[{parsed.identity.source, stated.from, parsed.date}] = {
        parsed.identity.source, stated, parsed.date, dated.event};
  }
  // Each source's totals from each day on. Many periods then cost one reading.
  using Totals = std::pair<int64_t, Money>;
  std::map<std::string, std::map<Date, Totals>> from_day_on;
  Date first = Date::Max();
  for (const auto& [key, check] : statements) {
    from_day_on[check.source][Date::Max()] = {};
    first = std::min(first, check.stated.from);
  }
  ScanTallies(events.view(), events.book(), commit, Date::Max(), [&](const Tally& tally) {
    if (const auto source = from_day_on.find(tally.source); source != from_day_on.end()) {
      const auto [count, amount] = source->second.begin()->second;
      source->second[tally.date] = {count + tally.count, amount + tally.amount};
    }
    return tally.date >= first;
  });
  std::vector<FeedCheck> checks;
  for (auto& [key, check] : statements) {
    const std::map<Date, Totals>& days = from_day_on.at(check.source);
    const Totals& from = days.lower_bound(check.stated.from)->second;
    const Totals& beyond = days.upper_bound(check.through)->second;
    check.count = static_cast<uint64_t>(from.first - beyond.first);
    check.amount = from.second - beyond.second;
    checks.push_back(std::move(check));
  }
  return checks;
}

}  // namespace accrete
