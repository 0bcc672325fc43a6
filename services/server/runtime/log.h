// The service's log: one JSON object a line, on standard error.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace accrete {

enum class Level { kInfo, kWarning, kError };

void LogLine(Level level, std::string_view message,
             std::initializer_list<std::pair<std::string_view, std::string>> fields = {});

}  // namespace accrete
