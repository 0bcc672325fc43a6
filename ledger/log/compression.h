// A stored value is a byte that says how it is held, and then the value or its Zstandard frame.
// Large values are compressed here, once and on all cores, and not at every compaction.
#pragma once

#include <string>
#include <string_view>

namespace accrete {

inline constexpr size_t kLeastCompressedBytes = 4096;

// Returns `buffer`.
const std::string& AsItIs(std::string_view value, std::string& buffer);
// Leaves a value as it is unless that saves a fifth.
std::string Compressed(std::string_view value);

// The value lies within `stored` or `buffer`. Throws Damage.
std::string_view Expanded(std::string_view stored, std::string& buffer);

}  // namespace accrete
