// A source's own totals that differ from what has arrived.
#include "services/engine/checks/check.h"
#include "services/engine/feeds.h"

namespace accrete {
namespace {

void CheckTotals(const Inspection& in, Findings& findings) {
  for (const FeedCheck& feed : CheckFeeds(in.events, in.terms.currency, in.commit)) {
    const bool told = feed.statement.commit == in.commit || feed.stated.from <= in.period_end;
    if (feed.Agrees() || (in.of_arrivals && !told)) continue;
    findings.push_back({NamedSource(feed.source), feed.stated.from, feed.statement,
                        "the control totals fail: " + feed.Disagreement(in.terms.currency)});
  }
}

}  // namespace

const Check checks::kControlTotals{
    .name = "control_totals", .of_book = CheckTotals, .told = Check::Told::kAtSignOff};

}  // namespace accrete
