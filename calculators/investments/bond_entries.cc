// The entries of a bond under IFRS 9.
#include <algorithm>

#include "calculators/investments/lot_journal.h"

namespace accrete {
namespace {

class BondJournal : LotJournal {
 public:
  BondJournal(const LotJournal& journal, const Bond& bond)
      : LotJournal(journal), bond_(bond), date_(when.date) {}

  void Collect(const Payment& payment) const {
    const double face = bond_.QuantityBeforeSales(date_);
    recorder.Amount("Face entitled", face);
    recorder.For(steps::kCoupon).Number("Interest for one unit of face", payment.interest);
    Receive(steps::kCoupon, Money::Round(face * payment.interest));
    Receive(payment.recovered ? steps::kRecovery : steps::kRedemption,
            Money::Round(face * payment.principal));
    if (&payment == &bond_.payments().back()) Measure(face);
  }

  void Measure(double face) const {
    EarnInterest(face, bond_.Gross(date_));
    Provide(face);
    if (!lot.Is(Classification::kAmortisedCost))
      MoveTo(steps::kFairValue, gains(), FairValue(face));
  }

  void Assess() const {
    const double face = bond_.QuantityBeforeSales(date_);
    EarnInterest(face, bond_.Gross(date_));
    Provide(face);
  }

  // What is due on the day is not yet paid.
  void WriteOff(const Bond::Stage& before, const Bond::Stage& after) const {
    if (lot.Is(Classification::kFvpl)) return;
    const double face = bond_.QuantityBeforeSales(date_);
    const Date eve = date_.PlusDays(-1);
    EarnInterest(face, bond_.Gross(before, eve, date_));
    const Money recoverable = Money::Round(face * bond_.Gross(after, eve, date_));
    const Money lost = balances.amortised_cost - recoverable;
    recorder.For(steps::kWriteOff).Amount("Amortised cost before", balances.amortised_cost.value());
    recorder.For(steps::kWriteOff).Amount("Recoveries at the effective rate", recoverable.value());
    Post(steps::kWriteOff, Lines()
                               .Credit(asset(), lost)
                               .Debit(allowance(), balances.allowance)
                               .RemainderTo(chart::kCreditLosses));
    balances = {balances.carrying - lost, recoverable, {}};
  }

  void Sell(const Lot::Disposal& disposal) const {
    const Money proceeds = disposal.value();
    const Lines received = Lines()
                               .Debit(chart::kCash, disposal.sale.proceeds)
                               .Debit(chart::kCouponsReceivable, disposal.coupon_kept);
    EarnInterest(disposal.before, bond_.Gross(date_));
    Provide(disposal.before);
    const Money cost_left = Money::Round(disposal.after * bond_.Gross(date_));
    const Money cost_sold = balances.amortised_cost - cost_left;
    const Money allowance_sold =
        balances.allowance -
        std::min(cost_left, Money::Round(disposal.after * bond_.Allowance(date_, date_)));
    recorder.Amount("Face sold", disposal.sold());
    recorder.Amount("Proceeds", disposal.sale.proceeds.value());
    if (!disposal.coupon_kept.zero())
      recorder.Amount("Coupon that stays with the seller", disposal.coupon_kept.value());
    if (!lot.Is(Classification::kFvpl))
      recorder.Amount("Amortised cost of what is sold", (cost_sold - allowance_sold).value());
    Lines gain = Lines().Debit(allowance(), allowance_sold);
    if (lot.Is(Classification::kAmortisedCost)) {
      Post(steps::kSale,
           gain.Add(received).Credit(asset(), cost_sold).RemainderTo(chart::kRealisedGains));
      balances.carrying -= cost_sold;
    } else {
      // The proceeds are the fair value of what is sold.
      MoveTo(steps::kFairValue, gains(), proceeds + FairValue(disposal.after));
      Post(steps::kSale, Lines(received).Credit(asset(), proceeds));
      balances.carrying -= proceeds;
    }
    if (lot.Is(Classification::kFvoci)) {
      Post(steps::kRecycling, gain.Debit(chart::kOciInvestments, proceeds - cost_sold)
                                  .RemainderTo(chart::kRealisedGains));
    }
    balances.amortised_cost -= cost_sold;
    balances.allowance -= allowance_sold;
  }

  void CollectKept(const Lot::Disposal& disposal) const {
    Post(steps::kCoupon, chart::kCash, chart::kCouponsReceivable, disposal.coupon_kept);
  }
  void WriteOffKept(const Lot::Disposal& disposal) const {
    Post(steps::kWriteOff, credit_losses(), chart::kCouponsReceivable, disposal.coupon_kept);
  }
  void Recover(const Income& income) const {
    Post(steps::kRecovery, chart::kCash, credit_losses(), income.amount);
  }

 private:
  [[nodiscard]] std::string_view credit_losses() const {
    return lot.Is(Classification::kFvpl) ? chart::kFairValueGains : chart::kCreditLosses;
  }
  [[nodiscard]] std::string_view gains() const {
    return lot.Is(Classification::kFvoci) ? chart::kOciInvestments : chart::kFairValueGains;
  }
  // At FVOCI it does not reduce the carrying amount (IFRS 9.5.5.2).
  [[nodiscard]] std::string_view allowance() const {
    return lot.Is(Classification::kFvoci) ? chart::kOciAllowance : chart::kAllowance;
  }
  [[nodiscard]] Money FairValue(double face) const {
    return Money::Round(face * bond_.FairValue(date_));
  }

  void Receive(const StepInfo& step, Money amount) const {
    Post(step, chart::kCash, asset(), amount);
    balances.amortised_cost -= amount;
    balances.carrying -= amount;
  }

  void EarnInterest(double face, double gross) const {
    if (lot.Is(Classification::kFvpl)) return;
    const Money interest = Money::Round(face * gross) - balances.amortised_cost;
    const Recorder note = recorder.For(steps::kInterest);
    note.Amount("Amortised cost when last measured, less cash since",
                balances.amortised_cost.value());
    balances.amortised_cost += interest;
    balances.carrying += interest;
    note.Amount("Amortised cost now", balances.amortised_cost.value());
    Post(steps::kInterest, asset(), chart::kInterestIncome, interest);

    const Date eve = date_.PlusDays(-1);
    if (!bond_.IsCreditImpaired(eve)) return;
    // The bounds keep a second action of one day, which earns nothing, from unwinding anything.
    const Money unwound =
        std::clamp(Money::Round(face * bond_.Allowance(date_, eve)) - balances.allowance,
                   std::min(interest, Money()), std::max(interest, Money()));
    recorder.For(steps::kNetInterest)
        .Amount("Allowance when last measured", balances.allowance.value());
    Post(steps::kNetInterest, chart::kInterestIncome, allowance(), unwound);
    balances.allowance += unwound;
  }

  void Provide(double face) const {
    if (lot.Is(Classification::kFvpl)) return;
    const Money needed =
        std::min(balances.amortised_cost, Money::Round(face * bond_.Allowance(date_, date_)));
    recorder.For(steps::kCreditLoss).Amount("Allowance before", balances.allowance.value());
    recorder.For(steps::kCreditLoss).Amount("Allowance now", needed.value());
    Post(steps::kCreditLoss, chart::kCreditLosses, allowance(), needed - balances.allowance);
    balances.allowance = needed;
  }

  const Bond& bond_;
  Date date_;
};

}  // namespace

LotRules RulesFor(const Bond& bond, Date horizon) {
  LotRules rules{
      .sell = [&bond](const LotJournal& journal,
                      const Lot::Disposal& disposal) { BondJournal(journal, bond).Sell(disposal); },
      .measure =
          [&bond](const LotJournal& journal) {
            BondJournal(journal, bond).Measure(bond.QuantityOn(journal.when.date));
          }};
  for (const Bond::Stage& stage : bond.stages()) {
    if (!stage.defaulted) continue;
    rules.actions.push_back({{stage.date, *stage.defaulted}, [&](const LotJournal& journal) {
                               BondJournal(journal, bond).WriteOff(*(&stage - 1), stage);
                             }});
  }
  for (const Payment& payment : bond.payments()) {
    if (payment.date > std::min(bond.end(), horizon)) break;
    rules.actions.push_back({{payment.date, bond.purchase().event}, [&](const LotJournal& journal) {
                               BondJournal(journal, bond).Collect(payment);
                             }});
  }
  for (const Lot::Disposal& disposal : bond.disposals()) {
    if (const Bond::Stage* stage = bond.DefaultBeforeCoupon(disposal)) {
      rules.actions.push_back({{stage->date, *stage->defaulted}, [&](const LotJournal& journal) {
                                 BondJournal(journal, bond).WriteOffKept(disposal);
                               }});
    } else if (!disposal.coupon_kept.zero() && disposal.coupon_due <= horizon) {
      rules.actions.push_back(
          {{disposal.coupon_due, disposal.sale.event},
           [&](const LotJournal& journal) { BondJournal(journal, bond).CollectKept(disposal); }});
    }
  }
  for (const Dated<Income>& income : bond.late_recoveries()) {
    rules.actions.push_back({{income.date, income.event}, [&](const LotJournal& journal) {
                               BondJournal(journal, bond).Recover(income);
                             }});
  }
  for (const Bond::Assessment& assessment : bond.assessments()) {
    rules.actions.push_back({{assessment.date, assessment.event}, [&](const LotJournal& journal) {
                               BondJournal(journal, bond).Assess();
                             }});
  }
  return rules;
}

}  // namespace accrete
