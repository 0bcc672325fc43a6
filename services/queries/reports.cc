// The statements, as posted or under other finance methods, and their notes.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ledger/base/typed_text.h"
#include "ledger/chart/figures.h"
#include "projections/measurements.h"
#include "projections/statements/disclosures.h"
#include "projections/statements/policy_notes.h"
#include "projections/statements/statements.h"
#include "services/engine/lock_history.h"
#include "services/engine/warnings.h"
#include "services/engine/what_if.h"
#include "services/queries/checks.h"
#include "services/queries/pending_notes.h"
#include "services/queries/scope.h"

namespace accrete {
namespace {

constexpr size_t kMaxColumns = 2'400;

// The first day of the first column, and the last day of each.
struct Columns {
  Date from;
  std::vector<Date> ends;
};

// The dates of a book's first and last movements. With none, the first is after the last.
std::pair<Date, Date> SpanOf(const Scope& scope) {
  std::pair span(Date::Max(), Date::Min());
  Movements(scope.events.view(), scope.book(), scope.known.number)
      .Scan({}, false, [&](const BalanceKey&, std::span<const Movement> movements) {
        if (movements.empty()) return;
        span = {std::min(span.first, movements.front().date),
                std::max(span.second, movements.back().date)};
      });
  return span;
}

std::vector<Date> CalendarEnds(YearBounds years, Date first, Date last, int months) {
  std::vector<Date> ends;
  for (Date end = years.LastDayOf(years.YearOf(first) - 1); end < last;
       end = end.PlusMonths(months)) {
    if (end >= first) ends.push_back(end);
  }
  return ends;
}

Columns ChooseColumns(const Scope& scope, const v1::Periods& periods) {
  const DateRange dates(periods.from(), periods.as_of());
  const std::vector<Date> closes = LockHistory(scope.events, scope.known.number).ClosedDays();
  const auto [earliest, latest] = SpanOf(scope);
  Date last = dates.through;
  if (last == Date::Max()) last = closes.empty() ? latest : closes.back();
  if (last == Date::Min()) return {};
  if (last < dates.from) last = std::max(latest, dates.from);
  Columns columns{.from = dates.from};
  // All that is dated up to a transition is opening balance.
  const BookTerms terms = scope.terms(last);
  const YearBounds years = terms.financial_years;
  if (terms.transition_date)
    columns.from = std::max(columns.from, std::min(*terms.transition_date, last).PlusDays(1));
  const Date first = std::min(columns.from == Date::Min() ? earliest : columns.from, last);

  for (const Date close : closes) {
    if (close >= first && close < last) columns.ends.push_back(close);
  }
  const bool brief =
      columns.ends.empty() || years.YearOf(columns.ends.front()) == years.YearOf(last);
  switch (periods.length()) {
    case v1::Periods::LENGTH_UNSPECIFIED:
      if (!brief) columns.ends = CalendarEnds(years, first, last, 12);
      break;
    case v1::Periods::LENGTH_CLOSE:
      break;
    case v1::Periods::LENGTH_MONTH:
      columns.ends = CalendarEnds(years, first, last, 1);
      break;
    case v1::Periods::LENGTH_QUARTER:
      columns.ends = CalendarEnds(years, first, last, 3);
      break;
    case v1::Periods::LENGTH_YEAR:
      columns.ends = CalendarEnds(years, first, last, 12);
      break;
    default:
      throw BadInput("the length of the periods is unknown; use close, month, quarter or year");
  }
  columns.ends.push_back(last);
  if (columns.ends.size() > kMaxColumns) {
    throw BadInput(
        fmt::format("the report would have {} columns; choose dates or periods for {} at most",
                    columns.ends.size(), kMaxColumns));
  }
  return columns;
}

std::vector<std::string> NotesOn(const Scope& scope, const WhatIfResult& found,
                                 const Filter& filter, Date last) {
  std::vector<std::string> notes = found.notes;
  std::map<std::string, std::vector<std::string>> groups_by_remark;
  for (const Measurement& group : found.groups) {
    const auto remark = [&](const std::string& text) {
      groups_by_remark[text].push_back(group.dimensions.group.text());
    };
    for (const std::string& name : group.outside_ifrs17) {
      if (name != figures::kCohortExemption) remark(name + " is outside IFRS 17");
    }
    if (group.date < last) remark("Last measured on " + group.date.ToString());
    if (!group.warning.empty()) notes.push_back(WarningOf(group));
  }
  for (const auto& [remark, groups] : groups_by_remark) {
    notes.push_back(fmt::format("{} ({})", remark, Listed(groups)));
  }
  if (const std::optional<std::string> note = NoteOnCohorts(found.groups)) notes.push_back(*note);
  if (filter.dimensions == Dimensions())
    std::ranges::move(WarningsOfSharing(found.groups, scope.currency()), std::back_inserter(notes));
  std::ranges::move(NotesOnPending(scope, last), std::back_inserter(notes));
  return notes;
}

// Nothing for the book as it is posted.
std::optional<Treatment> Parse(const v1::Treatment& stated) {
  const Treatment treatment{FindFinanceMethod(v1::Policy::FinanceMethod_Name(stated.method())),
                            stated.day_one_oci(), stated.blend_with_current(),
                            stated.offset_realised_gains()};
  if (stated.ByteSizeLong() == 0) return std::nullopt;
  if (treatment.method == nullptr)
    throw BadInput(
        fmt::format("{} is not a finance method; name one", static_cast<int>(stated.method())));
  if (const std::optional<FieldProblem> problem = treatment.Problem())
    throw BadInput(fmt::format("{} {}", problem->field, problem->why));
  return treatment;
}

std::string LabelOf(const std::optional<Treatment>& treatment) {
  if (!treatment) return "POSTED";
  std::string label(treatment->method->name);
  for (const std::string_view name : treatment->Refinements()) label.append("+").append(name);
  return label;
}

v1::Statement::Line::Role RoleOf(Statement::Role role) {
  if (role == Statement::Role::kTotal) return v1::Statement::Line::ROLE_TOTAL;
  return role == Statement::Role::kDetail ? v1::Statement::Line::ROLE_DETAIL
                                          : v1::Statement::Line::ROLE_ITEM;
}

void Describe(const Statement& from, const Currency& currency, v1::Statement& statement) {
  statement.set_key(from.key);
  statement.set_title(from.title);
  for (const std::string& column : from.columns) statement.add_columns(column);
  for (const Statement::Line& drawn : from.lines) {
    v1::Statement::Line& line = *statement.add_lines();
    line.set_key(drawn.key);
    line.set_label(drawn.label);
    line.set_role(RoleOf(drawn.role));
    for (const std::string_view account : drawn.accounts) line.add_accounts(std::string(account));
    for (const std::string_view account : drawn.except_accounts)
      line.add_except_accounts(std::string(account));
    line.set_debit_is_positive(drawn.debit_is_positive);
    for (const std::string_view account : kIssuedAccounts) {
      if (drawn.with_issued) line.add_issued_accounts(std::string(account));
    }
    for (const std::string_view account : kHeldAccounts) {
      if (drawn.with_held) line.add_held_accounts(std::string(account));
    }
    for (const Money amount : drawn.amounts) line.add_amounts(currency.Format(amount));
    while (line.amounts_size() < statement.columns_size()) line.add_amounts("");
  }
}

// Fills any message that has statements and notes.
template <typename Report>
void Draw(const QueryContext& context, const Scope& scope, const Columns& columns, WhatIf what_if,
          Report& report) {
  if (columns.ends.empty()) return;
  what_if.through = columns.ends.back();
  WhatIfResult found;
  if (what_if.close || what_if.treatment) {
    found = RunWhatIf(scope.events, scope.known, what_if, context.progress);
  } else {
    found.groups =
        GroupsAsOf(context.view, scope.book(), scope.known.number, what_if.through, what_if.filter);
  }
  const Movements movements(context.view, scope.book(), scope.known.number, found.movements);
  for (const Statement& from :
       DrawStatements(movements, what_if.filter, columns.from, columns.ends)) {
    Describe(from, scope.currency(), *report.add_statements());
  }
  if (found.groups.empty() && what_if.filter.dimensions != Dimensions()) {
    if (const auto note = UnknownNameIn(what_if.filter, scope)) report.add_notes(*note);
  }
  for (const auto& [why, groups] : found.untreated) {
    report.add_notes(fmt::format("{} does not fit, so the group's own method is shown: {} ({})",
                                 LabelOf(what_if.treatment), why, Listed(groups)));
  }
  for (const std::string& note : NotesOn(scope, found, what_if.filter, what_if.through)) {
    report.add_notes(note);
  }
}

}  // namespace

v1::GetReportResponse Answer(const QueryContext& context, const v1::GetReportRequest& request) {
  const Scope scope(context, request.knowledge());
  v1::GetReportResponse response;
  *response.mutable_basis() = scope.basis();
  if (request.provisional()) {
    response.add_notes(
        fmt::format("Provisional: as if closed on {}, and not posted",
                    DateRange("", request.periods().as_of()).ValuationDate().ToString()));
  }
  const Columns columns = ChooseColumns(scope, request.periods());
  Draw(context, scope, columns,
       {.close = request.provisional(), .filter = FilterOf(request.filter())}, response);
  if (!request.without_checks() && !columns.ends.empty()) {
    TellOfChecks(context, scope, columns.ends.back(), *response.mutable_notes(),
                 *response.mutable_findings());
  }
  return response;
}

v1::GetDisclosuresResponse Answer(const QueryContext& context,
                                  const v1::GetDisclosuresRequest& request) {
  const Scope scope(context, request.knowledge());
  const Filter filter = FilterOf(request.filter());
  if (!filter.account.empty() || !filter.step.empty() || !filter.dimensions.lot.empty()) {
    throw BadInput("the disclosures go by group, portfolio and pool; remove the other filters");
  }
  v1::Periods periods;
  periods.set_from(request.from());
  periods.set_as_of(request.as_of());
  const Columns columns = ChooseColumns(scope, periods);
  v1::GetDisclosuresResponse response;
  *response.mutable_basis() = scope.basis();
  if (columns.ends.empty()) return response;

  // The notes sort entries by what their groups are, and a later commit can change that.
  const Date last = columns.ends.back();
  const DisclosureInputs period(context.view, scope.book(),
                                LockHistory(scope.events, scope.known.number).CommitFor(last),
                                filter, columns.from, last, scope.terms(last).accident_years);
  const std::vector<Statement> all = DrawDisclosures(period);
  for (const std::string& key : request.only()) {
    if (std::ranges::count(all, key, &Statement::key) > 0) continue;
    std::vector<std::string> keys(all.size());
    std::ranges::transform(all, keys.begin(), &Statement::key);
    throw BadInput(fmt::format("\"{:.60}\" is not a disclosure{}; use {}", key,
                               DidYouMean(key, keys), fmt::join(keys, ", ")));
  }
  for (const Statement& statement : all) {
    const bool wanted =
        request.only().empty()
            ? !statement.IsBlank()
            : std::count(request.only().begin(), request.only().end(), statement.key) > 0;
    if (wanted) Describe(statement, scope.currency(), *response.add_statements());
  }
  response.add_notes(
      fmt::format("The period runs from {} to {}",
                  columns.from == Date::Min() ? "the start" : columns.from.ToString(),
                  period.through.ToString()));
  for (const std::string& note : NotesOnPolicies(period)) response.add_notes(note);
  for (const std::string& note : NotesOn(scope, {.groups = period.closing}, filter, period.through))
    response.add_notes(note);
  if (!request.without_checks()) {
    TellOfChecks(context, scope, period.through, *response.mutable_notes(),
                 *response.mutable_findings());
  }
  return response;
}

v1::CompareResponse Answer(const QueryContext& context, const v1::CompareRequest& request) {
  std::vector<v1::Treatment> stated;
  for (const int number : request.methods()) {
    if (number == 0) throw BadInput("0 is not a finance method; name one");
    stated.emplace_back().set_method(static_cast<v1::Policy::FinanceMethod>(number));
  }
  stated.insert(stated.end(), request.treatments().begin(), request.treatments().end());
  std::set<std::string> labels;
  for (const v1::Treatment& treatment : stated) {
    const std::string label = LabelOf(Parse(treatment));
    if (!labels.insert(label).second)
      throw BadInput(fmt::format("{} is named twice; name each method once", label));
  }
  if (stated.size() < 2) throw BadInput("there is nothing to compare; name two or more methods");

  const Scope scope(context, request.knowledge());
  const Columns columns = ChooseColumns(scope, request.periods());
  v1::CompareResponse response;
  *response.mutable_basis() = scope.basis();
  for (const v1::Treatment& treatment : stated) {
    v1::CompareResponse::Alternative& alternative = *response.add_alternatives();
    alternative.set_method(treatment.method());
    alternative.set_label(LabelOf(Parse(treatment)));
    Draw(context, scope, columns,
         {.treatment = Parse(treatment), .filter = FilterOf(request.filter())}, alternative);
  }
  return response;
}

}  // namespace accrete
