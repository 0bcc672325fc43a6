#include "services/cli/documents/listings.h"

#include <fmt/format.h>

#include <set>

namespace accrete {

Listing ListingOf(const v1::ListHoldingsResponse& holdings) {
  using enum Listing::Kind;
  Listing listing{{{"lot"},
                   {"pool"},
                   {"security"},
                   {"instrument"},
                   {"classification"},
                   {"currency"},
                   {"face", kAmount},
                   {"units", kNumber},
                   {"cost", kAmount},
                   {"amortised_cost", kAmount},
                   {"accrued_interest", kAmount},
                   {"allowance", kAmount},
                   {"fair_value", kAmount},
                   {"carrying_amount", kAmount},
                   {"unrealised_gain", kAmount},
                   {"yield", kRate},
                   {"priced_on", kDate},
                   {"stage"},
                   {"bought_on", kDate}}};
  std::set<std::string> labels;
  for (const v1::Holding& lot : holdings.holdings()) {
    for (const auto& [name, value] : lot.labels()) labels.insert(name);
  }
  for (const std::string& name : labels) listing.columns.push_back({"label:" + name});
  for (const v1::Holding& lot : holdings.holdings()) {
    listing.rows.push_back({lot.lot(), lot.pool(), lot.security(), lot.instrument(),
                            lot.classification(), lot.currency(), lot.face(),
                            lot.has_units() ? fmt::format("{}", lot.units()) : "", lot.cost(),
                            lot.amortised_cost(), lot.accrued_interest(), lot.allowance(),
                            lot.fair_value(), lot.carrying_amount(), lot.unrealised_gain(),
                            lot.has_yield() ? fmt::format("{}", lot.yield()) : "", lot.priced_on(),
                            lot.has_stage() ? std::to_string(lot.stage()) : "", lot.bought_on()});
    for (const std::string& name : labels)
      listing.rows.back().push_back(lot.labels().contains(name) ? lot.labels().at(name) : "");
  }
  return listing;
}

Listing ListingOf(const v1::GetAnalysisResponse& analysis, bool for_people) {
  Listing listing{{{"step"}}};
  if (!for_people) listing.columns.push_back({"reason"});
  for (const char* name :
       {"future_cash_flows", "risk_adjustment", "csm", "loss_component", "profit", "oci"})
    listing.columns.push_back({name, Listing::Kind::kAmount});
  for (const v1::GetAnalysisResponse::Row& from : analysis.rows()) {
    auto& row = listing.rows.emplace_back(for_people ? std::vector{from.label()}
                                                     : std::vector{from.step(), from.reason()});
    row.insert(row.end(), {from.future_cash_flows(), from.risk_adjustment(), from.csm(),
                           from.loss_component(), from.profit(), from.oci()});
  }
  return listing;
}

Listing ListingOf(const v1::GetSensitivitiesResponse& sensitivities) {
  Listing listing{{{"shock"}}};
  for (const char* part : {"", "contracts_", "reinsurance_", "investments_"}) {
    for (const char* name : {"profit", "oci", "equity", "csm"})
      listing.columns.push_back({fmt::format("{}{}", part, name), Listing::Kind::kAmount});
  }
  listing.columns.push_back({"not_reached"});
  for (const v1::GetSensitivitiesResponse::Row& from : sensitivities.rows()) {
    auto& row = listing.rows.emplace_back(1, from.shock());
    for (const auto* change :
         {&from.total(), &from.contracts(), &from.reinsurance(), &from.investments()})
      row.insert(row.end(), {change->profit(), change->oci(), change->equity(), change->csm()});
    row.push_back(fmt::format("{}", fmt::join(from.not_reached(), " ")));
  }
  return listing;
}

}  // namespace accrete
