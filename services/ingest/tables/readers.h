// Reads the cells of a file. Everything here throws BadInput.
#pragma once

#include <string>
#include <string_view>

#include "services/ingest/tables/cells.h"

namespace accrete {

// `text` is UTF-8, with a line feed after each line. A `glance` reads only the first rows, and
// passes over stray quotes.
Cells ReadCsv(std::string_view text, char separator, bool glance = false);

// The table in a zip archive that is no workbook: the only one, or the one whose name has `member`.
// Any other bytes come back as they are.
std::string Unzipped(std::string bytes, const std::string& member);

// The sheet of that name, or the first of several names between bars.
// Without one, the sheet named `preferred`, or else the only one in use.
Cells ReadWorksheet(std::string_view bytes, const std::string& sheet, const std::string& preferred);

}  // namespace accrete
