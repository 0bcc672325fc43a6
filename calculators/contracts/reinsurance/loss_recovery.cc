#include "calculators/contracts/reinsurance/loss_recovery.h"

#include <algorithm>

namespace accrete {
namespace {

bool Is(const Entry& entry, const StepInfo& step) { return entry.header().step == step; }

bool IsInitial(const Entry& entry) {
  return Is(entry, steps::kRecognition) || Is(entry, steps::kJoining) ||
         Is(entry, steps::kCombination);
}

// The changes that are not new losses or their reversal.
struct Movements {
  double released = 0;
  // Interest, and what is cleared without touching profit.
  double other = 0;
};

// `covered` is whether the reinsurance was in force when the loss arose (IFRS 17.B119C).
void Follow(const Entry& entry, double share, bool covered, Recovery& recovery, Movements& sum) {
  const auto posting =
      std::ranges::find(entry.postings(), Account(chart::kLossComponent), &Posting::account);
  const Money change = -posting->amount;
  const bool loss = IsInitial(entry) || Is(entry, steps::kOnerousLoss);
  const double ratio =
      recovery.underlying.zero() ? 0 : recovery.recovered / recovery.underlying.value();
  const double own_share = covered ? share : 0;
  double moved = change.value() * (loss && change > Money() ? own_share : ratio);
  recovery.underlying += change;
  if (recovery.underlying.zero()) moved = -recovery.recovered;
  recovery.recovered += moved;
  if (!loss) (Is(entry, steps::kLossRelease) ? sum.released : sum.other) += moved;
}

void Post(const GroupJournal& journal, const Movements& sum, double total) {
  RunningBalance& component = journal.state.loss_component;
  // In a business combination the first recovery is part of goodwill (IFRS 17.B95C).
  const bool combined =
      journal.when.event == journal.group.terms.event && journal.group.terms.IsCombination();
  const StepInfo& step = combined ? steps::kCombination : steps::kLossRecovery;
  const std::string_view income = combined ? chart::kGoodwill : chart::kOnerousLosses;
  if (journal.group.Is(Model::kPremiumAllocation)) {
    // There is no CSM, so the asset itself is adjusted (IFRS 17.70A).
    return journal.Post(step, income, chart::kLossComponent, component.MoveTo(total));
  }
  journal.Post(steps::kLossInterest, journal.MoveLossTo(component.value + sum.other));
  journal.ReleaseLossTo(component.value + sum.released);
  const Money before = component.booked;
  Lines recovery = journal.MoveLossTo(total);
  journal.state.csm.AddPosted(component.booked - before);
  journal.Post(step, recovery.Credit(chart::kCsm, component.booked - before).RemainderTo(income));
}

}  // namespace

std::string RecoverLosses(const GroupJournal& journal, Date after) {
  const Dated<Recognition>& terms = journal.group.terms;
  if (!terms.cessions) return "";
  const bool recognising = after == Date::Min();
  const Recorder note = journal.recorder.For(steps::kLossRecovery);
  journal.state.recoveries.resize(terms.cessions->size());
  Movements sum;
  double total = 0;
  std::string warning;
  for (size_t i = 0; i < terms.cessions->size(); ++i) {
    const auto& [group, share] = (*terms.cessions)[i];
    Recovery& recovery = journal.state.recoveries[i];
    for (const Entry& entry : journal.group.underlying[i].entries) {
      const Date date = entry.header().date;
      const bool by_recognition =
          date < FirstDay(terms) || (date == terms.date && IsInitial(entry));
      if (by_recognition != recognising || date <= after || date > journal.when.date) continue;
      // At a transition, the whole loss component counts (IFRS 17.C16B, C20A).
      const bool begun = date >= terms.date || terms.transition;
      Follow(entry, share, begun && date < journal.group.cover_end, recovery, sum);
    }
    total += recovery.recovered;
    note.Amount("Loss component of " + group.text(), recovery.underlying.value());
    note.Amount("Recovered of it", recovery.recovered);
    if (!recognising && journal.group.underlying[i].recognised_on > journal.when.date) {
      warning = "the ceded group " + group.text() +
                " is not an issued group in this currency, so no loss is recovered on it";
    }
  }
  Post(journal, sum, total);
  return warning;
}

}  // namespace accrete
