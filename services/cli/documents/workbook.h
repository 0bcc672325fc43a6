// Writes xlsx workbooks. Text is always written as text, and so is never a formula.
#pragma once

#include <filesystem>
#include <string_view>

#include "services/cli/documents/close_figures.h"

namespace accrete {

// A cover, the statements, the disclosures and the groups. Throws Failure.
void WriteCloseWorkbook(const CloseFigures& figures, const std::filesystem::path& path);

// Each heading has its note as a comment.
void WriteTemplateWorkbook(const std::string& kind, bool wide, const std::filesystem::path& path);

}  // namespace accrete
