#include "calculators/investments/bond.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calculators/math/spread.h"

namespace accrete {
namespace {

// With no term left every spread gives the same value.
double SpreadFor(const Curve& curve, double now, std::span<const Flow> flows, double value) {
  if (!HasTermLeft(flows, now)) return 0;
  const std::optional<double> spread = SolveSpread(curve, now, flows, value);
  if (!spread) {
    throw BadInput(fmt::format(
        "no rate makes the bond worth {:.6g} of its face; reverse this event and check the amount",
        value));
  }
  return *spread;
}

std::optional<double> SolvedFor(EventRef event, bool effective_rate,
                                std::span<const Solution> solved) {
  const auto found = std::ranges::find_if(solved, [&](const Solution& solution) {
    return solution.event == event && solution.effective_rate == effective_rate;
  });
  return found != solved.end() ? std::optional(found->value) : std::nullopt;
}

}  // namespace

Bond::Bond(const Dated<Purchase>& purchase, const LotInputs& inputs, const Market& market,
           std::vector<Pending>& pending)
    : Lot(purchase, std::get<BondTerms>(purchase.instrument).face.value(), inputs, market),
      payments_(ContractualPayments(terms(), purchase.date, market)) {
  // A new kind of event must be bound here, and then applied or refused.
  const auto& [name, purchases, sales, splits, prices, incomes, outlooks, assessed, defaults,
               relabellings] = inputs.events;
  const double cost = purchase.cost.value() / terms().face.value();
  Amortise(purchase.date, cost, SolvedFor(purchase.event, true, inputs.solved));
  // A new fixing changes the effective rate, and leaves amortised cost as it is (IFRS 9.B5.4.5).
  for (size_t i = 0; !terms().index.empty() && i + 1 < payments_.size(); ++i)
    Amortise(payments_[i].date, Gross(payments_[i].date));
  PublishFlows();
  first_quote_ = {purchase.date, purchase.event, purchase.price().value() / terms().face.value(),
                  SolvedFor(purchase.event, false, inputs.solved)};
  if (!Is(Classification::kAmortisedCost)) first_quote_.spread = SpreadOf(first_quote_);

  // A default decides how long the lot lasts, and the sales before it what its recoveries are for.
  std::span to_sell(sales);
  const auto sell = [&](const Dated<Sale>& item) { SellFace(item); };
  for (const Dated<Default>& event : defaults) {
    ApplyBefore(event.date, to_sell, pending, sell);
    Apply(std::span(&event, 1), pending, [&](const Dated<Default>& item) { GoIntoDefault(item); });
  }
  Apply(to_sell, pending, sell);
  for (const Disposal& disposal : disposals()) {
    if (const Stage* stage = DefaultBeforeCoupon(disposal))
      AddOtherReceipt(stage->date, -disposal.coupon_kept);
  }
  TakePrices(inputs, pending);
  Apply(assessed, pending, [&](const Dated<CreditAssessment>& item) { Assess(item); });
  Apply(outlooks, pending, [&](const Dated<OutlookUpdate>& item) {
    if (item.annual_income) throw BadInput("a bond has no annual_income; reverse this event");
    Plan(item);
  });
  Apply(incomes, pending, [&](const Dated<Income>& item) { TakeLateRecovery(item); });
  Apply(splits, pending, [](const Dated<UnitSplit>&) {
    throw BadInput("only shares can be split; reverse this event");
  });
}

void Bond::SellFace(const Dated<Sale>& sale) {
  Disposal& disposal = Sell(sale);
  const Payment& next = *std::ranges::upper_bound(payments_, sale.date, {}, &Payment::date);
  if (!terms().IsExCoupon(sale.date, next.date)) return;
  disposal.coupon_kept = Money::Round(disposal.sold() * next.interest);
  if (!disposal.coupon_kept.zero()) disposal.coupon_due = next.date;
}

const Bond::Stage* Bond::DefaultBeforeCoupon(const Disposal& disposal) const {
  const auto found = std::ranges::find_if(stages_, [&](const Stage& stage) {
    return stage.defaulted && stage.date > disposal.sale.date && stage.date <= disposal.coupon_due;
  });
  return found != stages_.end() ? &*found : nullptr;
}

void Bond::TakeLateRecovery(const Dated<Income>& income) {
  if (!income.in_cash || !IsInDefault(income.date))
    throw BadInput("a bond's income follows from its terms; reverse this event");
  late_recoveries_.push_back(income);
  AddOtherReceipt(income.date, income.amount);
}

// Every floating coupon to come is taken at the rate of the next.
void Bond::Amortise(Date date, double value, std::optional<double> solved) {
  Flows flows;
  flows.reserve(payments_.size());
  const auto next = std::ranges::upper_bound(payments_, date, {}, &Payment::date);
  for (const Payment& payment : std::span(next, payments_.end())) {
    const bool fixed = terms().index.empty() || &payment == &*next;
    const double interest = fixed ? payment.interest : next->regular_interest;
    flows.push_back({payment.date, market().Time(payment.date), payment.principal + interest});
  }
  const double now = market().Time(date);
  const Curve no_interest(now, {});
  const double rate = solved ? *solved : SpreadFor(no_interest, now, flows, value);
  if (stages_.empty()) effective_rate_ = rate;
  stages_.push_back({date, {std::move(flows), no_interest.Plus(rate)}});
}

void Bond::PublishFlows() {
  Flows receipts;
  receipts.reserve(payments_.size());
  for (const Payment& payment : payments_)
    receipts.push_back(
        {payment.date, market().Time(payment.date), payment.principal + payment.interest});
  SetFlows(std::move(receipts), payments_.back().date);
}

// The recoveries keep the effective rate (IFRS 9.B5.5.33).
void Bond::GoIntoDefault(const Dated<Default>& event) {
  double held = QuantityOn(event.date.PlusDays(-1));
  if (held == 0 && end() < event.date && event.date <= settled_on()) {
    if (!std::ranges::all_of(event.recoveries, &Money::zero, &BondPayment::principal)) {
      throw BadInput(
          "only a coupon is left of the lot; reverse this, send it with a recovery of 0, and what "
          "comes in as asset_income_received");
    }
    held = 1;
  }
  RequireHeld(event.date, held);
  Curve effective = StageOn(event.date.PlusDays(-1)).runoff.curve();
  if (before_default_.empty()) before_default_ = payments_;
  std::erase_if(stages_, [&](const Stage& stage) { return stage.date >= event.date; });
  std::erase_if(payments_, [&](const Payment& payment) { return payment.date >= event.date; });
  for (const BondPayment& recovery : event.recoveries)
    payments_.push_back({recovery.date, 0, recovery.principal.value() / held, true});
  PublishFlows();
  const std::span<const Flow> flows = Between(receipts(), event.date.PlusDays(-1));
  stages_.push_back(
      {event.date, {{flows.begin(), flows.end()}, std::move(effective)}, event.event});
}

// A day's prices come after its purchases and redemptions, and before its sales. So one of the day
// of the last payment, as a month-end's feed may have, values nothing.
std::optional<Lot::Mark> Bond::MarkOf(const Dated<Price>& price,
                                      std::span<const Solution> solved) const {
  const double held = RequireHeld(price.date, QuantityBeforeSales(price.date));
  if (price.date == payments_.back().date) return std::nullopt;
  const double value =
      price.quoted ? ValueOf(*price.quoted, price.date) : price.value.value() / held;
  if (value <= 0)
    throw BadInput("a bond cannot be priced at zero; reverse this, and send bond_defaulted");
  Mark quote{price.date, price.event, value, SolvedFor(price.event, false, solved)};
  if (!Is(Classification::kAmortisedCost)) quote.spread = SpreadOf(quote);
  return quote;
}

double Bond::ValueOf(const Quotation& quoted, Date date) const {
  if (quoted.kind == Quotation::Kind::kPerUnit)
    throw BadInput("it is a bond; reverse this, and send a clean_price or a dirty_price");
  const auto defaulted =
      std::ranges::find_if(stages_, [](const Stage& stage) { return stage.defaulted.has_value(); });
  const Date last_paid =
      defaulted == stages_.end() ? date : std::min(date, defaulted->date.PlusDays(-1));
  double outstanding = 0;
  for (const Payment& payment : contractual())
    outstanding += payment.date > last_paid ? payment.principal : 0;
  const double value = quoted.price * outstanding;
  if (quoted.kind == Quotation::Kind::kDirty) {
    // The market then leaves out a coupon that an earlier holder still gets.
    const auto next = std::ranges::upper_bound(contractual(), date, {}, &Payment::date);
    const bool kept = !IsInDefault(date) && terms().IsExCoupon(date, next->date);
    return value + (kept ? next->interest : 0);
  }
  const std::optional<double> accrued = Accrued(date);
  if (!accrued) {
    throw BadInput(
        "its accrued interest is not known before the first payment of its schedule; buy it with "
        "issued_on, or reverse this and send a dirty_price");
  }
  return value + *accrued;
}

// A bond in default trades without interest.
std::optional<double> Bond::Accrued(Date date) const {
  const auto next = std::ranges::upper_bound(contractual(), date, {}, &Payment::date);
  if (IsInDefault(date) || next == contractual().end() || next->earned == 0) return 0;
  if (next->accrues_from == Date::Min()) return std::nullopt;
  const double days_left = next->date.days() - date.days();
  const double days = std::max<double>(days_left, next->date.days() - next->accrues_from.days());
  return next->interest - next->earned * days_left / days;
}

double Bond::EffectiveRate(Date date) const {
  const double now = market().Time(date);
  return StageOn(date).runoff.curve().Rate(now, now + 1);
}

Date Bond::PricedOn(Date date) const {
  const Mark* quote = QuoteOn(date);
  return quote != nullptr ? quote->date : StageOn(date).date;
}

std::vector<Solution> Bond::Solutions() const {
  std::vector<Solution> solved = {{purchase().date, purchase().event, true, effective_rate_}};
  const auto add = [&](const Mark& quote) {
    if (quote.spread) solved.push_back({quote.date, quote.event, false, *quote.spread});
  };
  add(first_quote_);
  std::ranges::for_each(prices(), add);
  return solved;
}

void Bond::Assess(const Dated<CreditAssessment>& assessment) {
  const Date date = assessment.date;
  if (Is(Classification::kFvpl))
    throw BadInput("a lot at FVPL has no allowance; reverse this, and send its price");
  const double held = RequireHeld(date, QuantityBeforeSales(date));
  if (date == payments_.back().date) return;
  const bool used_up = StageOn(date).defaulted && StageOn(date).date == date;
  if (!used_up && assessment.allowance > Money::Round(held * Gross(date))) {
    throw BadInput("the allowance is above the lot's amortised cost; reverse this, and check it");
  }
  assessments_.push_back(
      {date, assessment.event, assessment.stage, assessment.allowance.value() / held});
}

const Bond::Stage& Bond::StageOn(Date date) const {
  return *(std::ranges::upper_bound(stages_.begin() + 1, stages_.end(), date, {}, &Stage::date) -
           1);
}

bool Bond::IsDueAtOnce(Date date) const {
  const Flow& last = StageOn(date).runoff.flows().back();
  return last.date == date.PlusDays(1) && last.time <= market().Time(date);
}

double Bond::Gross(Date date) const {
  if (date == purchase().date && IsDueAtOnce(date))
    return purchase().cost.value() / terms().face.value();
  return Gross(StageOn(date), date, date);
}

double Bond::Gross(const Stage& basis, Date after, Date date) const {
  return basis.runoff.ValueAfter(after, market().Time(date));
}

// A default uses up any allowance from before it or from its own day.
const Bond::Assessment* Bond::AssessmentOn(Date known) const {
  const Assessment* latest = LatestOn(assessments_, known);
  const Stage& stage = StageOn(known);
  return latest != nullptr && stage.defaulted && latest->date <= stage.date ? nullptr : latest;
}

bool Bond::IsCreditImpaired(Date known) const {
  const Assessment* latest = AssessmentOn(known);
  return latest != nullptr && latest->stage == 3;
}

std::optional<int> Bond::CreditStage(Date date) const {
  if (IsInDefault(date)) return 3;
  const Assessment* latest = AssessmentOn(date);
  return latest != nullptr ? std::optional(latest->stage) : std::nullopt;
}

// In stage 3 it grows at the effective rate, so that interest is earned on the net amount.
double Bond::Allowance(Date date, Date known) const {
  const Assessment* latest = AssessmentOn(known);
  if (latest == nullptr) return 0;
  double allowance = latest->allowance;
  for (Date from = latest->date; latest->stage == 3 && from < date;) {
    const Stage& stage = StageOn(from);
    const Date until = &stage == &stages_.back() ? date : std::min(date, (&stage + 1)->date);
    allowance *= stage.runoff.curve().Factor(market().Time(until), market().Time(from));
    from = until;
  }
  return allowance;
}

double Bond::BookValue(Date date, PoolBasis basis) const {
  if (Is(Classification::kFvpl) && basis == PoolBasis::kBookValue) return FairValue(date);
  return std::max(0.0, Gross(date) - Allowance(date, date));
}

Money Bond::Booked(Date date) const {
  if (Is(Classification::kFvpl)) return Lot::Booked(date);
  const double face = QuantityOn(date);
  const Money gross = Money::Round(face * Gross(date));
  return gross - std::min(gross, Money::Round(face * Allowance(date, date)));
}

Flows Bond::Expected(Date date) const {
  const Stage& stage = StageOn(date);
  const std::span<const Flow> left = Between(stage.runoff.flows(), date);
  Flows flows(left.begin(), left.end());
  if (terms().index.empty() || stage.defaulted) return flows;
  return AtForwardRates(terms(), std::move(flows), date, market());
}

// A price from before a default held the losses that the recoveries now show.
const Lot::Mark* Bond::QuoteOn(Date date) const {
  const Mark* latest = PriceOn(date);
  if (latest == nullptr) latest = &first_quote_;
  return IsInDefault(date) && latest->date < StageOn(date).date ? nullptr : latest;
}

double Bond::SpreadOf(const Mark& quote) const {
  if (terms().curve.empty()) {
    throw BadInput(subject() + " has no curve, and so no fair value; buy it with one");
  }
  if (quote.spread) return *quote.spread;
  return SpreadFor(market().CurveOn(terms().curve, quote.date), market().Time(quote.date),
                   Expected(quote.date), quote.value);
}

// A default never raises the value: the recoveries are worth at most what the bond was on its eve.
double Bond::SpreadOn(Date date) const {
  if (const Mark* quote = QuoteOn(date)) return SpreadOf(*quote);
  const double first = SpreadOf(first_quote_);
  const Stage& stage = StageOn(date);
  const std::optional<double> unchanged =
      SolveSpread(market().CurveOn(terms().curve, stage.date), market().Time(stage.date),
                  stage.runoff.flows(), FairValue(stage.date.PlusDays(-1)));
  return std::max(first, unchanged.value_or(first));
}

Curve Bond::FairCurve(Date date) const {
  const double spread = SpreadOn(date);
  return market().CurveOn(terms().curve, date).Plus(spread);
}

double Bond::ValueAtSpread(const Market& on, Date date, double spread) const {
  return on.CurveOn(terms().curve, date).Plus(spread).Value(on.Time(date), Expected(date));
}

double Bond::ValueAtFirstSpread(Date date, Date later) const {
  const double spread = SpreadOf(first_quote_);
  return market()
      .CurveOn(terms().curve, date)
      .Plus(spread)
      .Value(market().Time(later), Between(Expected(date), later));
}

double Bond::FairValue(Date date) const {
  constexpr int kLastDays = 7;
  const Mark* quote = IsDueAtOnce(date) ? QuoteOn(date) : nullptr;
  const bool stands = quote != nullptr && quote->date > date.PlusDays(-kLastDays) &&
                      Between(receipts(), quote->date, date).empty();
  return stands ? quote->value : ForwardValue(date, date);
}

double Bond::ForwardValue(Date date, Date later) const {
  return FairCurve(date).Value(market().Time(later), Between(Expected(date), later));
}

// Expected credit losses reduce every flow alike, so the net amount earns the effective rate.
Runoff Bond::Projected(Date date, PoolBasis basis, const Curve& /*forwards*/) const {
  Flows flows = Expected(date);
  if (Is(Classification::kFvpl) && basis == PoolBasis::kBookValue)
    return {std::move(flows), FairCurve(date)};
  const double gross = Gross(date);
  Curve curve = StageOn(date).runoff.curve();
  if (!terms().index.empty() && !StageOn(date).defaulted) {
    curve = market().CurveOn(terms().index, date);
    curve = curve.Plus(SpreadFor(curve, market().Time(date), flows, gross));
  }
  const double net_share = gross > 0 ? BookValue(date, basis) / gross : 0;
  for (Flow& flow : flows) flow.amount *= net_share;
  return {std::move(flows), std::move(curve)};
}

void Bond::Explain(Date date, const Recorder& recorder) const {
  const double now = market().Time(date);
  const Stage& stage = StageOn(date);
  recorder.Amount("Face held at the end of the day", QuantityOn(date));
  recorder.Number("Effective annual rate", EffectiveRate(date));
  if (stage.defaulted) recorder.Uses(*stage.defaulted);
  if (const Assessment* assessment = AssessmentOn(date)) {
    recorder.Uses(assessment->event);
    recorder.Number("Credit stage", assessment->stage);
  }
  const auto show = [&](std::string title, std::string name, std::span<const Flow> flows,
                        const Curve& curve) {
    Working::Schedule schedule{.title = std::move(title), .curves = {std::move(name)}};
    for (const Flow& flow : flows) {
      schedule.rows.push_back({flow.date,
                               "bond",
                               flow.amount * QuantityOn(date),
                               flow.time - now,
                               {curve.Factor(now, flow.time)}});
    }
    recorder.Show(std::move(schedule));
  };
  show("Remaining flows", "effective rate", Between(stage.runoff.flows(), date),
       stage.runoff.curve());
  if (Is(Classification::kAmortisedCost) || date < purchase().date) return;
  recorder.Uses(market().PublicationOn(terms().curve, date).event);
  if (const Mark* quote = QuoteOn(date)) recorder.Uses(quote->event);
  recorder.Text("Curve", terms().curve.text());
  recorder.Number("Spread, continuously compounded", SpreadOn(date));
  show("Remaining flows at fair value", "curve plus spread", Expected(date), FairCurve(date));
}

}  // namespace accrete
