// Amounts that have another system's minus sign.
#include <fmt/format.h>

#include <array>
#include <map>
#include <tuple>

#include "services/engine/checks/check.h"
#include "services/engine/checks/contents.h"
#include "services/events/content.h"

namespace accrete {
namespace {

void CheckSignsOfEstimates(const Inspection& in, const ParsedEvent& event, EventRef ref,
                           Findings& findings) {
  const Currency currency = in.CurrencyOf(event);
  std::vector<std::string> negative;
  for (const std::span<const Series> estimates : EstimatesIn(event)) {
    std::array<double, kFlowKinds + 1> totals{};
    for (const Series& series : estimates) {
      for (const double amount : series.amounts) totals[static_cast<size_t>(series.kind)] += amount;
    }
    for (size_t kind = 0; kind < totals.size(); ++kind) {
      const auto flow = static_cast<FlowKind>(kind);
      if (totals[kind] > -1 || flow == FlowKind::kShared || IsReplaced(in, event, ref, flow))
        continue;
      negative.push_back(fmt::format("{} {:.{}f}", NameOf(flow), totals[kind] / currency.scale(),
                                     currency.decimals()));
    }
  }
  if (negative.empty()) return;
  findings.push_back(
      {Named(event.traits().subject), event.date, ref,
       fmt::format("the estimates are negative in all: {}. Amounts are positive whichever way they "
                   "flow, and an actuarial system often writes outflows with a minus sign. Reverse "
                   "the event, and load it with --negate KIND",
                   fmt::join(negative, ", "))});
}

struct CashOfAKind {
  Refunds count;
  Money sum;
  DatedRef first;
  Currency currency;
};

void CheckRefunds(const Inspection& in, uint64_t commit, Findings& findings) {
  std::map<std::tuple<int, std::string, std::string>, CashOfAKind> kinds;
  in.events.ForEachIn(commit, [&](EventRef ref, const v1::Event& stored) {
    if (!CanBeRefund(stored.payload_case())) return;
    const std::optional<ParsedEvent> event = in.InForce(ref);
    if (!event) return;
    const Money amount = TraitsOf(event->payload).counted;
    CashOfAKind& kind = kinds[{stored.payload_case(), stored.source(), event->currency}];
    kind.count.Add(amount);
    if (amount >= Money()) return;
    if (kind.sum.zero()) kind = {kind.count, {}, {event->date, ref}, in.CurrencyOf(*event)};
    kind.sum += amount;
  });
  for (const auto& [key, kind] : kinds) {
    if (!kind.count.AreTheRule()) continue;
    findings.push_back(
        {NamedSource(std::get<1>(key)), kind.first.date, kind.first.event,
         fmt::format("{} of the {} {} events that came together are negative, {} in all, and so "
                     "are refunds. A bank statement writes payments that way. If they are "
                     "payments, reverse them, and load them with --negate amount",
                     kind.count.negative, kind.count.all, KindOf(std::get<0>(key)),
                     kind.currency.Format(kind.sum))});
  }
}

}  // namespace

const Check checks::kWrongSign{
    .name = "wrong_sign", .of_event = CheckSignsOfEstimates, .of_commit = CheckRefunds};

}  // namespace accrete
