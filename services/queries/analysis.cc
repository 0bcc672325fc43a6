// The analysis of change.
#include "projections/statements/analysis.h"
#include "services/queries/groups_period.h"

namespace accrete {

v1::GetAnalysisResponse Answer(const QueryContext& context, const v1::GetAnalysisRequest& request) {
  const Scope scope(context, request.knowledge());
  GroupsPeriod asked(scope, request.from(), request.as_of(), request.filter(),
                     "the rows of the analysis", GroupsPeriod::Reading::kSeldom);
  v1::GetAnalysisResponse response;
  *response.mutable_basis() = scope.basis();
  if (!asked.inputs) return response;
  const Date last = asked.columns.last();
  response.set_as_of(last.ToString());
  const uint64_t commit = scope.CommitFor(last);
  asked.inputs->opening = asked.OpeningAsUpgraded(scope);
  for (const AnalysisRow& from : DrawAnalysis(*asked.inputs)) {
    v1::GetAnalysisResponse::Row& row = *response.add_rows();
    row.set_step(std::string(from.step));
    row.set_reason(from.reason);
    row.set_label(std::string(from.label) + (from.reason.empty() ? "" : ": " + from.reason));
    for (size_t i = 0;
         std::string * cell :
         {row.mutable_future_cash_flows(), row.mutable_risk_adjustment(), row.mutable_csm(),
          row.mutable_loss_component(), row.mutable_profit(), row.mutable_oci()})
      *cell = scope.currency().Format(from.amounts.at(i++));
  }
  response.add_notes(asked.Note());
  if (scope.events.log().Header(commit).rules_version == 1) {
    response.add_notes(
        "This was posted under rules version 1, which kept no causes, so experience and rates also "
        "hold the changes in estimates and in crediting");
  }
  if (asked.inputs->cells.empty()) {
    if (const auto note = UnknownNameIn(asked.filter, scope)) response.add_notes(*note);
  }
  for (const std::string& note :
       NotesOn(scope, {.groups = asked.inputs->closing}, asked.filter, last))
    response.add_notes(note);
  return response;
}

}  // namespace accrete
