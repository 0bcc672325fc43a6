// Writes xlsx workbooks. Text is always written as text, and so is never a formula.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "services/cli/documents/close_figures.h"

namespace accrete {

// The sheets that only the workbook has. Both are on request.
struct WorkbookFigures {
  std::optional<v1::GetSensitivitiesResponse> sensitivities;
  std::optional<v1::GetForecastResponse> forecast;
};

// A cover, the statements, the disclosures and the groups, and then those. Throws Failure.
void WriteCloseWorkbook(const CloseFigures& figures, const WorkbookFigures& more,
                        const std::filesystem::path& path);

// Each heading has its note as a comment.
void WriteTemplateWorkbook(const std::string& kind, bool wide, const std::filesystem::path& path);

}  // namespace accrete
