// What a group's last measurement rests on: its expected cash flows, its crediting and its curves.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "calculators/contracts/estimates/estimates.h"
#include "calculators/math/elementary.h"
#include "projections/measurements.h"
#include "services/engine/calculate.h"
#include "services/engine/periods.h"
#include "services/engine/subject_runner.h"
#include "services/queries/columns.h"
#include "services/queries/selection.h"
#include "services/queries/statement_tables.h"

namespace accrete {
namespace {

class GroupTables {
 public:
  GroupTables(const Group& group, const GroupState& state, Currency currency)
      : group_(group.AsOf(state.measured_on)),
        state_(state),
        estimates_(Estimates::After(group_, state)),
        currency_(std::move(currency)),
        now_(group.market.Time(state.measured_on)) {}

  // By the year of payment, as the note on maturities has them.
  [[nodiscard]] v1::Statement CashFlows() const {
    using enum FlowKind;
    NoteTable table("expected_cash_flows",
                    "Expected cash flows, undiscounted, in " + currency_.code(),
                    {"Premiums", "Claims", "Expenses", "Acquisition costs", "Investment components",
                     "Incurred claims", "Net"},
                    currency_);
    // The last day of a year is the same instant as the next.
    std::vector<Date> ends(static_cast<size_t>(LastPayment() - now_ + 1e-6) + 1);
    for (int year = 0; Date & end : ends) end = state_.past_through.PlusMonths(12 * ++year);
    const auto paid = [&](std::initializer_list<FlowKind> kinds) {
      std::vector<double> sums(ends.size());
      for (const FlowKind kind : kinds)
        std::ranges::transform(sums,
                               estimates_.expectation.NetPaid(state_.past_through, ends, kind),
                               sums.begin(), std::plus());
      return sums;
    };
    std::array outflows = {
        paid({kPremium}),     paid({kClaim, kNonPerformance}),       paid({kExpense}),
        paid({kAcquisition}), paid({kInvestmentComponent, kShared}), paid({})};
    for (const ClaimsYear& claims : state_.claims)
      AddByPeriod(claims.outstanding, ends, 1, outflows.back());
    for (size_t year = 0; year < ends.size(); ++year) {
      std::vector<Money> amounts(outflows.size());
      std::ranges::transform(outflows, amounts.begin(), [&](const std::vector<double>& kind) {
        return Money::Round(group_.terms.cessions ? kind[year] : -kind[year]);
      });
      if (year + 1 == ends.size() && std::ranges::all_of(amounts, &Money::zero)) break;
      amounts.push_back(std::accumulate(amounts.begin(), amounts.end(), Money()));
      table.Item(ends[year].ToString(), "To " + ends[year].ToString(),
                 {amounts.begin(), amounts.end()});
    }
    return table.Total("total", "In all").Done();
  }

  // For each year of cover.
  [[nodiscard]] v1::Statement Crediting() const {
    const Dated<Recognition>& terms = group_.terms;
    const bool of_index = terms.account && !terms.account->index.empty();
    NoteTable table(
        "crediting", "Crediting, as annual rates",
        {"Credited", of_index ? "The index's return" : "The pool's return", "Guarantee", "Cap"},
        currency_);
    if (!terms.account) return table.Done();
    const RatePath rates = group_.CreditingWith(state_.formula, state_.past_through).mean;
    const std::span<const Dated<TermsChange>> changes =
        group_.CreditingThrough(state_.past_through).terms_changes;
    const auto cell = [](std::optional<double> rate) {
      return rate ? NoteTable::Cell(*rate) : NoteTable::Cell();
    };
    Date from = terms.date;
    for (size_t year = 0; from < terms.coverage_end; ++year) {
      const Date until = Anniversary(terms, year + 1);
      const double start = group_.market.Time(from);
      const double end = group_.market.Time(until);
      const YearTerms own = YearTerms::From(from, *terms.account, changes);
      if (end > start) {
        const double credited =
            Exp((rates.LogGrowthTo(until, end) - rates.LogGrowthTo(from, start)) / (end - start)) -
            1;
        table.Section(end <= now_ ? "So far" : "Expected")
            .Item(until.ToString(), "To " + until.ToString(),
                  {credited, cell(Return(year, from, until)), cell(own.guarantee), cell(own.cap)});
      }
      from = until;
    }
    return table.Done();
  }

  // From the day of the measurement, so a curve that is kept shows its forward rates.
  [[nodiscard]] v1::Statement Curves() const {
    constexpr std::array kTerms = {1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 75, 100};
    NoteTable table("curves", "Discount curves, as annual spot rates",
                    {"Locked", "Presentation", "Current"}, currency_);
    // Under premium allocation each accident year has curves of its own.
    const bool allocated = group_.Is(Model::kPremiumAllocation);
    if (LastPayment() <= now_ ||
        group_.market.Latest(group_.terms.curve, state_.measured_on) == nullptr)
      return table.Done();
    const accrete::Curves current = group_.CurvesOn(state_.measured_on);
    const std::optional<Discounting> presentation =
        allocated ? std::nullopt
                  : std::optional(group_.On(state_.presentation, state_.valuation()));
    for (const bool dependent : {false, true}) {
      if (dependent && !current.dependent) break;
      if (current.dependent)
        table.Section(dependent ? "For flows that vary with the returns on assets"
                                : "For other flows");
      for (const int years : kTerms) {
        const auto rate = [&](const Discounting& on) {
          return NoteTable::Cell(
              Exp((on.LogFactor(dependent, now_) - on.LogFactor(dependent, now_ + years)) / years) -
              1);
        };
        table.Item(
            fmt::format("{}{}", dependent ? "asset_dependent:" : "", years),
            fmt::format("{} year{}", years, years == 1 ? "" : "s"),
            {presentation ? rate(Discounting(group_.original)) : NoteTable::Cell(),
             presentation ? rate(*presentation) : NoteTable::Cell(), rate(Discounting(current))});
        if (now_ + years >= LastPayment()) break;
      }
    }
    return table.Done();
  }

 private:
  [[nodiscard]] double LastPayment() const {
    double last = estimates_.expectation.LastTime(state_.past_through).value_or(now_);
    for (const ClaimsYear& claims : state_.claims) {
      if (!claims.outstanding.empty())
        last = std::max(last, group_.market.Time(claims.outstanding.back().date));
    }
    return last;
  }

  // The one that the formula follows. Without a formula, the pool's time-weighted one so far.
  [[nodiscard]] std::optional<double> Return(size_t year, Date from, Date until) const {
    const AccountTerms& account = *group_.terms.account;
    if (account.participation) {
      double mean = 0;
      for (const FormulaPath& path : state_.formula)
        mean += path.probability * (Exp(path.log_returns.at(year)) - 1);
      return mean;
    }
    if (until > state_.measured_on || group_.terms.pool.empty() ||
        !group_.pool().HasHadLotsBy(until))
      return std::nullopt;
    try {
      const double growth =
          group_.pool().history().LogGrowth(from, until, account.basis, group_.terms.curve);
      return Exp(growth / (group_.market.Time(until) - group_.market.Time(from))) - 1;
    } catch (const BadInput&) {
      return std::nullopt;  // A pool that nothing follows need not have a value.
    }
  }

  const Group group_;
  const GroupState& state_;
  const Estimates estimates_;
  Currency currency_;
  double now_;
};

void InspectOn(const Scope& scope, const Subject& group, Date day, const GroupInspector& inspect) {
  const uint64_t commit = scope.CommitFor(day);
  std::vector<DatedRef> closes = ClosesAt(scope.view(), scope.book(), commit);
  std::erase_if(closes, [&](const DatedRef& close) { return close.date > day; });
  std::optional<PeriodResult> restart;
  if (commit == scope.events.log().HeadNumber())
    restart = PeriodBefore(scope.view(), scope.book(), group, closes, day.PlusDays(1));
  // Past years' rates need all of its events.
  if (restart) restart->looks_back_to = Date::Min();
  static_cast<void>(SubjectRunner(scope.events, scope.terms(day), commit)
                        .Run(group, {.closes = closes,
                                     .horizon = day,
                                     .restart = restart ? &*restart : nullptr,
                                     .inspect = inspect}));
}

}  // namespace

v1::GetGroupResponse Answer(const QueryContext& context, const v1::GetGroupRequest& request) {
  if (request.group().empty()) throw BadInput("the group is missing; name one");
  const Date day = DateRange("", request.as_of()).through;
  const Scope scope(context, request.knowledge());
  const Filter filter{.dimensions = {GroupId(request.group())}};
  const std::vector<Measurement> measured =
      GroupsAsOf(scope.view(), scope.book(), scope.known.number, day, filter);
  if (measured.empty())
    throw NotFound(UnknownNameIn(filter, scope)
                       .value_or(fmt::format("group {} is not measured by then; choose a later day",
                                             request.group())));
  if (!HasCurrentCaches(scope.view(), scope.book()))
    throw HeldBack(
        "the store was written by an earlier version; run `accrete upgrade` or `accrete rebuild`");
  v1::GetGroupResponse response;
  *response.mutable_basis() = scope.basis();
  InspectOn(
      scope, {Subject::Kind::kGroup, request.group()}, measured.front().date,
      [&](const Group& group, const GroupState& state) {
        const std::string& own = group.terms.currency;
        const Currency currency = own.empty() ? scope.currency() : Currency::FromCode(own);
        const GroupTables tables(group, state, currency);
        response.set_measured_on(state.measured_on.ToString());
        response.set_currency(currency.code());
        response.clear_statements();
        for (v1::Statement table : {tables.CashFlows(), tables.Crediting(), tables.Curves()}) {
          if (!IsBlank(table)) *response.add_statements() = std::move(table);
        }
      });
  if (response.statements().empty()) response.add_notes("Nothing more is expected of the group");
  if (const std::string posted = measured.front().date.ToString(); response.measured_on() != posted)
    response.add_notes(
        fmt::format("Its measurement of {} cannot be done again by today's rules; see `accrete "
                    "pending`, or run `accrete upgrade`",
                    posted));
  return response;
}

}  // namespace accrete
