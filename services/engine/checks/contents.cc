#include "services/engine/checks/contents.h"

#include <algorithm>
#include <tuple>

#include "calculators/contracts/group.h"
#include "services/engine/securities.h"

namespace accrete {

std::vector<std::span<const Series>> EstimatesIn(const ParsedEvent& event) {
  if (const auto* terms = event.As<Recognition>()) {
    if (terms->transition) return {terms->estimates, terms->transition->past};
    return {terms->estimates};
  }
  if (const auto* claims = event.As<ClaimsEstimate>()) return {claims->payments};
  if (const auto* tranche = std::get_if<Tranche>(event.As<Reestimate>()))
    return {tranche->estimates};
  if (const EstimateUpdate* update = UpdateIn(event)) return {update->estimates};
  return {};
}

const EstimateUpdate* UpdateIn(const ParsedEvent& event) {
  return std::get_if<EstimateUpdate>(event.As<Reestimate>());
}

const BondTerms* BondIn(const Purchase* purchase) {
  return purchase != nullptr ? std::get_if<BondTerms>(&purchase->instrument) : nullptr;
}

bool IsReplaced(const Inspection& in, const ParsedEvent& event, EventRef ref, FlowKind kind) {
  const auto* claims = event.As<ClaimsEstimate>();
  if (in.screening || (claims == nullptr && UpdateIn(event) == nullptr)) return false;
  return std::ranges::any_of(in.Under(event.traits().subject), [&](const DatedRef& other) {
    if (other.date != event.date) return false;
    const ParsedEvent later = in.Parse(other.event);
    if (const EstimateUpdate* own = UpdateIn(event)) {
      const EstimateUpdate* next = UpdateIn(later);
      return next != nullptr && std::pair(next->order, other.event) > std::pair(own->order, ref) &&
             Names(next->estimates, kind);
    }
    const auto* again = later.As<ClaimsEstimate>();
    return again != nullptr && other.event > ref && again->accident_year == claims->accident_year;
  });
}

std::string_view NameOf(FlowKind kind) {
  // The two enums have one order, and events count from 1.
  return v1::Estimate::Kind_Name(static_cast<int>(kind) + 1);
}

bool CanBeRefund(int payload) {
  return (payload >= v1::Event::kPremiumReceived &&
          payload <= v1::Event::kReinsuranceSalvagePaid) ||
         payload == v1::Event::kAcquisitionPrepaid || payload == v1::Event::kAssetIncomeReceived;
}

void Holding::Take(const ParsedEvent& event) {
  if (const auto* bought = event.As<Purchase>(); bought != nullptr && !purchase_) {
    purchase_ = *bought;
    quantity_ = bond() != nullptr ? bond()->face.value()
                                  : std::get<NonDebtTerms>(bought->instrument).quantity;
    share_ = 1;
  }
  if (share_ == 0) return;
  if (const auto* split = event.As<UnitSplit>()) quantity_ = split->quantity;
  defaulted_ = defaulted_ || event.As<Default>() != nullptr;
  if (const auto* sale = event.As<Sale>(); sale != nullptr && ShareIn(*sale) > 0) {
    const double left = quantity_ - sale->quantity.value_or(quantity_);
    share_ *= left / quantity_;
    quantity_ = left;
  }
}

const BondTerms* Holding::bond() const { return BondIn(purchase()); }

double Holding::ShareIn(const Sale& sale) const {
  const double sold = sale.quantity.value_or(quantity_);
  return share_ > 0 && sold <= quantity_ ? share_ * sold / quantity_ : 0;
}

bool Holding::IsHeldOn(Date date) const {
  return share_ > 0 && (bond() == nullptr || date < bond()->maturity);
}

std::vector<std::pair<ParsedEvent, EventRef>> HistoryOf(const Inspection& in, const Subject& lot,
                                                        Date through) {
  std::vector<std::pair<ParsedEvent, EventRef>> history;
  for (const auto& [date, ref] : in.Under(lot)) {
    if (date <= through) history.emplace_back(in.Parse(ref), ref);
  }
  const auto bought = std::ranges::find_if(
      history, [](const auto& item) { return item.first.template As<Purchase>() != nullptr; });
  if (const SecurityId security =
          bought != history.end() ? bought->first.Get<Purchase>().security : SecurityId();
      !security.empty()) {
    const auto& sales = SalesOf(in.known(), security).sales;
    if (const auto own = sales.find(LotId(lot.name)); own != sales.end()) {
      for (const Dated<Sale>& sale : DatedIn(std::span(own->second), Date::Min(), through))
        history.emplace_back(ParsedEvent{{}, sale.date, LotEvent(Sale(sale)), sale.currency},
                             sale.event);
    }
  }
  std::ranges::stable_sort(history, {}, [](const auto& item) {
    const ParsedEvent& event = item.first;
    return std::tuple(event.date, event.As<Purchase>() == nullptr, event.As<Sale>() != nullptr,
                      event.As<Price>() != nullptr);
  });
  return history;
}

}  // namespace accrete
