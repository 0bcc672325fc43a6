// Where a book stands: its status, its balances and its groups.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "projections/balance_node.h"
#include "projections/measurements.h"
#include "services/engine/feeds.h"
#include "services/engine/lock_history.h"
#include "services/engine/policies.h"
#include "services/engine/subject_index.h"
#include "services/engine/warnings.h"
#include "services/engine/what_if.h"
#include "services/queries/pending_notes.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

using Request = v1::GetBalancesRequest;

// Keeps of a key only what the request splits by.
class Splitter {
 public:
  Splitter(const Request& request, const Scope& scope, Date as_of)
      : by_(request.by().begin(), request.by().end()),
        labels_(request.by_labels().begin(), request.by_labels().end()),
        all_(scope, as_of) {
    constexpr size_t kMaxLabels = 10;
    if (labels_.size() > kMaxLabels)
      throw BadInput(fmt::format("split by at most {} labels", kMaxLabels));
    for (const int dimension : by_) {
      if (dimension == Request::DIMENSION_UNSPECIFIED || !Request::Dimension_IsValid(dimension)) {
        throw BadInput(fmt::format(
            "{} is not a dimension; use group, portfolio, lot, pool, step or cohort", dimension));
      }
    }
  }

  [[nodiscard]] bool NeedsDimensions() const {
    return by_.size() > by_.count(Request::DIMENSION_STEP) || !labels_.empty();
  }

  // With the cohort, and the values of the labels.
  using Split = std::tuple<BalanceKey, std::string, std::vector<std::string>>;

  Split operator()(BalanceKey key) const {
    std::string cohort =
        by_.contains(Request::DIMENSION_COHORT) ? all_->CohortOf(key.dimensions.group) : "";
    std::vector<std::string> values;
    values.reserve(labels_.size());
    for (const std::string& label : labels_) values.push_back(all_->LabelOf(key.dimensions, label));
    if (!by_.contains(Request::DIMENSION_GROUP)) key.dimensions.group = {};
    if (!by_.contains(Request::DIMENSION_PORTFOLIO)) key.dimensions.portfolio = {};
    if (!by_.contains(Request::DIMENSION_LOT)) key.dimensions.lot = {};
    if (!by_.contains(Request::DIMENSION_POOL)) key.dimensions.pool = {};
    if (!by_.contains(Request::DIMENSION_STEP)) key.step = {};
    return {std::move(key), std::move(cohort), std::move(values)};
  }

 private:
  std::set<int> by_;
  std::vector<std::string> labels_;
  LazyRegister all_;
};

// As a node of balances.
std::string MovementsOfPolicy(const Scope& scope, const std::string& policy) {
  NodeWriter node;
  ScanEntriesOfPolicy(scope.events, policy, {1, 0}, scope.known.number,
                      [&](EntryRef, const Entry& entry) {
                        node.Add(entry.header().dimensions, entry);
                        return true;
                      });
  return node.Finish();
}

void Describe(const Measurement& from, const Currency& currency, v1::GroupMeasurement& to) {
  to.set_group(from.dimensions.group.text());
  to.set_portfolio(from.dimensions.portfolio.text());
  to.set_pool(from.dimensions.pool.text());
  to.set_measured_on(from.date.ToString());
  to.set_finance_method(from.finance_method);
  if (from.transition) to.set_transition_approach(from.transition->approach);
  to.set_future_cash_flows(currency.Format(from.future_cash_flows));
  to.set_risk_adjustment(currency.Format(from.risk_adjustment));
  to.set_csm(currency.Format(from.csm));
  to.set_accumulated_oci(currency.Format(from.accumulated_oci));
  to.set_loss_component(currency.Format(from.loss_component));
  if (from.account_balance) to.set_account_balance(currency.Format(*from.account_balance));
  if (from.pnl_yield) to.set_pnl_yield(*from.pnl_yield);
  for (const std::string& name : from.outside_ifrs17) to.add_outside_ifrs17(name);
  to.set_warning(from.warning);
  to.set_model(from.model);
  to.set_reinsurance(from.reinsurance);
}

void Describe(const FeedCheck& from, const Currency& currency, v1::FeedCheck& to) {
  to.set_source(from.source);
  to.set_from(from.stated.from.ToString());
  to.set_through(from.through.ToString());
  if (from.stated.count) to.set_stated_count(*from.stated.count);
  to.set_received_count(from.count);
  if (from.stated.amount) to.set_stated_amount(currency.Format(*from.stated.amount));
  to.set_received_amount(currency.Format(from.amount));
  to.set_agrees(from.Agrees());
}

v1::BookStatus::Calendar CalendarOf(const Scope& scope) {
  v1::BookStatus::Calendar calendar;
  for (const Date day : LockHistory(scope.events, scope.known.number).ClosedDays())
    calendar.add_closes(day.ToString());
  const Date year_end = scope.terms().financial_years.LastDayOf(Date::kFirstYear);
  calendar.set_financial_year_end_month(static_cast<uint32_t>(year_end.civil().month));
  if (const Date last = HorizonAt(scope.view(), scope.book(), scope.known.number);
      last != Date::Min())
    calendar.set_last_day(last.ToString());
  return calendar;
}

v1::BookStatus StatusOf(const Scope& scope, const v1::GetStatusRequest& request) {
  const BookSummary& summary = scope.known.summary;
  v1::BookStatus status;
  *status.mutable_basis() = scope.basis();
  status.set_events(summary.events);
  status.set_pending_events(summary.pending_events);
  const std::vector<DatedRef> closes =
      ClosesAt(scope.events.view(), scope.book(), scope.known.number);
  if (!closes.empty()) status.set_last_close(closes.back().date.ToString());
  if (summary.locked_through) status.set_locked_through(summary.locked_through->ToString());
  for (const FeedCheck& feed : CheckFeeds(scope.events, scope.currency(), scope.known.number)) {
    Describe(feed, scope.currency(), *status.add_feeds());
  }
  if (request.with_calendar()) *status.mutable_calendar() = CalendarOf(scope);
  return status;
}

}  // namespace

v1::GetStatusResponse Answer(const QueryContext& context, const v1::GetStatusRequest& request) {
  v1::GetStatusResponse response;
  v1::Knowledge knowledge = request.knowledge();
  // A commit's number means something only within one book.
  if (!knowledge.book().empty() || knowledge.has_commit() || knowledge.min_commit() > 0) {
    *response.add_books() = StatusOf(Scope(context, knowledge), request);
    return response;
  }
  for (const BookId& book : ListBooks(context.view)) {
    knowledge.set_book(book.text());
    if (!context.may_read(book) || !context.owns(book)) continue;
    knowledge.clear_with_events();
    for (const v1::Event& event : request.knowledge().with_events()) {
      if (event.book() == book.text()) *knowledge.add_with_events() = event;
    }
    // A book that came later must not change the answer for a past time.
    if (const Scope scope(context, knowledge); scope.known.number > 0)
      *response.add_books() = StatusOf(scope, request);
  }
  return response;
}

v1::GetBalancesResponse Answer(const QueryContext& context, const Request& request) {
  const DateRange dates(request.from(), request.as_of());
  const Scope scope(context, request.knowledge());
  const Filter filter =
      FilterOf(request.filter(), scope, dates.through,
               request.provisional() ? Policies::kRefused : Policies::kLeftToCaller);
  const Splitter split(request, scope, dates.through);
  const std::string& policy = request.filter().policy();
  WhatIfResult supposed;
  if (request.provisional()) {
    supposed = RunWhatIf(scope.events, scope.known,
                         {.through = dates.ValuationDate(), .close = true, .filter = filter},
                         context.progress);
  } else if (!policy.empty()) {
    supposed.movements = {MovementsOfPolicy(scope, policy)};
    std::erase(supposed.movements, "");
  }
  std::map<Splitter::Split, Money> balances;
  scope.movements(supposed.movements)
      .Since(policy.empty() ? 0 : scope.known.number)
      .Scan(filter, split.NeedsDimensions(),
            [&](const BalanceKey& key, std::span<const Movement> movements) {
              balances[split(key)] += SumOf(movements, dates.from, dates.through);
            });

  v1::GetBalancesResponse response;
  *response.mutable_basis() = scope.basis();
  Money debits;
  Money credits;
  for (const auto& [parts, amount] : balances) {
    if (amount.zero()) continue;
    (amount > Money() ? debits : credits) += amount;
    const auto& [key, cohort, values] = parts;
    v1::Balance& balance = *response.add_balances() = BalanceOf(key, amount, scope.currency());
    balance.set_cohort(cohort);
    balance.mutable_label_values()->Add(values.begin(), values.end());
  }
  response.set_debits(scope.currency().Format(debits));
  response.set_credits(scope.currency().Format(-credits));
  if (balances.empty() && request.filter().ByteSizeLong() > 0)
    response.add_notes(UnknownNameIn(filter, scope).value_or("No entry matches the filter"));
  for (const std::string& note : supposed.notes) response.add_notes(note);
  for (const std::string& note : NotesOnPending(scope, dates.through)) response.add_notes(note);
  return response;
}

v1::ListGroupsResponse Answer(const QueryContext& context, const v1::ListGroupsRequest& request) {
  const DateRange dates("", request.as_of());
  const Scope scope(context, request.knowledge());
  const Filter filter = FilterOf(request.filter(), scope, dates.through);
  WhatIfResult found;
  if (request.provisional()) {
    found = RunWhatIf(scope.events, scope.known,
                      {.through = dates.ValuationDate(), .close = true, .filter = filter},
                      context.progress);
  } else {
    found.groups =
        GroupsAsOf(scope.view(), scope.book(), scope.known.number, dates.through, filter);
  }
  v1::ListGroupsResponse response;
  *response.mutable_basis() = scope.basis();
  for (const Measurement& group : found.groups) {
    Describe(group, scope.currency(), *response.add_groups());
  }
  if (found.groups.empty() && request.filter().ByteSizeLong() > 0)
    response.add_notes(UnknownNameIn(filter, scope).value_or("No group matches the filter"));
  for (const std::string& note : found.notes) response.add_notes(note);
  for (const std::string& note : NotesOnPending(scope, dates.through)) response.add_notes(note);
  if (filter.TakesEverySubject()) {
    for (const std::string& warning : WarningsOfSharing(found.groups, scope.currency()))
      response.add_notes(warning);
  }
  return response;
}

}  // namespace accrete
