// The statements, as posted or under other finance methods, and their notes.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ledger/base/typed_text.h"
#include "projections/measurements.h"
#include "projections/statements/disclosures.h"
#include "projections/statements/policy_notes.h"
#include "projections/statements/statements.h"
#include "services/engine/what_if.h"
#include "services/queries/checks.h"
#include "services/queries/groups_period.h"

namespace accrete {
namespace {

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

// Fills any message that has statements and notes. Returns what is not posted.
template <typename Report>
std::vector<std::string> Draw(const QueryContext& context, const Scope& scope,
                              const Columns& columns, WhatIf what_if, Report& report) {
  if (columns.ends.empty()) return {};
  what_if.through = columns.ends.back();
  WhatIfResult found;
  if (what_if.close || what_if.treatment) {
    found = RunWhatIf(scope.events, scope.known, what_if, context.progress);
  } else {
    found.groups =
        GroupsAsOf(scope.view(), scope.book(), scope.known.number, what_if.through, what_if.filter);
  }
  for (const Statement& from : DrawStatements(scope.movements(found.movements), what_if.filter,
                                              columns.from, columns.ends)) {
    Describe(from, scope.currency(), *report.add_statements());
  }
  if (found.groups.empty() && !what_if.filter.TakesEverySubject()) {
    if (const auto note = UnknownNameIn(what_if.filter, scope)) report.add_notes(*note);
  }
  for (const auto& [why, groups] : found.untreated) {
    report.add_notes(fmt::format("{} does not fit, so the group's own method is shown: {} ({})",
                                 LabelOf(what_if.treatment), why, Listed(groups)));
  }
  for (const std::string& note : NotesOn(scope, found, what_if.filter, what_if.through)) {
    report.add_notes(note);
  }
  return std::move(found.movements);
}

void AddSegments(const Scope& scope, const Movements& movements, const Filter& filter,
                 const Columns& columns, const std::string& by, v1::GetReportResponse& response) {
  constexpr size_t kMaxSegmentColumns = 24'000;
  const LazyRegister all(scope, columns.last());
  const auto segment_of = SegmentsBy(by, all);
  if (columns.ends.empty()) return;
  std::set<std::string> names;
  const auto counted = [&](const Dimensions& of) {
    std::string name = segment_of(of);
    if (names.insert(name).second && names.size() * columns.ends.size() > kMaxSegmentColumns) {
      throw BadInput(fmt::format(
          "the segments would have more than {} columns in all; choose a filter, or fewer periods",
          kMaxSegmentColumns));
    }
    return name;
  };
  for (const auto& [name, statements] :
       DrawSegments(movements, filter, columns.from, columns.ends, counted)) {
    v1::GetReportResponse::Segment& segment = *response.add_segments();
    segment.set_name(name);
    for (const Statement& from : statements)
      Describe(from, scope.currency(), *segment.add_statements());
  }
  if (names.size() == 1 && names.begin()->empty())
    response.add_notes(fmt::format("Nothing here has a {}; check its spelling", by));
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
  const Filter filter = FilterOf(request.filter(), scope, columns.last());
  const std::vector<std::string> unposted =
      Draw(context, scope, columns, {.close = request.provisional(), .filter = filter}, response);
  if (!request.by().empty())
    AddSegments(scope, scope.movements(unposted), filter, columns, request.by(), response);
  if (!request.without_checks() && !columns.ends.empty()) {
    TellOfChecks(context, scope, columns.ends.back(), *response.mutable_notes(),
                 *response.mutable_findings());
  }
  return response;
}

v1::GetDisclosuresResponse Answer(const QueryContext& context,
                                  const v1::GetDisclosuresRequest& request) {
  const Scope scope(context, request.knowledge());
  const GroupsPeriod asked(scope, request, "the disclosures");
  v1::GetDisclosuresResponse response;
  *response.mutable_basis() = scope.basis();
  if (!asked.inputs) return response;
  const DisclosureInputs& period = *asked.inputs;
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
  response.add_notes(asked.Note());
  for (const std::string& note : NotesOnPolicies(period)) response.add_notes(note);
  for (const std::string& note :
       NotesOn(scope, {.groups = period.closing}, asked.filter, period.through))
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
  const Filter filter = FilterOf(request.filter(), scope, columns.last());
  for (const v1::Treatment& treatment : stated) {
    v1::CompareResponse::Alternative& alternative = *response.add_alternatives();
    alternative.set_method(treatment.method());
    alternative.set_label(LabelOf(Parse(treatment)));
    Draw(context, scope, columns, {.treatment = Parse(treatment), .filter = filter}, alternative);
  }
  return response;
}

}  // namespace accrete
