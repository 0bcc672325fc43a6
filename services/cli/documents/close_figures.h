// What the workbook and the close report show, all from one commit.
#pragma once

#include <string>

#include "services/cli/documents/listings.h"
#include "services/queries/backend.h"

namespace accrete {

struct CloseFigures {
  // Throws BadInput if the book has nothing to report.
  // `notes` has the options of the disclosures.
  CloseFigures(Backend& backend, v1::GetReportRequest request,
               const v1::GetDisclosuresRequest& notes);

  [[nodiscard]] const v1::Basis& basis() const { return report.basis(); }
  // A request about the period, at that commit.
  template <typename Request>
  [[nodiscard]] Request About() const {
    Request request;
    *request.mutable_knowledge() = knowledge;
    *request.mutable_filter() = filter;
    if constexpr (requires { request.as_of(); }) request.set_as_of(as_of);
    if constexpr (requires { request.from(); }) request.set_from(from);
    if constexpr (requires { request.periods(); }) request.mutable_periods()->set_as_of(as_of);
    if constexpr (requires { request.without_checks(); }) request.set_without_checks(true);
    return request;
  }
  // As in "portfolio term". Empty for the whole book.
  [[nodiscard]] std::string Selection() const;

  v1::Knowledge knowledge;
  v1::Filter filter;
  // The period is the report's last column. If that is also its first, `from` may be empty.
  std::string from;
  std::string as_of;
  // In the default layout, and in that of IFRS 18.
  v1::GetReportResponse report;
  v1::GetReportResponse ifrs18;
  v1::GetDisclosuresResponse disclosures;
  v1::ListGroupsResponse groups;
  v1::GetAnalysisResponse analysis;
  v1::ListHoldingsResponse holdings;
  Listing trial_balance;
  // Of the whole book, whatever the filter.
  v1::ListChecksResponse checks;
};

}  // namespace accrete
