// A cost, a value or proceeds that are a price for 100 or for one unit, or are in other units.
#include "services/engine/checks/price_scale.h"

#include <fmt/core.h>

#include "calculators/math/elementary.h"
#include "services/engine/checks/contents.h"

namespace accrete {
namespace {

// It is at least a third of the value at a yield of 15%, and at most three times all that is paid.
bool FitsFace(Money cost, const BondTerms& bond, Date bought) {
  constexpr double kHighYield = 0.15;
  const auto factor = [&](Date due) {
    return Exp(-kHighYield * (due.days() - bought.days()) / 365);
  };
  const double face = bond.face.value();
  const double coupon = face * bond.coupon.value_or(bond.index.empty() ? 0 : 0.02);
  double least = face * factor(bond.maturity) + coupon * (1 - factor(bond.maturity)) / kHighYield;
  double most = face + coupon * (bond.maturity.days() - bought.days()) / 365;
  if (!bond.schedule.empty()) least = most = 0;
  for (const auto& [date, interest, principal] : bond.schedule) {
    least += (interest + principal).value() * factor(date);
    most += (interest + principal).value();
  }
  return 3 * cost.value() >= least && cost.value() <= 3 * most;
}

std::string MendOfScale(bool too_low, bool of_bond) {
  if (!too_low) return "It may be in other units. If so, reverse the event and send it again";
  return of_bond ? "It may be a price per 100. If so, reverse the event, and send the whole amount "
                   "or load it with --per-100"
                 : "It may be the price of one unit. If so, reverse the event, and send the whole "
                   "amount";
}

void CheckQuotation(const ParsedEvent& event, EventRef ref, Findings& findings) {
  const auto* price = event.As<SecurityPrice>();
  if (price == nullptr || price->quoted.kind == Quotation::Kind::kPerUnit) return;
  const double per_100 = 100 * price->quoted.price;
  if (per_100 >= 2 && per_100 <= 500) return;
  findings.push_back({Named(event.traits().subject), event.date, ref,
                      fmt::format("its price is {:.6g} for 100. It may be a fraction, or a whole "
                                  "amount. If so, reverse the event, and send the price for 100",
                                  per_100)});
}

void CheckCost(const Inspection& in, const ParsedEvent& event, EventRef ref, Findings& findings) {
  CheckQuotation(event, ref, findings);
  const auto* purchase = event.As<Purchase>();
  const BondTerms* bond = BondIn(purchase);
  if (bond == nullptr || FitsFace(purchase->cost, *bond, event.date)) return;
  const Currency currency = in.CurrencyOf(event);
  findings.push_back(
      {Named(event.traits().subject), event.date, ref,
       fmt::format("the cost {} is for a face of {}. {}", currency.Format(purchase->cost),
                   currency.Format(bond->face), MendOfScale(purchase->cost < bond->face, true))});
}

// The part of a bond's principal that is repaid after a day.
double Unrepaid(const BondTerms* bond, Date date) {
  if (bond == nullptr) return 1;
  Money left = bond->face;
  for (const BondPayment& payment : bond->schedule)
    left -= payment.date <= date ? payment.principal : Money();
  return left.value() / bond->face.value();
}

// Follows the value of a whole lot through its prices and sales.
class PriceTrail {
 public:
  // Why the event's amount looks wrong, or nothing.
  std::string Take(const ParsedEvent& event, const Currency& currency) {
    std::string doubt;
    if (holding_.IsHeldOn(event.date) && !holding_.defaulted()) {
      if (const auto* price = event.As<Price>())
        doubt = Weigh("value", price->value, holding_.share(), event.date, currency);
      // The trail does not have the prices of its security.
      if (const auto* sale = event.As<Sale>(); sale != nullptr && !sale->of_security)
        doubt = Weigh("proceeds", sale->price(), holding_.ShareIn(*sale), event.date, currency);
    }
    const bool bought = holding_.purchase() != nullptr;
    holding_.Take(event);
    if (!bought && holding_.purchase() != nullptr) {
      first_ = usual_ = RoughValueOf(*holding_.purchase(), event.date);
      usual_on_ = event.date;
    }
    return doubt;
  }

 private:
  std::string Weigh(std::string_view field, Money amount, double share, Date date,
                    const Currency& currency) {
    constexpr int kDoubtsThatMakeAHabit = 3;
    const BondTerms* bond = holding_.bond();
    share *= Unrepaid(bond, date);
    // Nobody writes a lot off by mistaking its units.
    if (share <= 0 || amount.zero() || usual_ <= 0) return "";
    const double whole = amount.value() / share;
    // A sale's costs may exceed a price that is next to nothing.
    if (whole < 0 && !IsNear(-whole, usual_)) return "";
    const bool accreted = bond != nullptr && IsNear(whole, bond->face.value()) && whole > usual_;
    const bool plausible = IsNear(whole, usual_) || IsNear(whole, first_) || accreted;
    const auto shown = [&](double value) { return currency.Format(Money::Round(value * share)); };
    std::string doubt;
    if (!plausible) {
      doubt = fmt::format("{} {} is far from the last value, {} on {}{}. {}", field,
                          currency.Format(amount), shown(usual_), usual_on_.ToString(),
                          bond != nullptr ? ", for a face of " + shown(bond->face.value()) : "",
                          whole < 0 ? "It may have the wrong sign. If so, reverse the event, and "
                                      "load it with --negate proceeds"
                                    : MendOfScale(whole < usual_, bond != nullptr));
    }
    if (!plausible && whole > usual_ && usual_ == first_ && bond == nullptr)
      doubt += ". Or the lot's cost may be the price of one unit";
    if (plausible || ++doubts_ == kDoubtsThatMakeAHabit) {
      usual_ = whole;
      usual_on_ = date;
      doubts_ = 0;
    }
    return doubt;
  }

  Holding holding_;
  double first_ = 0;
  double usual_ = 0;
  Date usual_on_;
  int doubts_ = 0;
};

void CheckPrices(const Inspection& in, const Subject& lot, DaySpan /*days*/, Findings& findings) {
  if (lot.kind != Subject::Kind::kLot) return;
  const auto history = HistoryOf(in, lot, Date::Max());
  PriceTrail trail;
  for (auto at = history.begin(); at != history.end(); ++at) {
    const auto& [event, ref] = *at;
    const bool replaced = event.As<Price>() != nullptr && at + 1 != history.end() &&
                          at[1].first.date == event.date && at[1].first.As<Price>() != nullptr;
    if (replaced) continue;
    if (std::string doubt = trail.Take(event, in.CurrencyOf(event)); !doubt.empty())
      findings.push_back({Named(lot), event.date, ref, std::move(doubt)});
  }
}

}  // namespace

double RoughValueOf(const Purchase& purchase, Date bought) {
  const BondTerms* bond = BondIn(&purchase);
  return (bond == nullptr || FitsFace(purchase.cost, *bond, bought) ? purchase.cost : bond->face)
      .value();
}

const Check checks::kPriceScale{
    .name = "price_scale", .of_event = CheckCost, .of_subject = CheckPrices};

}  // namespace accrete
