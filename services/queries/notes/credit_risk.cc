// The credit risk of the contracts, and the quality of the reinsurers (IFRS 17.131).
#include <fmt/core.h>

#include <algorithm>

#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

void AddByName(const std::string& key, const char* unnamed,
               const std::map<std::string, Money>& amounts, NoteTable& table) {
  for (const auto& [name, amount] : amounts) {
    if (!name.empty()) table.Item(fmt::format("{}:{}", key, name), name, {{}, amount});
  }
  if (amounts.contains("")) table.Item(key + ":not_stated", unnamed, {{}, amounts.at("")});
  table.Total(key, "Greatest exposure");
}

}  // namespace

v1::Statement CreditRisk(const NotePeriod& period) {
  // Assets are positive.
  Pair exposure;
  Pair netted;
  Pair prepaid;
  std::map<std::string, Money> ratings;
  std::map<std::string, Money> reinsurers;
  StatedSum receivable;
  for (const GroupPosition& group : period.groups()) {
    const Money asset = group.parts[GroupPosition::kPrepaid] - group.total();
    const Money exposed = std::max(asset, Money());
    exposure.at(group.column()) += exposed;
    netted.at(group.column()) += (group.is_liability ? Money() : asset) - exposed;
    if (!group.is_liability) prepaid.at(group.column()) -= group.parts[GroupPosition::kPrepaid];
    if (group.held && !exposed.zero()) {
      const v1::FactsStated facts = period.facts.OfGroup(group.of);
      ratings[facts.rating()] += exposed;
      reinsurers[facts.reinsurer()] += exposed;
    }
    if (!group.held && group.measured != nullptr && !group.IsNil())
      receivable.Add(period.facts.AmountsOf(group.of.group).premiums_receivable);
  }
  NoteTable table = period.Begin("credit_risk", "Credit risk of the contracts (IFRS 17.131)",
                                 {"Contracts issued", "Reinsurance held"});
  table.Section("Greatest exposure")
      .Item("exposure", "Groups that are assets", CellsOf(exposure))
      .Item("netted", "Netted with other groups of their portfolios", CellsOf(netted))
      .Item("prepaid", "Acquisition costs paid before recognition", CellsOf(prepaid))
      .Total("assets", "Assets on the balance sheet")
      .Section("Within the groups' balances")
      .Item("premiums_receivable", "Premiums that are due", {receivable.Shown(period)})
      .Section("By the reinsurer's rating");
  AddByName("rating", "Rating not stated", ratings, table);
  table.Section("By reinsurer");
  AddByName("reinsurer", "Reinsurer not stated", reinsurers, table);
  return table.Done();
}

}  // namespace accrete
