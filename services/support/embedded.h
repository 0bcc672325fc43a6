// Files that are compiled into the program. services/CMakeLists.txt lists them.
#pragma once

#include <string_view>

namespace accrete {

// By its name without any folder. Empty if there is none.
std::string_view EmbeddedFile(std::string_view name);

}  // namespace accrete
