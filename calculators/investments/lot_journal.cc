#include "calculators/investments/lot_journal.h"

#include <array>

namespace accrete {

std::string_view LotJournal::asset() const {
  constexpr std::array kAccounts = {chart::kAtAmortisedCost, chart::kAtFvoci, chart::kAtFvpl,
                                    chart::kAtCost, chart::kAtEquity};
  return kAccounts.at(static_cast<size_t>(lot.purchase().classification));
}

void LotJournal::MoveTo(const StepInfo& step, std::string_view account, Money carrying) const {
  recorder.For(step).Amount("Carrying amount before", balances.carrying.value());
  recorder.For(step).Amount("Carrying amount now, with any proceeds", carrying.value());
  Post(step, asset(), account, carrying - balances.carrying);
  balances.carrying = carrying;
}

}  // namespace accrete
