// Takes a book through future periods, one commit each, and then asks it for its report.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ledger/base/parallel.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/feeds.h"
#include "services/engine/subject_index.h"
#include "services/queries/columns.h"
#include "services/queries/outlook/group_forecast.h"
#include "services/queries/outlook/pool_forecast.h"
#include "services/queries/outlook/shocks.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

constexpr size_t kMaxForecastPeriods = 480;
constexpr int kMaxEventsShown = 1'000'000;

// The day of the latest close, or else the eve of the first group or lot.
Date EveOfForecast(const SupposedBook& book) {
  const uint64_t head = book.head().number;
  const std::optional<BookTerms> terms = TermsAt({book.view(), book.book()}, head);
  if (!terms) throw BadInput("the book is not open; send book_opened");
  const std::vector<DatedRef> closes = ClosesAt(book.view(), book.book(), head);
  if (!closes.empty()) return closes.back().date;
  Date first = Date::Max();
  for (const Subject::Kind kind : {Subject::Kind::kGroup, Subject::Kind::kLot}) {
    ScanDependencies(book.view(), book.book(), kind,
                     [&](const Dependencies& of) { first = std::min(first, of.start); });
  }
  if (first == Date::Max())
    throw BadInput("the book has no group and no lot to forecast; send some");
  return first.PlusDays(-1);
}

// New estimates count from a close on, so the month of each needs one.
void AddClosesForEstimates(const SupposedBook& book, Date eve, std::set<Date>& ends) {
  const EventSource events(book.view(), book.book());
  const uint64_t head = book.head().number;
  const Date last = *ends.rbegin();
  ScanDependencies(book.view(), book.book(), Subject::Kind::kGroup, [&](const Dependencies& of) {
    for (const DatedRef& dated : EventsOf(book.view(), book.book(), of.subject, head, eve, last)) {
      const Date end = std::min(last, dated.date.EndOfMonth());
      if (!ends.contains(end) && events.Get(dated.event).has_estimates_updated()) ends.insert(end);
    }
  });
}

// Each pool that has a lot or a group. Its curve is that of the first group that follows it, or
// else of any group, or else of its first bond.
std::vector<PoolPlan> PlansOf(Standing& standing, const ForwardMarkets& markets,
                              std::span<const GroupForecast> groups, Date known_to) {
  std::map<PoolId, PoolPlan> plans;
  for (const std::shared_ptr<const Lot>& lot : standing.lots()) {
    const Dated<Purchase>& purchase = lot->purchase();
    plans.try_emplace(purchase.pool, PoolPlan{purchase.pool, purchase.currency})
        .first->second.lots.push_back(lot);
  }
  for (const bool following : {true, false}) {
    for (size_t i = 0; i < groups.size(); ++i) {
      const Dependencies& of = standing.groups()[i];
      const PoolId& pool = of.cash_terms->dimensions.pool;
      if (pool.empty() || of.depends_on_pool != following) continue;
      PoolPlan& plan =
          plans.try_emplace(pool, PoolPlan{pool, of.cash_terms->currency}).first->second;
      if (plan.currency != of.cash_terms->currency) continue;
      if (plan.curve.empty()) plan.curve = groups[i].curve;
      MergeInto(plan.paid_in, groups[i].paid_in);
      plan.prices_units |= groups[i].prices_units;
    }
  }
  std::vector<PoolPlan> all;
  for (auto& [pool, plan] : plans) {
    for (size_t i = 0; plan.curve.empty() && i < plan.lots.size(); ++i) {
      if (const auto* bond = std::get_if<BondTerms>(&plan.lots[i]->purchase().instrument))
        plan.curve = bond->curve;
    }
    if (plan.curve.empty()) plan.curve = markets.FirstCurve();
    plan.known_to = known_to;
    all.push_back(std::move(plan));
  }
  return all;
}

class Forecaster {
 public:
  // `shown` may be null.
  Forecaster(SupposedBook& book, Date eve, Date known_to, EventList* shown)
      : book_(book), today_(eve), known_to_(known_to), shown_(shown) {}

  void RunTo(Date end, Date next) {
    std::set<std::string> maturing;
    Send(EventsUpTo(end, next, maturing));
    today_ = end;
    // Paying one account can move the return of another's pool, by less each time.
    constexpr int kMostRounds = 4;
    for (int round = 0; round < kMostRounds && !maturing.empty(); ++round) {
      MadeEvents payments = Settlements(maturing);
      if (payments.empty()) break;
      Send(std::move(payments));
    }
  }

  void Apply(const Shock& shock, const Filter& filter) {
    ShockEffect effect = [&] {
      Standing standing(book_, today_, today_);
      return EffectOf(shock, standing, filter);
    }();
    accrete::Apply(shock, std::move(effect.events), today_, book_, shown_);
    std::ranges::move(effect.reach.Notes(shock), std::back_inserter(notes_));
  }

  [[nodiscard]] std::vector<std::string> Notes() const {
    std::vector<std::string> notes = notes_;
    for (const auto& [remark, names] : remarks_)
      notes.push_back(fmt::format("{} ({})", remark, Listed({names.begin(), names.end()})));
    return notes;
  }

 private:
  MadeEvents EventsUpTo(Date end, Date next, std::set<std::string>& maturing) {
    Standing standing(book_, today_, end);
    const ForwardMarkets markets(standing);
    static_cast<void>(standing.lots());
    standing.LoadPools();
    std::vector<GroupForecast> groups(standing.groups().size());
    standing.ForEachGroup([&](size_t place, const Group& group, const GroupState& state) {
      groups[place] = ForecastGroup(standing, markets, group, state, known_to_);
    });
    const std::vector<PoolPlan> plans = PlansOf(standing, markets, groups, known_to_);
    std::vector<PoolForecast> pools(plans.size());
    InParallel(plans.size(),
               [&](size_t i) { pools[i] = ForecastPool(standing, markets, plans[i], next); });

    MadeEvents events;
    std::map<IndexId, CurveId> indices;
    for (size_t i = 0; i < groups.size(); ++i) {
      const std::string& name = standing.groups()[i].subject.name;
      if (!groups[i].index.empty()) indices.emplace(groups[i].index, groups[i].curve);
      if (groups[i].matures) maturing.insert(name);
      for (const std::string& remark : groups[i].remarks) remarks_[remark].insert(name);
      Append(std::move(groups[i].events), events);
    }
    for (PoolForecast& pool : pools) {
      for (const auto& [remark, name] : pool.remarks) remarks_[remark].insert(name);
      Append(std::move(pool.events), events);
    }
    markets.Publish(indices, events);
    standing.MakerIn("", events).Add(end).mutable_period_closed();
    return events;
  }

  [[nodiscard]] MadeEvents Settlements(const std::set<std::string>& maturing) const {
    const Standing standing(book_, today_, today_);
    MadeEvents all;
    for (size_t i = 0; i < standing.groups().size(); ++i) {
      if (!maturing.contains(standing.groups()[i].subject.name)) continue;
      MadeEvents own;
      standing.Inspect(i, [&](const Group& group, const GroupState& state) {
        own = SettlePayout(standing, group, state);
      });
      Append(std::move(own), all);
    }
    return all;
  }

  void Send(MadeEvents events) {
    book_.SendMade(events, "forecast");
    if (shown_ == nullptr) return;
    shown_->Add(std::move_iterator(events.begin()), std::move_iterator(events.end()));
    if (shown_->size() > kMaxEventsShown)
      throw BadInput(fmt::format("the forecast has more than {} events to show; end it sooner",
                                 kMaxEventsShown));
  }

  SupposedBook& book_;
  Date today_;
  Date known_to_;
  EventList* shown_;
  std::vector<std::string> notes_;
  // The groups, lots and pools of each.
  std::map<std::string, std::set<std::string>> remarks_;
};

v1::Periods PeriodsAfter(Date eve, const v1::GetForecastRequest& request) {
  if (request.until().empty()) throw BadInput("a forecast needs its last day; give until");
  if (DateRange(request.until(), "", "until").from <= eve) {
    throw BadInput(
        fmt::format("the forecast starts after the close of {}; give a later day than {}",
                    eve.ToString(), request.until()));
  }
  if (request.length() == v1::Periods::LENGTH_CLOSE)
    throw BadInput("the future has no closes to go by; use month, quarter or year");
  v1::Periods periods;
  periods.set_from(eve.PlusDays(1).ToString());
  periods.set_as_of(request.until());
  periods.set_length(request.length() == v1::Periods::LENGTH_UNSPECIFIED ? v1::Periods::LENGTH_YEAR
                                                                         : request.length());
  return periods;
}

void AddStatements(const QueryContext& future, const BookId& book, const v1::Periods& periods,
                   const v1::GetForecastRequest& request, v1::GetForecastResponse& response) {
  const auto about = [&]<typename Request>(Request asked) {
    *asked.mutable_knowledge() = NamingBook(book);
    *asked.mutable_periods() = periods;
    *asked.mutable_filter() = request.filter();
    return asked;
  };
  v1::GetReportRequest of_report = about(v1::GetReportRequest());
  of_report.set_without_checks(true);
  v1::GetReportResponse report = Answer(future, of_report);
  response.mutable_statements()->Swap(report.mutable_statements());
  response.mutable_notes()->MergeFrom(report.notes());
  if (request.treatments().empty()) return;
  v1::CompareRequest of_methods = about(v1::CompareRequest());
  if (request.treatments_size() == 1 && request.treatments(0).ByteSizeLong() == 0) return;
  // One method is set beside the book's own.
  if (request.treatments_size() == 1) of_methods.add_treatments();
  of_methods.mutable_treatments()->MergeFrom(request.treatments());
  *response.mutable_alternatives() = Answer(future, of_methods).alternatives();
}

}  // namespace

v1::GetForecastResponse Answer(const QueryContext& context, const v1::GetForecastRequest& request) {
  const std::vector<Shock> shocks = ShocksIn(request.shocks(), request.knowledge());
  const Scope scope(context, request.knowledge());
  size_t done = 0;
  std::vector<Date> ends;
  SupposedBook book(scope.view(), scope.book(), scope.known,
                    [&](auto...) { context.progress("forecasting", done, ends.size()); });
  const Date eve = EveOfForecast(book);
  const v1::Periods periods = PeriodsAfter(eve, request);
  ends = ChooseColumns(scope, periods).ends;
  if (ends.size() > kMaxForecastPeriods) {
    throw BadInput(fmt::format(
        "the forecast would have {} periods; choose longer ones, or end it sooner, for {} at most",
        ends.size(), kMaxForecastPeriods));
  }
  const Filter filter = FilterOf(request.filter(), scope, ends.back());
  v1::GetForecastResponse response;
  *response.mutable_basis() = scope.basis();
  response.set_from(periods.from());
  if (request.show_events()) *response.mutable_events() = request.knowledge().with_events();

  const auto known_to = [&](Date limit) {
    return HorizonAt(context.view, scope.book(), response.basis().commit(), limit);
  };
  // The shocks have a close of their own, on the first day that the stored book knows nothing of.
  const Date shock_day =
      std::min(ends.front(), std::max(eve, known_to(ends.front().PlusDays(-1))).PlusDays(1));
  std::set<Date> closes(ends.begin(), ends.end());
  if (!shocks.empty()) closes.insert(shock_day);
  AddClosesForEstimates(book, eve, closes);
  ends.assign(closes.begin(), closes.end());
  // What is dated more than a year ahead is a plan, and not the book's present.
  Forecaster forecaster(book, eve, known_to(eve.PlusMonths(12)),
                        request.show_events() ? response.mutable_events() : nullptr);
  for (; done < ends.size(); ++done) {
    forecaster.RunTo(ends[done],
                     done + 1 < ends.size() ? ends[done + 1] : ends[done].PlusMonths(1));
    for (size_t i = 0; ends[done] == shock_day && i < shocks.size(); ++i)
      forecaster.Apply(shocks[i], filter);
    // A comparison reads what every close has posted.
    if (request.treatments().empty() && done > 0) book.ForgetBefore(ends[done - 1]);
  }

  response.add_notes(
      fmt::format("A forecast from {}: expected cash happens, forward rates come true, and pools "
                  "reinvest. Nothing is posted",
                  periods.from()));
  if (!shocks.empty())
    response.add_notes(fmt::format(
        "The shocks are applied on {}. They do not reach what --with adds after that day",
        shock_day.ToString()));
  for (const std::string& note : forecaster.Notes()) response.add_notes(note);
  AddStatements({.view = book.view(), .progress = context.progress}, book.book(), periods, request,
                response);
  return response;
}

}  // namespace accrete
