// Text as people type it: trimming it, folding it, and finding what a mistyped name was meant to
// be.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace accrete {

// ` (did you mean X?)` for the nearest of `names`, or nothing if none is near.
std::string DidYouMean(std::string_view typed, std::span<const std::string> names);

// Whether at most two letters are added, missing, changed or swapped.
bool IsSlipFor(std::string_view typed, std::string_view name);

// Lower case, with one underscore for each run of spaces and punctuation within it.
std::string Folded(std::string_view name);

// Without the spaces around it, also those that do not break.
std::string_view Trimmed(std::string_view text);

}  // namespace accrete
