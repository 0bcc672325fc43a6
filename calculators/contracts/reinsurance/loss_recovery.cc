#include "calculators/contracts/reinsurance/loss_recovery.h"

#include <algorithm>
#include <map>

namespace accrete {
namespace {

Money CreditTo(const Entry& entry, std::string_view account) {
  const auto posting = std::ranges::find(entry.postings(), Account(account), &Posting::account);
  return posting != entry.postings().end() ? -posting->amount : Money();
}

bool AdmitsContracts(const Step& step) {
  return step == steps::kRecognition || step == steps::kJoining || step == steps::kCombination;
}

// What a ceded group's loss component did in a period. Its entries count by their sums, so that
// year to date the interim closes cancel out.
struct CededPeriod {
  // By contracts that were recognised, on their days.
  std::map<Date, Money> initial;
  Money interest;
  Money released;
  Money cleared;
  // The change for future service, and the part of it that was a loss or a reversal.
  double unfavourable = 0;
  Money loss;

  void Add(const Entry& entry) {
    const Step& step = entry.header().step;
    const Money change = CreditTo(entry, chart::kLossComponent);
    if (AdmitsContracts(step)) {
      initial[entry.header().date] += change;
    } else if (step == steps::kCsmAdjustment || step == steps::kOnerousLoss) {
      loss += change;
      unfavourable += (change - CreditTo(entry, chart::kCsm)).value();
    } else if (step == steps::kLossRelease) {
      released -= change;
    } else if (step == steps::kLossInterest || step == steps::kPolicyChange) {
      interest += change;
    } else {
      cleared -= change;
    }
  }
};

// How the loss-recovery component moves, in the treaty's currency.
struct Movements {
  double income = 0;
  double released = 0;
  // Neither of these touches profit.
  double interest = 0;
  double cleared = 0;
  double closing = 0;
  // The part of the income that is for contracts when they were recognised, by their days.
  Flows initial;
};

// One cession of a treaty, at one measurement.
class Follower {
 public:
  Follower(const GroupJournal& journal, size_t index, Movements& sum)
      : journal_(journal),
        cession_((*journal.group.terms.cessions)[index]),
        ceded_(journal.group.underlying[index]),
        recovery_(journal.state.recoveries[index]),
        sum_(sum) {}

  // Losses from before the treaty are not recovered (IFRS 17.B119C), but at a transition the whole
  // loss component counts (C16B, C20A).
  void Open() {
    const Dated<Recognition>& terms = journal_.group.terms;
    Money earlier;
    for (const Entry& entry : ceded_.entries) {
      if (!PrecedesFirstPeriod(entry.header().date, AdmitsContracts(entry.header().step))) continue;
      if (entry.header().date < FirstDay(terms)) {
        earlier += CreditTo(entry, chart::kLossComponent);
      } else {
        period_.Add(entry);
      }
    }
    TakeLoss(earlier, terms.transition ? cession_.share : 0, terms.date);
    TakeInitialLosses();
  }

  void Read(Date after) {
    const bool first = after < FirstDay(journal_.group.terms);
    const auto in_period = [&](Date date, bool admits) {
      return date <= journal_.when.date &&
             (first ? !PrecedesFirstPeriod(date, admits) : date > after);
    };
    for (const Entry& entry : ceded_.entries) {
      if (in_period(entry.header().date, AdmitsContracts(entry.header().step))) period_.Add(entry);
    }
    std::map<Date, double> changes;
    for (const auto& [date, period, amount] : ceded_.changes) {
      if (in_period(date, false)) changes[period] = amount;
    }
    if (!changes.empty()) period_.unfavourable = 0;
    for (const auto& [period, amount] : changes) period_.unfavourable += amount;
  }

  // In the treaty's currency, and weighted by the share.
  [[nodiscard]] double WeightedLoss() const {
    return cession_.share * Converted(std::max(Money(), period_.loss).value());
  }
  [[nodiscard]] double WeightedChange() const {
    return cession_.share * Converted(period_.unfavourable);
  }

  // `response` is what the treaty recovers of a later loss, over the share of it.
  void Close(double response, double cover_left) {
    TakeInitialLosses();
    sum_.interest += Converted(MoveInStep(period_.interest));
    // The ceded group's run-off may also have taken the loss of this close, with its last outflows.
    const Money run_off = period_.released + period_.cleared;
    const Money of_opening = std::min(run_off, recovery_.underlying);
    const double at_most = recovery_.recovered * cover_left;
    RunOff(of_opening);
    if (recovery_.recovered > at_most) {
      sum_.released += Converted(at_most - recovery_.recovered);
      recovery_.recovered = at_most;
    }
    TakeLoss(period_.loss, std::min(1.0, cession_.share * response), journal_.when.date);
    RunOff(run_off - of_opening);
  }

  void Finish() {
    sum_.closing += Converted(recovery_.recovered);
    const Recorder note = journal_.recorder.For(steps::kLossRecovery);
    note.Amount("Loss component of " + cession_.group.text(),
                Converted(recovery_.underlying.value()));
    note.Amount("Recovered of it", Converted(recovery_.recovered));
  }

 private:
  [[nodiscard]] bool PrecedesFirstPeriod(Date date, bool admits_contracts) const {
    const Dated<Recognition>& terms = journal_.group.terms;
    return admits_contracts ? date <= terms.date
                            : date < std::min(FirstDay(terms), ceded_.interim_from);
  }

  // Whether the treaty is in force on `date`, and shares any cover with the contracts that were
  // recognised from `since` up to then.
  [[nodiscard]] bool Covers(Date since, Date date) const {
    const Group& treaty = journal_.group;
    return date < treaty.last_day_of_cover() &&
           std::ranges::any_of(ceded_.covers, [&](const UnderlyingLosses::Cover& cover) {
             return cover.recognised_on >= since && cover.recognised_on <= date &&
                    cover.start < treaty.last_day_of_cover() && cover.end > treaty.cover_start;
           });
  }

  [[nodiscard]] double Converted(double amount, std::optional<Date> date = std::nullopt) const {
    const std::string& own = journal_.group.terms.currency;
    if (amount == 0 || ceded_.currency == own) return amount;
    const auto rate = [&](const std::string& currency) {
      return currency.empty()
                 ? 1
                 : journal_.group.market.RateOn(currency, date.value_or(journal_.when.date)).rate;
    };
    return amount * rate(ceded_.currency) / rate(own);
  }

  // Moves the ceded loss component, and what is recovered in proportion. Returns the latter change.
  double MoveInStep(Money change) {
    const Money before = std::exchange(recovery_.underlying, recovery_.underlying + change);
    if (before <= Money()) return 0;
    const double moved = recovery_.recovered * std::max(-1.0, change.value() / before.value());
    recovery_.recovered += moved;
    return moved;
  }

  void RunOff(Money amount) {
    if (amount.zero()) return;
    const double moved = Converted(MoveInStep(-amount));
    const double released = period_.released.value() / (period_.released + period_.cleared).value();
    sum_.released += moved * released;
    sum_.cleared += moved * (1 - released);
  }

  // A reversal goes in step. `since` is as for Covers.
  void TakeLoss(Money loss, double share, Date date, Date since = Date::Min()) {
    if (loss <= Money()) {
      sum_.income += Converted(MoveInStep(loss), date);
      return;
    }
    const double recovered = Covers(since, date) ? share * loss.value() : 0;
    recovery_.underlying += loss;
    recovery_.recovered += recovered;
    sum_.income += Converted(recovered, date);
  }

  void TakeInitialLosses() {
    for (const auto& [date, loss] : period_.initial) {
      const double before = sum_.income;
      TakeLoss(loss, cession_.share, date, date);
      sum_.initial.push_back({date, journal_.group.market.Time(date), sum_.income - before});
    }
  }

  const GroupJournal& journal_;
  const Cession& cession_;
  const UnderlyingLosses& ceded_;
  Recovery& recovery_;
  Movements& sum_;
  CededPeriod period_;
};

// Retroactive cover is for events that no loss component holds.
std::vector<Follower> FollowersOf(const GroupJournal& journal, Movements& sum) {
  const Recognition& terms = journal.group.terms;
  journal.state.recoveries.resize(terms.retroactive ? 0 : terms.cessions->size());
  std::vector<Follower> followers;
  followers.reserve(journal.state.recoveries.size());
  for (size_t i = 0; i < journal.state.recoveries.size(); ++i)
    followers.emplace_back(journal, i, sum);
  return followers;
}

// The treaty's own favourable change is income as far as the change that it follows was a loss
// (IFRS 17.66(c)(i)). Returns that income over the treaty's shares of the losses.
double ResponseToLosses(std::span<const Follower> followers, double favourable,
                        const Recorder& note) {
  double loss = 0;
  double change = 0;
  for (const Follower& follower : followers) {
    loss += follower.WeightedLoss();
    change += follower.WeightedChange();
  }
  if (loss == 0) return 0;
  note.Amount("The treaty's own favourable change", favourable);
  note.Number("Part of the ceded groups' change that was a loss", loss / std::max(loss, change));
  return std::max(0.0, favourable) / std::max(loss, change);
}

void Post(const GroupJournal& journal, const Movements& sum) {
  RunningBalance& component = journal.state.loss_component;
  // In a business combination the first recovery is part of goodwill (IFRS 17.B95C).
  const bool combined =
      journal.when.event == journal.group.terms.event && journal.group.terms.IsCombination();
  const StepInfo& step = combined ? steps::kCombination : steps::kLossRecovery;
  const std::string_view income = combined ? chart::kGoodwill : chart::kOnerousLosses;
  // What is recovered of a group in another currency moves with the rate between the two.
  const bool foreign =
      std::ranges::any_of(journal.group.underlying, [&](const UnderlyingLosses& ceded) {
        return ceded.currency != journal.group.terms.currency;
      });
  const double exchange = foreign ? sum.closing - component.value - sum.income - sum.released -
                                        sum.interest - sum.cleared
                                  : 0;
  if (journal.group.Is(Model::kPremiumAllocation)) {
    // There is no CSM, so the asset itself is adjusted (IFRS 17.70A).
    journal.Post(steps::kExchange, chart::kExchangeDifferences, chart::kLossComponent,
                 component.MoveBy(exchange));
    return journal.Post(step, income, chart::kLossComponent, component.MoveTo(sum.closing));
  }
  journal.Post(steps::kExchange, journal.MoveLossTo(component.value + exchange));
  journal.Post(steps::kLossInterest, journal.MoveLossTo(component.value + sum.interest));
  journal.Post(steps::kLossClearing, journal.MoveLossTo(component.value + sum.cleared));
  journal.ReleaseLossTo(component.value + sum.released);
  const Money before = component.booked;
  Lines recovery = journal.MoveLossTo(sum.closing);
  journal.state.csm.AddPosted(component.booked - before);
  journal.Post(step, recovery.Credit(chart::kCsm, component.booked - before).RemainderTo(income));
}

}  // namespace

void RecoverFirstLosses(const GroupJournal& journal) {
  Movements sum;
  for (Follower& follower : FollowersOf(journal, sum)) {
    follower.Open();
    follower.Finish();
  }
  Post(journal, sum);
}

double ShareOfRecoveriesLeft(const GroupClose& close) {
  if (close.Ended()) return 0;
  const auto service = [](const FlowTotals& of) {
    return of.claims_and_expenses + of.risk_adjustment;
  };
  const double left = service(close.expected.expectation.PresentValues(
                                  close.when.date, close.now, Discounting(close.group.locked)) +
                              close.forgone);
  const double all = left + service(close.due_on_locked);
  return all > 0 ? std::clamp(left / all, 0.0, 1.0) : 1 - close.ShareOfTime();
}

std::string RecoverLosses(const GroupClose& close, const TreatyPeriod& treaty) {
  Movements sum;
  std::vector<Follower> followers = FollowersOf(close, sum);
  for (Follower& follower : followers) follower.Read(close.opening.past_through);
  const Recorder note = close.recorder.For(steps::kLossRecovery);
  note.Number("Share of the treaty's opening cover that is left", treaty.cover_left);
  const double response =
      treaty.favourable ? ResponseToLosses(followers, *treaty.favourable, note) : 1;
  for (Follower& follower : followers) {
    follower.Close(response, treaty.cover_left);
    follower.Finish();
  }
  Post(close, sum);
  if (treaty.favourable) AccreteAdditions(close, Merged(std::move(sum.initial)));
  for (size_t i = 0; i < followers.size(); ++i) {
    const auto& covers = close.group.underlying[i].covers;
    if (!covers.empty() && covers.front().recognised_on <= close.when.date) continue;
    return "no issued group " + (*close.group.terms.cessions)[i].group.text() +
           " has been recognised yet, so no loss is recovered on it";
  }
  return "";
}

}  // namespace accrete
