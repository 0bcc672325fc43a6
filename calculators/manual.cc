#include "calculators/manual.h"

#include <fmt/core.h>

#include <algorithm>

#include "calculators/opening.h"

namespace accrete {

Outcome RunManualEntry(const ManualEntry& manual, std::optional<Date> transition_date,
                       Working* working) {
  Outcome outcome;
  const auto hold = [&](const Signature& signature, std::string reason) {
    outcome.pending.push_back(
        {signature.event, signature.date, "manual entry " + manual.id, std::move(reason)});
  };
  if (manual.reversed) return outcome;
  if (manual.proposal == nullptr) {
    for (const Signature& approver : manual.approvers) {
      hold(approver, "no such entry is proposed; send manual_entry_proposed, or reverse this");
    }
    return outcome;
  }

  const Signature& proposer = manual.proposer;
  const auto second = std::ranges::find_if(manual.approvers, [&](const Signature& other) {
    return other.sender != proposer.sender && other.event > proposer.event && !other.withdrawn;
  });
  if (second == manual.approvers.end()) {
    const std::string reason =
        fmt::format("{} proposed the entry, so someone else must send a new manual_entry_approved",
                    proposer.sender);
    hold(proposer, reason);
    for (const Signature& approver : manual.approvers) hold(approver, reason);
    return outcome;
  }

  const Recorder recorder(working, proposer.date);
  recorder.Text("Proposed by", proposer.sender);
  recorder.Text("Approved by", second->sender);
  recorder.Uses(second->event);
  EntryHeader header =
      steps::kManual.On(proposer.date, proposer.event, manual.proposal->dimensions);
  header.memo = manual.proposal->reason;
  Entry entry(std::move(header), manual.proposal->lines);
  if (proposer.date <= transition_date)
    entry = AsOpening(entry, {*transition_date, proposer.event}, /*keep_cash=*/true);
  outcome.Post(std::move(entry));
  return outcome;
}

}  // namespace accrete
