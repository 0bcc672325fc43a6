// Sample tables to fill in. They are the files in templates/.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace accrete {

// As CSV. Throws BadInput if there is no such kind, or if it has no wide form.
std::string_view TemplateOf(const std::string& kind, bool wide);

// Each of its headings, with a note on what to write below it.
std::vector<std::pair<std::string, std::string>> NotesOnTemplate(const std::string& kind,
                                                                 bool wide);

}  // namespace accrete
