#include "calculators/investments/lot_run.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "calculators/chart.h"
#include "calculators/translation.h"
#include "ledger/error.h"

namespace accrete {
namespace {

using enum Classification;

std::string_view AssetAccount(const Lot& lot) {
  if (lot.Is(kAmortisedCost)) return chart::kAtAmortisedCost;
  return lot.Is(kFvoci) ? chart::kAtFvoci : chart::kAtFvpl;
}

// Books what happens to a lot on one occasion.
class LotBooks {
 public:
  // What is booked. At amortised cost the two are equal; at FVPL only the second is kept.
  struct Balances {
    Money amortised_cost;
    Money carrying;
  };

  LotBooks(const Lot& lot, Balances& balances, Close occasion, Working* working, Outcome& outcome)
      : lot_(lot),
        asset_(AssetAccount(lot)),
        balances_(balances),
        date_(occasion.date),
        event_(occasion.event),
        recorder_(working, occasion.date),
        outcome_(outcome) {}

  void Buy() {
    const Money cost = lot_.purchase().cost;
    balances_ = {cost, cost};
    Post(steps::kPurchase, asset_, chart::kCash, cost);
  }

  void Collect() {
    const BondTerms& bond = lot_.purchase().bond;
    const Money face = lot_.FaceOn(date_.PlusDays(-1));
    recorder_.Amount("Face entitled", face.value());
    recorder_.For(steps::kCoupon).Number("Coupon rate", bond.coupon);
    recorder_.For(steps::kCoupon).Number("Coupons a year", bond.coupons_per_year);
    Receive(steps::kCoupon, Money::Round(face.value() * bond.coupon / bond.coupons_per_year));
    if (date_ != bond.maturity) return;
    Receive(steps::kRedemption, face);
    Measure(Money());
  }

  void Measure(Money face) {
    EarnInterest(face);
    if (!lot_.Is(kAmortisedCost)) Revalue(FairValue(face));
  }

  void Sell(const Lot::Disposal& disposal) {
    const Money proceeds = disposal.sale.proceeds;
    EarnInterest(disposal.face_before);
    const Money cost_sold = balances_.amortised_cost - AmortisedCost(disposal.face_after);
    recorder_.Amount("Face sold", (disposal.face_before - disposal.face_after).value());
    recorder_.Amount("Proceeds", proceeds.value());
    if (!lot_.Is(kFvpl)) recorder_.Amount("Amortised cost of what is sold", cost_sold.value());
    if (lot_.Is(kAmortisedCost)) {
      Post(steps::kSale, Lines()
                             .Debit(chart::kCash, proceeds)
                             .Credit(asset_, cost_sold)
                             .RemainderTo(chart::kRealisedGains));
      balances_.carrying -= cost_sold;
    } else {
      // The proceeds are the fair value of what is sold.
      Revalue(proceeds + FairValue(disposal.face_after));
      Post(steps::kSale, chart::kCash, asset_, proceeds);
      balances_.carrying -= proceeds;
    }
    if (lot_.Is(kFvoci)) {
      Post(steps::kRecycling, chart::kOciInvestments, chart::kRealisedGains, proceeds - cost_sold);
    }
    balances_.amortised_cost -= cost_sold;
  }

  [[nodiscard]] Balances Measured(Money face) const {
    return {AmortisedCost(face), lot_.Is(kAmortisedCost) ? AmortisedCost(face) : FairValue(face)};
  }

 private:
  [[nodiscard]] Money AmortisedCost(Money face) const {
    return Money::Round(face.value() * lot_.AmortisedCost(date_));
  }
  [[nodiscard]] Money FairValue(Money face) const {
    return Money::Round(face.value() * lot_.FairValue(date_));
  }

  void Receive(const StepInfo& step, Money amount) {
    Post(step, chart::kCash, asset_, amount);
    balances_.amortised_cost -= amount;
    balances_.carrying -= amount;
  }

  void EarnInterest(Money face) {
    if (lot_.Is(kFvpl)) return;
    const Money interest = AmortisedCost(face) - balances_.amortised_cost;
    const Recorder note = recorder_.For(steps::kInterest);
    note.Amount("Amortised cost when last measured, less cash since",
                balances_.amortised_cost.value());
    balances_.amortised_cost += interest;
    balances_.carrying += interest;
    note.Amount("Amortised cost now", balances_.amortised_cost.value());
    Post(steps::kInterest, asset_, chart::kInterestIncome, interest);
  }

  void Revalue(Money fair_value) {
    const Recorder note = recorder_.For(steps::kFairValue);
    note.Amount("Carrying amount before", balances_.carrying.value());
    note.Amount("Fair value now, with any proceeds", fair_value.value());
    Post(steps::kFairValue, asset_,
         lot_.Is(kFvoci) ? chart::kOciInvestments : chart::kFairValueGains,
         fair_value - balances_.carrying);
    balances_.carrying = fair_value;
  }

  void Post(const StepInfo& step, std::string_view debit, std::string_view credit, Money amount) {
    Post(step, Lines().Debit(debit, amount).Credit(credit, amount));
  }
  void Post(const StepInfo& step, const Lines& lines) {
    const Purchase& purchase = lot_.purchase();
    outcome_.Post(step.On(date_, event_, {.lot = purchase.lot, .pool = purchase.pool}), lines);
  }

  const Lot& lot_;
  std::string_view asset_;
  Balances& balances_;
  Date date_;
  EventRef event_;
  Recorder recorder_;
  Outcome& outcome_;
};

struct Occasion {
  Close when;
  std::function<void(LotBooks&)> book;
  bool closes = false;
};

// Within a day: the purchase, coupons and redemption, sales, the close.
std::vector<Occasion> Timeline(const Lot& lot, const RunContext& context) {
  const Dated<Purchase>& purchase = lot.purchase();
  std::vector<Occasion> timeline = {{{purchase.date, purchase.event}, &LotBooks::Buy}};
  for (const Flow& flow : Between(lot.FlowsAfter(purchase.date), context.after(),
                                  std::min(lot.end(), context.horizon))) {
    timeline.push_back({{flow.date, purchase.event}, &LotBooks::Collect});
  }
  for (const Lot::Disposal& disposal : lot.disposals()) {
    timeline.push_back({{disposal.sale.date, disposal.sale.event},
                        [&disposal](LotBooks& books) { books.Sell(disposal); }});
  }
  for (const Close& close : context.closes) {
    if (close.date < purchase.date || close.date <= context.after()) continue;
    if (close.date >= lot.end()) break;
    timeline.push_back(
        {close, [face = lot.FaceOn(close.date)](LotBooks& books) { books.Measure(face); }, true});
  }
  std::erase_if(timeline, [&](const Occasion& o) { return o.when.date <= context.after(); });
  std::ranges::stable_sort(timeline, {}, [](const Occasion& o) { return o.when.date; });
  return timeline;
}

void BookTimeline(const Lot& lot, const RunContext& context, std::vector<Period>& periods) {
  LotBooks::Balances balances;
  if (context.restart != nullptr) {
    const Date start = context.after();
    balances = LotBooks(lot, balances, {start, {}}, nullptr, periods.back().outcome)
                   .Measured(lot.FaceOn(start));
  }
  for (const Occasion& occasion : Timeline(lot, context)) {
    LotBooks::Balances next = balances;
    Outcome outcome;
    try {
      LotBooks books(lot, next, occasion.when, context.working, outcome);
      occasion.book(books);
    } catch (const BadInput& cannot) {
      // What follows would rest on a wrong balance, so the lot stops here.
      periods.back().outcome.waits.push_back({occasion.when.event, occasion.when.date,
                                              "lot " + lot.purchase().lot.text(), cannot.what()});
      return;
    }
    balances = next;
    periods.back().outcome.Append(std::move(outcome));
    if (occasion.closes) {
      periods.back().end = occasion.when.date;
      periods.emplace_back();
    }
  }
}

}  // namespace

std::vector<Period> RunLot(const Lot& lot, const RunContext& context) {
  std::vector<Period> periods(1);
  if (lot.bought()) {
    const Dated<Purchase>& purchase = lot.purchase();
    periods = RunTranslated(
        {purchase.currency, {purchase.date, purchase.event}, "lot " + purchase.lot.text()}, context,
        [&](const RunContext& inner) {
          std::vector<Period> own(1);
          BookTimeline(lot, inner, own);
          return own;
        });
    if (context.working != nullptr) {
      lot.Explain(context.working->date, Recorder(context.working, context.working->date));
    }
  }
  for (const Wait& wait : lot.waits()) FileWait(wait, context, periods);
  return periods;
}

}  // namespace accrete
