#include "services/cli/documents/close_figures.h"

#include <fmt/format.h>

#include <map>

#include "ledger/date.h"

namespace accrete {

CloseFigures::CloseFigures(Backend& backend, v1::GetReportRequest request)
    : filter(request.filter()) {
  if (request.periods().length() == v1::Periods::LENGTH_UNSPECIFIED)
    request.mutable_periods()->set_length(v1::Periods::LENGTH_YEAR);
  request.set_without_checks(true);
  report = backend.Ask(request);
  if (report.statements().empty())
    throw BadInput("the book has no entries to report; ingest some events first");
  knowledge = request.knowledge();
  knowledge.set_book(basis().book());
  knowledge.set_commit(basis().commit());
  const auto& ends = report.statements(0).columns();
  as_of = ends[ends.size() - 1];
  from = ends.size() > 1 ? Date::Parse(ends[ends.size() - 2]).PlusDays(1).ToString()
                         : request.periods().from();
  disclosures = backend.Ask(About<v1::GetDisclosuresRequest>());
  groups = backend.Ask(About<v1::ListGroupsRequest>());
  v1::ListChecksRequest of_checks;
  *of_checks.mutable_knowledge() = knowledge;
  of_checks.set_as_of(as_of);
  of_checks.set_with_acknowledged(true);
  checks = backend.Ask(of_checks);
}

std::string CloseFigures::Selection() const {
  std::vector<std::string> parts;
  if (!filter.group().empty()) parts.push_back("group " + filter.group());
  if (!filter.portfolio().empty()) parts.push_back("portfolio " + filter.portfolio());
  if (!filter.pool().empty()) parts.push_back("pool " + filter.pool());
  if (!filter.cohort().empty()) parts.push_back("cohort " + filter.cohort());
  for (const auto& [name, value] :
       std::map<std::string, std::string>(filter.labels().begin(), filter.labels().end()))
    parts.push_back(fmt::format("{} {}", name, value));
  if (basis().has_supposed_events())
    parts.push_back(
        fmt::format("with supposed events that are not stored ({})", basis().supposed_events()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace accrete
