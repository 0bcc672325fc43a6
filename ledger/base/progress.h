// How far a long task has come.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace accrete {

// Told what is being done, and how many of its parts are done out of how many. The total is zero if
// it is not known. Any thread may call it, and it may throw to give the task up.
using Progress = std::function<void(std::string_view task, uint64_t done, uint64_t total)>;

inline void NoProgress(std::string_view /*task*/, uint64_t /*done*/, uint64_t /*total*/) {}

}  // namespace accrete
