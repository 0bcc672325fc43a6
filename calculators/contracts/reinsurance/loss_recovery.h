// The loss-recovery component of reinsurance held (IFRS 17.66A-66B, B119C-B119F).
#pragma once

#include <optional>
#include <string>

#include "calculators/contracts/group_close.h"

namespace accrete {

// At a treaty's recognition: its share of the losses of contracts that are recognised that day.
void RecoverFirstLosses(const GroupJournal& journal);

// What a close has found of the treaty itself.
struct TreatyPeriod {
  // The change for future service, in its holder's favour. Without a CSM there is none to go by.
  std::optional<double> favourable;
  // The share of the period's opening cover.
  double cover_left = 0;
};

// That share under the general model, by the recoveries and the risk adjustment that are expected.
double ShareOfRecoveriesLeft(const GroupClose& close);

// Follows each underlying group's loss component through the period. Returns a warning, or "".
std::string RecoverLosses(const GroupClose& close, const TreatyPeriod& treaty);

}  // namespace accrete
