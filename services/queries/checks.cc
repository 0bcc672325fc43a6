#include "services/queries/checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "services/engine/checks/open_checks.h"
#include "services/queries/selection.h"

namespace accrete {

void TellOfFindings(const Scope& scope, const Findings& open, Notes& notes,
                    google::protobuf::RepeatedPtrField<v1::Finding>& findings) {
  constexpr int kMostTold = 20;
  if (open.empty()) return;
  std::set<std::string_view> names;
  for (const Finding& finding : open) {
    names.insert(finding.check->name);
    if (findings.size() < kMostTold) *findings.Add() = FindingOf(scope.events, finding);
  }
  *notes.Add() = fmt::format(
      "Checks are open, with {} warning{}, {} of them blocking: {}; `accrete checks` lists them",
      open.size(), open.size() == 1 ? "" : "s", BlockingIn(open), fmt::join(names, ", "));
}

void TellOfChecks(const QueryContext& context, const Scope& scope, Date through, Notes& notes,
                  google::protobuf::RepeatedPtrField<v1::Finding>& findings) {
  const CheckQuery query{.through = through,
                         .wanted = [](const Check& check) { return !check.noted; },
                         .may_name = context.may_read};
  TellOfFindings(scope, RunAllChecks(scope.events, scope.known.number, query).open, notes,
                 findings);
}

v1::ListChecksResponse Answer(const QueryContext& context, const v1::ListChecksRequest& request) {
  constexpr int kMostFindings = 5'000;
  const Scope scope(context, request.knowledge());
  const Date through = DateRange("", request.as_of()).through;
  CheckResults results = RunAllChecks(
      scope.events, scope.known.number,
      {.through = through, .ends_period = !request.as_of().empty(), .may_name = context.may_read});
  const SubjectFilter filter(request.filter(), scope, through);
  for (Findings* findings : {&results.open, &results.acknowledged})
    std::erase_if(*findings,
                  [&](const Finding& one) { return !filter.Admits(one.subject).value_or(true); });
  v1::ListChecksResponse response;
  *response.mutable_basis() = scope.basis();
  if (results.period_end) response.set_as_of(results.period_end->ToString());
  response.set_open_count(results.open.size());
  response.set_blocking_count(BlockingIn(results.open));
  const auto list = [&](const Findings& findings) {
    for (const Finding& finding : findings) {
      if (response.findings_size() < kMostFindings)
        *response.add_findings() = FindingOf(scope.events, finding);
    }
  };
  list(results.open);
  if (request.with_acknowledged()) list(results.acknowledged);
  return response;
}

}  // namespace accrete
