// A period's journal and all that an auditor needs beside it, as CSV. The files and their columns
// follow the AICPA's audit data standard for the general ledger. docs/audit.md lists them.
#pragma once

#include <filesystem>
#include <string>

#include "ledger/date.h"
#include "services/queries/backend.h"

namespace accrete {

struct ExtractScope {
  // Without `as_of` it ends at the latest close, and without `from` it starts with that financial
  // year. Throws BadInput.
  ExtractScope(Backend& backend, v1::GetReportRequest request);

  v1::Basis basis;
  std::string from;
  std::string as_of;
  YearBounds financial_years;
  // Of the last day. Its lines name the accounts' places.
  v1::GetReportResponse report;
  // The signed statement of `basis`, or empty.
  std::string checkpoint;
};

// Into an empty directory. Throws Failure if a file cannot be written, or if any account's opening
// balance and journal do not come to its closing balance.
v1::ExtractManifest WriteAuditExtract(Backend& backend, const ExtractScope& scope,
                                      const std::filesystem::path& directory,
                                      const Progress& progress);

}  // namespace accrete
