#include "calculators/contracts/cash.h"

#include <utility>

#include "calculators/chart.h"

namespace accrete {

Entry CashEntry(const Dated<Cash>& cash, const Dimensions& group) {
  const StepInfo* step = &steps::kExpense;
  Lines lines;
  switch (cash.kind) {
    case Cash::Kind::kPremium:
      step = &steps::kPremium;
      lines.Debit(chart::kCash, cash.amount).RemainderTo(chart::kCashFlows);
      break;
    case Cash::Kind::kBenefit:
      step = &steps::kBenefit;
      lines.Debit(chart::kCashFlows, cash.investment_component)
          .Debit(chart::kClaims, cash.amount - cash.investment_component)
          .RemainderTo(chart::kCash);
      break;
    case Cash::Kind::kAcquisition:
      lines.Debit(chart::kCashFlows, cash.amount).RemainderTo(chart::kCash);
      break;
    case Cash::Kind::kMaintenance:
      lines.Debit(chart::kMaintenance, cash.amount).RemainderTo(chart::kCash);
      break;
    case Cash::Kind::kNonAttributable:
      lines.Debit(chart::kOtherExpense, cash.amount).RemainderTo(chart::kCash);
      break;
  }
  return {step->On(cash.date, cash.event, group), std::move(lines)};
}

DayCash AgainstLiability(const Dated<Cash>& cash) {
  return {
      .date = cash.date,
      .premiums = cash.kind == Cash::Kind::kPremium ? cash.amount : Money(),
      .acquisition_costs = cash.kind == Cash::Kind::kAcquisition ? cash.amount : Money(),
      .investment_components = cash.investment_component,
  };
}

}  // namespace accrete
