// Writes xlsx workbooks. Text is always written as text, and so is never a formula.
#pragma once

#include <filesystem>
#include <string_view>

#include "services/cli/documents/close_figures.h"

namespace accrete {

// A cover, the statements, the disclosures and the groups. Throws Failure.
void WriteCloseWorkbook(const CloseFigures& figures, const std::filesystem::path& path);

// One sheet with the cells of a sample table. Throws Failure.
void WriteTemplateWorkbook(std::string_view csv, const std::string& sheet,
                           const std::filesystem::path& path);

}  // namespace accrete
