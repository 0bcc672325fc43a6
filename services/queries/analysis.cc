// The analysis of change.
#include <algorithm>

#include "projections/measurements.h"
#include "projections/statements/analysis.h"
#include "services/queries/groups_period.h"

namespace accrete {
namespace {

// An upgrade adds the causes to past measurements, but a locked day keeps showing its own. Without
// them, the first open period would be given the causes of all earlier ones.
void AddCausesFromUpgrade(const Scope& scope, uint64_t known, std::vector<Measurement>& opening) {
  const CommitLog& log = scope.events.log();
  if (known == 0 || log.Header(1).rules_version > 1 || log.Header(known).rules_version == 1) return;
  uint64_t upgrade = known;
  for (uint64_t before = 1; before + 1 < upgrade;) {
    const uint64_t middle = before + (upgrade - before) / 2;
    (log.Header(middle).rules_version == 1 ? before : upgrade) = middle;
  }
  const auto is_cause = [](const Figure& total) {
    return figures::Change::Named(total.name).has_value();
  };
  for (Measurement& group : opening) {
    if (std::ranges::any_of(group.totals, is_cause)) continue;
    const auto restated =
        NewestMeasurement(scope.view(), scope.book(), group.dimensions.group, group.date, upgrade);
    if (restated && restated->shown_from > group.shown_from) group.totals = restated->totals;
  }
}

}  // namespace

v1::GetAnalysisResponse Answer(const QueryContext& context, const v1::GetAnalysisRequest& request) {
  const Scope scope(context, request.knowledge());
  GroupsPeriod asked(scope, request, "the rows of the analysis");
  v1::GetAnalysisResponse response;
  *response.mutable_basis() = scope.basis();
  if (!asked.inputs) return response;
  const Date last = asked.columns.last();
  response.set_as_of(last.ToString());
  const uint64_t commit = scope.CommitFor(last);
  AddCausesFromUpgrade(scope, commit, asked.inputs->opening);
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
