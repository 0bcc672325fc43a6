#include "calculators/translation.h"

#include <algorithm>
#include <array>
#include <utility>

#include "ledger/base/packing.h"
#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// The same sums in both currencies.
struct Sums {
  std::vector<Figure> foreign;
  std::vector<Figure> home;

  static auto Fields(auto& self) { return std::tie(self.foreign, self.home); }
};

struct TranslationState {
  std::string inner;
  Dimensions dimensions;
  // At the last close.
  std::optional<double> opening_rate;
  Sums balances;
  Sums totals;

  static auto Fields(auto& self) {
    return std::tie(self.inner, self.dimensions, self.opening_rate, self.balances, self.totals);
  }
};

// Whether a balance stays in the foreign currency.
bool IsForeign(std::string_view account) {
  return account != chart::kOciEquities &&
         std::ranges::any_of(
             std::array{chart::kInvestments, chart::kReinsurance, chart::kPrepaidAcquisition,
                        chart::kLiabilities, chart::kOci},
             [&](std::string_view parent) { return IsWithin(account, parent); });
}

class Translator {
 public:
  Translator(const Foreign& foreign, const RunContext& context, TranslationState state)
      : currency_(foreign.currency),
        differences_to_(foreign.differences_to),
        context_(context),
        first_day_(std::max(foreign.opening.date, context.after().PlusDays(1))),
        state_(std::move(state)) {}

  void Translate(PeriodResult& period) {
    std::vector<Entry> entries = std::exchange(period.outcome.entries, {});
    std::ranges::stable_sort(entries, {}, &Entry::booked_on);
    for (size_t i = 0; i < entries.size(); ++i) {
      const EntryHeader& header = entries[i].header();
      Translate(entries[i], period.outcome);
      state_.dimensions = header.dimensions;
      // What has run off is settled on the day, since no later close will measure it.
      const bool day_ends = i + 1 == entries.size() || entries[i + 1].booked_on() != header.date;
      if (day_ends && HasRunOff()) Retranslate({header.date, header.event}, period.outcome);
    }
    for (Measurement& measurement : period.outcome.measurements) Translate(measurement);
    if (period.end == Date::Max()) return;
    Retranslate(*std::ranges::find(context_.closes, period.end, &DatedRef::date), period.outcome);
    state_.opening_rate = Spot(period.end);
    first_day_ = period.end.PlusDays(1);
    state_.inner = std::move(period.state);
    period.state = Pack(state_);
  }

 private:
  [[nodiscard]] double Spot(Date date) const {
    return context_.market.RateOn(currency_, date).rate;
  }

  // A period may end on a day without rates, or with a rate that has no average. One from an
  // earlier period never counts.
  [[nodiscard]] double Average(Date date) const {
    constexpr int kLastDays = 7;
    std::optional<ExchangeRate> rate = context_.market.RateOn(currency_, date);
    for (Date first = first_day_; rate && rate->date >= first;
         rate = context_.market.LatestRate(currency_, rate->date.PlusDays(-1))) {
      if (rate->average) return *rate->average;
      first = std::max(first_day_, date.PlusDays(1 - kLastDays));
    }
    return (state_.opening_rate.value_or(Spot(first_day_)) + Spot(date)) / 2;
  }

  // Prepaid costs are no monetary item, so they are written down and back at their own rate (IAS
  // 21.23(b)).
  [[nodiscard]] double RateFor(const StepInfo& step, Date date) {
    if (&step != &steps::kImpairment) return step.accrues ? Average(date) : Spot(date);
    const Money foreign = FigureNamed(state_.balances.foreign, chart::kPrepaidAcquisition);
    const Money home = FigureNamed(state_.balances.home, chart::kPrepaidAcquisition);
    if (!foreign.zero()) prepaid_rate_ = home.value() / foreign.value();
    return prepaid_rate_ ? *prepaid_rate_ : Spot(date);
  }

  void Translate(const Entry& entry, Outcome& outcome) {
    const EntryHeader& header = entry.header();
    const StepInfo& step = *FindStep(header.step);
    const double rate = RateFor(step, header.date);
    Recorder(context_.working, header.date).For(step).Number("Exchange rate, in minor units", rate);
    if (&step == &steps::kJoining) joining_rate_ = rate;
    Lines lines;
    // Rounding goes to profit where the entry has any, and never to cash.
    const Posting* remainder = nullptr;
    for (const Posting& posting : entry.postings()) {
      const std::string& account = posting.account.text();
      lines.Debit(account, Money::Round(posting.amount.value() * rate));
      if (IsForeign(account)) FigureNamed(state_.balances.foreign, account) += posting.amount;
      if (IsWithin(account, chart::kProfitOrLoss) ||
          (remainder == nullptr && account != chart::kCash))
        remainder = &posting;
    }
    Post(header, lines.RemainderTo(remainder->account.text()), outcome);
  }

  void Retranslate(DatedRef when, Outcome& outcome) {
    const double rate = Spot(when.date);
    const Recorder note = Recorder(context_.working, when.date).For(steps::kExchange);
    note.Uses(context_.market.RateOn(currency_, when.date).event);
    note.Number("Closing rate, in minor units", rate);
    Lines lines;
    for (const auto& [account, amount] : state_.balances.foreign) {
      note.Amount(account, amount.value());
      lines.Debit(account,
                  Money::Round(amount.value() * rate) - FigureNamed(state_.balances.home, account));
    }
    Post(steps::kExchange.On(when.date, when.event, state_.dimensions),
         lines.RemainderTo(differences_to_), outcome);
  }

  void Post(const EntryHeader& header, const Lines& lines, Outcome& outcome) {
    const Entry entry(header, lines);
    for (const auto& [account, amount] : entry.postings()) {
      if (IsForeign(account.text())) FigureNamed(state_.balances.home, account.text()) += amount;
    }
    outcome.Post(header, lines);
  }

  void Translate(Measurement& measurement) {
    const double rate = Spot(measurement.date);
    const auto translate = [&](Money& amount) { amount = Money::Round(amount.value() * rate); };
    for (Money* amount :
         {&measurement.future_cash_flows, &measurement.risk_adjustment, &measurement.csm,
          &measurement.loss_component, &measurement.accumulated_oci}) {
      translate(*amount);
    }
    if (measurement.account_balance) translate(*measurement.account_balance);
    for (Figure& figure : measurement.figures) translate(figure.amount);
    const bool first = state_.totals.foreign.empty();
    const double usual = first ? rate : Average(measurement.date);
    // Year to date, a later close may no longer have a cause that an earlier one had.
    for (const Figure& earlier : state_.totals.foreign) {
      if (figures::Change::Named(earlier.name)) FigureNamed(measurement.totals, earlier.name);
    }
    for (auto& [name, amount] : measurement.totals) {
      const bool joined = joining_rate_ && figures::NewBusiness::Names(name) && !first;
      // The entries that it is a part of have the closing rate.
      const double own = figures::Change::Named(name) ? rate : usual;
      const Money change = amount - std::exchange(FigureNamed(state_.totals.foreign, name), amount);
      amount = FigureNamed(state_.totals.home, name) +=
          Money::Round(change.value() * (joined ? *joining_rate_ : own));
    }
  }

  [[nodiscard]] bool HasRunOff() const {
    return std::ranges::all_of(state_.balances.foreign, &Money::zero, &Figure::amount);
  }

  const std::string& currency_;
  std::string_view differences_to_;
  const RunContext& context_;
  // Of the period.
  Date first_day_;
  TranslationState state_;
  // Of the latest tranche.
  std::optional<double> joining_rate_;
  std::optional<double> prepaid_rate_;
};

}  // namespace

std::vector<PeriodResult> RunTranslated(
    const Foreign& foreign, const RunContext& context,
    const std::function<std::vector<PeriodResult>(const RunContext&)>& run) {
  if (foreign.currency.empty()) return run(context);
  if (context.working != nullptr) context.working->currency = foreign.currency;
  RunContext inner = context;
  TranslationState state;
  PeriodResult restart;
  if (context.restart != nullptr) {
    state = Unpack<TranslationState>(context.restart->state);
    restart = {.end = context.restart->end, .state = state.inner};
    inner.restart = &restart;
  }
  std::vector<PeriodResult> periods = run(inner);
  if (foreign.untranslated) return periods;

  Translator translator(foreign, context, std::move(state));
  for (size_t i = 0; i < periods.size(); ++i) {
    try {
      translator.Translate(periods[i]);
    } catch (const BadInput& cannot) {
      // What follows would rest on a wrong balance, so the subject stops here.
      periods.resize(i + 1);
      periods[i] = {.outcome = {.pending = {{foreign.opening.event, foreign.opening.date,
                                             foreign.subject, cannot.what()}}}};
    }
  }
  return periods;
}

}  // namespace accrete
