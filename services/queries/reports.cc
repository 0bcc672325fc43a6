// The statements, as posted or under other finance methods.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "projections/measurements.h"
#include "projections/statements/manual_cash.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/what_if.h"
#include "services/queries/checks.h"
#include "services/queries/facts.h"
#include "services/queries/groups_period.h"
#include "services/queries/ifrs18.h"
#include "services/queries/statement_tables.h"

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

// What was drawn from.
struct Drawn {
  std::vector<std::string> unposted;
  std::optional<Ifrs18> ifrs18;

  [[nodiscard]] const Ifrs18* layout() const { return ifrs18 ? &*ifrs18 : nullptr; }
};

// Fills any message that has statements and notes.
template <typename Report>
Drawn Draw(const QueryContext& context, const Scope& scope, const Columns& columns, WhatIf what_if,
           Report& report, bool ifrs18 = false) {
  if (columns.ends.empty()) return {};
  what_if.through = columns.ends.back();
  WhatIfResult found;
  if (what_if.close || what_if.treatment) {
    found = RunWhatIf(scope.events, scope.known, what_if, context.progress);
  } else {
    found.groups =
        GroupsAsOf(scope.view(), scope.book(), scope.known.number, what_if.through, what_if.filter);
  }
  Drawn drawn{std::move(found.movements)};
  const Movements movements = scope.movements(drawn.unposted);
  if (ifrs18) {
    const bool main = Facts(scope, columns.last()).InvestingIsMain();
    drawn.ifrs18 = {KindsOf(scope, movements, what_if.filter, columns.last(), found.groups),
                    ManualCash(scope.events.log(), scope.known.number, what_if.filter, columns.from,
                               columns.last(), what_if.close),
                    main};
    report.add_notes(main ? "Investing is a main business, so its return is operating"
                          : "Investing is no main business, as the book has stated");
    if (const auto note =
            NoteOnOwnAccounts(movements, what_if.filter, columns.from, columns.last()))
      report.add_notes(*note);
  }
  for (const Statement& from :
       DrawStatements(movements, what_if.filter, columns.from, columns.ends, drawn.layout()))
    *report.add_statements() = Described(from, scope.currency());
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
  return drawn;
}

void AddTotals(const Scope& scope, const v1::GetReportRequest& request, const Columns& columns,
               const Filter& filter, v1::GetReportResponse& response) {
  if (request.provisional() || IsIfrs18(request.layout()))
    throw BadInput("totals_only is for the default layout, as it is posted; remove it");
  if (columns.ends.empty()) return;
  for (const Statement& from : DrawTotals(scope.movements(), filter, columns.from, columns.ends))
    *response.add_statements() = Described(from, scope.currency());
}

void AddSegments(const Scope& scope, const Drawn& drawn, const Filter& filter,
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
       DrawSegments(scope.movements(drawn.unposted), filter, columns.from, columns.ends,
                    drawn.layout(), counted)) {
    v1::GetReportResponse::Segment& segment = *response.add_segments();
    segment.set_name(name);
    for (const Statement& from : statements)
      *segment.add_statements() = Described(from, scope.currency());
  }
  if (names.size() == 1 && names.begin()->empty())
    response.add_notes(fmt::format("Nothing here has a {}; check its spelling", by));
}

// The two enums have one order.
void AddKinds(const SubjectKinds& kinds, v1::GetReportResponse& response) {
  for (const auto& [group, kind] : kinds.groups)
    (*response.mutable_group_kinds())[group.text()] = static_cast<v1::SubjectKind>(kind);
  for (const auto& [lot, kind] : kinds.lots)
    (*response.mutable_lot_kinds())[lot.text()] = static_cast<v1::SubjectKind>(kind);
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
  Drawn drawn;
  if (request.totals_only()) {
    AddTotals(scope, request, columns, filter, response);
  } else {
    drawn = Draw(context, scope, columns, {.close = request.provisional(), .filter = filter},
                 response, IsIfrs18(request.layout()));
  }
  if (!request.by().empty()) AddSegments(scope, drawn, filter, columns, request.by(), response);
  if (drawn.ifrs18 && request.with_kinds()) AddKinds(drawn.ifrs18->kinds, response);
  if (!columns.ends.empty())
    response.set_year_start(FirstDayOfYear(scope, columns.last()).ToString());
  if (!request.without_checks() && !columns.ends.empty()) {
    TellOfChecks(context, scope, columns.ends.back(), *response.mutable_notes(),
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
