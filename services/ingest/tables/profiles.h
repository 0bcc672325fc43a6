// Profiles: files of table options, one on each line. Those in profiles/ come with the program.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "services/ingest/tables/table_options.h"

namespace accrete {

// The options with those of their profile beneath them, if they name one. Throws BadInput.
TableOptions WithProfile(TableOptions given);

// The text of one that comes with the program. Throws BadInput.
std::string_view ShippedProfile(const std::string& name);

struct Publisher {
  std::string profile;
  // Its figures are not quoted as events quote them, so they load wrongly without it.
  bool converts = false;
};

// Whose file it seems to be, by its first rows or the names of its sheets.
std::optional<Publisher> PublisherOf(std::string_view text);

}  // namespace accrete
