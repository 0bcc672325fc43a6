// Characters of UTF-8 text that act on a terminal or a document instead of showing in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace accrete {

// The first control character beyond ASCII, or the first that changes the direction of what
// follows.
std::optional<char32_t> FindHiddenControl(std::string_view text);

// With each of those as \uXXXX. So are line separators, and what XML cannot hold.
std::string Printable(std::string_view text);

}  // namespace accrete
