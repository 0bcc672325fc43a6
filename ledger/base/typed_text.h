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

// Whether two names are likelier to be one than two. They differ in case, punctuation or how an
// accent is encoded, or by one slip within a word. "fund-a" and "fund-b" are two.
bool LooksMistyped(std::string_view typed, std::string_view name);

// For a message: ` (...)` if two names differ only in how their accents are encoded, or nothing.
std::string HintOnAccents(std::string_view one, std::string_view other);

// Lower case, with one underscore for each run of spaces and punctuation within it.
std::string Folded(std::string_view name);

// Without the spaces around it, also those that do not break.
std::string_view Trimmed(std::string_view text);

}  // namespace accrete
