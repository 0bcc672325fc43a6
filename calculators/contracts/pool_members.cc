#include "calculators/contracts/pool_members.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "calculators/contracts/estimates/formula.h"
#include "calculators/contracts/estimates/policyholder_account.h"
#include "ledger/base/error.h"

namespace accrete {
namespace {

ExpectedCashFlows CashFlowsOf(const ValidGroup& group, Valuation valuation, const Market& market) {
  return {*group.terms(), ChangesThrough(group.events.reestimates, valuation.past_through()),
          market};
}

void AddEstimates(const PoolMember& member, Valuation valuation, const Market& market,
                  Flows& flows) {
  MergeInto(flows, CashFlowsOf(member.group, valuation, market).NetInflows(valuation.date),
            member.group.terms()->cessions ? -1 : 1);
}

void AddAccount(const PoolMember& member, Valuation valuation, const Pool& pool,
                const Market& market, Flows& flows) {
  const Dated<Recognition>& terms = *member.group.terms();
  if (!terms.account || terms.coverage_end <= valuation.date) return;
  const Group group{terms, member.group.events, member.cash, market, &pool, {}};
  const ExpectedCashFlows expectation = CashFlowsOf(member.group, valuation, market);
  const Date known_through = valuation.past_through();
  try {
    const Crediting crediting = group.CreditingWith(
        ProjectFormula(group, valuation, nullptr, Pool::Flowing::kEstimates), known_through);
    for (const FlowSet& set :
         PolicyholderAccount(group, expectation, known_through).Expected(crediting).flow_sets) {
      MergeInto(flows, Between(set.flows, valuation.date), -1);
    }
  } catch (const BadInput& cannot) {
    throw BadInput(member.group.subject() + " of its pool cannot be projected: " + cannot.what());
  }
}

}  // namespace

Pool::Members FlowsOf(std::vector<PoolMember> members, const Market& market) {
  const auto all = std::make_shared<const std::vector<PoolMember>>(std::move(members));
  const auto sum = [all](Valuation valuation, auto add) {
    Flows flows;
    for (const PoolMember& member : *all) {
      if (member.group.terms()->date <= valuation.date) add(member, flows);
    }
    return flows;
  };
  return {
      .estimated =
          [sum, &market](Valuation valuation) {
            return sum(valuation, [&](const PoolMember& member, Flows& flows) {
              AddEstimates(member, valuation, market, flows);
            });
          },
      .from_accounts =
          [sum, &market](Valuation valuation, const Pool& pool) {
            return sum(valuation, [&](const PoolMember& member, Flows& flows) {
              AddAccount(member, valuation, pool, market, flows);
            });
          },
  };
}

}  // namespace accrete
