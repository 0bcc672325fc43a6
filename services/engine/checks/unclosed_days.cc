// Days that are locked, or are to be signed off, and that no close has measured.
#include <fmt/core.h>

#include <algorithm>

#include "services/engine/checks/check.h"

namespace accrete {
namespace {

// Those that no later reopening has lifted.
std::vector<DatedRef> StandingLocks(const Inspection& in) {
  std::vector<DatedRef> all = in.Under({Subject::Kind::kLocks});
  std::ranges::sort(all, {}, &DatedRef::event);
  std::vector<DatedRef> standing;
  for (const DatedRef& dated : all) {
    if (in.events.Get(dated.event).has_period_locked()) {
      standing.push_back(dated);
    } else {
      std::erase_if(standing, [&](const DatedRef& lock) { return lock.date >= dated.date; });
    }
  }
  return standing;
}

std::string LastCloseBy(const Inspection& in, Date date) {
  const std::span<const Date> closes = in.ClosesThrough(date);
  return closes.empty() ? "there is no close yet"
                        : "the last close is of " + closes.back().ToString();
}

// Why a lock keeps its days from being measured, or nothing.
std::string FaultOf(const Inspection& in, const DatedRef& lock, std::span<const DatedRef> closes) {
  const auto after = std::ranges::upper_bound(closes, lock.date, {}, &DatedRef::date);
  if (after != closes.begin() && (after - 1)->event.commit > lock.event.commit) {
    return fmt::format("the close of {} came after the lock of {}, so it is booked on a later day",
                       (after - 1)->date.ToString(), lock.date.ToString());
  }
  if (!in.closes().empty() && in.closes().back() >= lock.date) return "";
  return fmt::format("the days to {} are locked and not closed: {}", lock.date.ToString(),
                     LastCloseBy(in, lock.date));
}

void CheckClosed(const Inspection& in, Findings& findings) {
  const std::vector<DatedRef> closes = ClosesAt(in.view(), in.book(), in.commit);
  bool named = false;
  for (const DatedRef& lock : StandingLocks(in)) {
    const std::string fault = FaultOf(in, lock, closes);
    named = named || (!fault.empty() && lock.date == in.period_end);
    if (fault.empty() || (in.of_arrivals && lock.date < in.period_end)) continue;
    findings.push_back({"book", lock.date, lock.event,
                        fault + ". Those days show no revenue or finance result. Close a period "
                                "before it is locked; period_reopened lifts a lock"});
  }
  if (in.of_arrivals || named || !in.period_end ||
      std::ranges::binary_search(in.closes(), *in.period_end))
    return;
  findings.push_back({"book", *in.period_end, std::nullopt,
                      fmt::format("{} is not closed: {}. Send period_closed",
                                  in.period_end->ToString(), LastCloseBy(in, *in.period_end))});
}

}  // namespace

const Check checks::kUnclosedDays{
    .name = "unclosed_days", .of_book = CheckClosed, .told = Check::Told::kAtSignOff};

}  // namespace accrete
