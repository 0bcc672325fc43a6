#include "services/cli/upgrade_report.h"

#include <fmt/format.h>

#include <map>
#include <set>
#include <tuple>

#include "services/cli/printing.h"
#include "services/engine/messages.h"
#include "services/engine/pending_now.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

// By the financial year's end too, since a change of timing comes to nothing over a group's life.
void PrintDifferences(const Console& console, const Outcome& drift, const BookSummary& book,
                      YearBounds years) {
  std::map<std::tuple<std::string, int, std::string, std::string>, Money> sums;
  uint64_t deferred = 0;
  for (const Entry& entry : drift.entries) {
    const EntryHeader& header = entry.header();
    deferred += header.date <= book.locked_through ? 1 : 0;
    for (const auto& [account, amount] : entry.postings()) {
      sums[{header.dimensions.group.text() + header.dimensions.lot.text(),
            years.LastDayOf(years.YearOf(header.date)).civil().year, header.step.text(),
            account.text()}] += amount;
    }
  }
  std::erase_if(sums, [](const auto& sum) { return sum.second.zero(); });
  Sheet table(
      console.out, Format::kTable,
      {{"account"}, {"group or lot"}, {"step"}, {"change", Sheet::Kind::kAmount}, {"year"}});
  for (const auto& [key, amount] : sums) {
    const auto& [subject, year, step, account] = key;
    table.Add({account, subject, step, book.currency.Format(amount), std::to_string(year)});
  }
  if (!sums.empty()) table.Flush();
  if (deferred == 0) return;
  console.out << fmt::format(
      "\nThe book is locked through {}, so {} booked on {}.\n", book.locked_through->ToString(),
      Counted(deferred, "entry is", "entries are"), book.locked_through->PlusDays(1).ToString());
}

void PrintPendingChanges(const Console& console, const CommitLog& log, const Outcome& drift) {
  std::set<std::pair<EventRef, std::string>> waiting;
  ScanPendingNow(log.view(), log.book(), {}, [&](const Pending& pending) {
    waiting.emplace(pending.event, pending.subject);
    return true;
  });
  const EventSource events(log.view(), log.book());
  std::string held;
  std::string released;
  for (const Pending& pending : drift.pending) {
    const v1::Event event = events.Get(pending.event);
    const std::string name =
        fmt::format("  {} {} of {}, for {}",
                    v1::Event::descriptor()->FindFieldByNumber(event.payload_case())->name(),
                    IdentityOf(event).Quoted(), event.date(), pending.subject);
    if (pending.reason.empty()) {
      released += name + "\n";
    } else if (!waiting.contains({pending.event, pending.subject})) {
      held += name + ": " + pending.reason + "\n";
    }
  }
  if (!held.empty()) {
    console.out
        << "\nThese were posted, and the new rules hold them pending. The upgrade takes their "
           "entries back\nuntil the event that mends them is sent, so have it ready:\n"
        << held;
  }
  if (!released.empty()) console.out << "\nThese were pending, and now apply:\n" << released;
}

}  // namespace

void PrintUpgrade(const Console& console, const CommitLog& log, const Outcome& drift) {
  const CommitHeader head = log.Head();
  const BookTerms terms =
      TermsAt(EventSource(log.view(), log.book()), head.number).value_or(BookTerms());
  PrintDifferences(console, drift, head.summary, terms.financial_years);
  PrintPendingChanges(console, log, drift);
}

}  // namespace accrete
