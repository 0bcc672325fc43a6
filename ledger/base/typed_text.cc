#include "ledger/base/typed_text.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

namespace accrete {
namespace {

constexpr size_t kLongestName = 200;

// Insertions, deletions, changes and swaps of neighbours.
size_t Distance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> old(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

// U+0300 to U+036F, which in UTF-8 begin with one of two bytes.
bool StartsWithMark(std::string_view text) {
  return text.size() >= 2 &&
         (text[0] == '\xCC' || (text[0] == '\xCD' && static_cast<unsigned char>(text[1]) < 0xB0));
}

std::string_view TakeCharacter(std::string_view& text) {
  size_t size = 1;
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) ++size;
  return std::exchange(text, text.substr(size)).substr(0, size);
}

// Wherever they differ, one has a letter and combining marks, and the other a character beyond
// ASCII.
bool DifferInComposition(std::string_view one, std::string_view other) {
  if (one == other) return false;
  while (!one.empty() && !other.empty()) {
    const std::array letters = {TakeCharacter(one), TakeCharacter(other)};
    const std::array marked = {StartsWithMark(one), StartsWithMark(other)};
    const bool composed = marked[0] != marked[1] && letters[marked[0] ? 1 : 0].size() > 1;
    if (!composed && (letters[0] != letters[1] || marked[0] != marked[1])) return false;
    while (StartsWithMark(one)) TakeCharacter(one);
    while (StartsWithMark(other)) TakeCharacter(other);
  }
  return one.empty() && other.empty();
}

}  // namespace

std::string_view Trimmed(std::string_view text) {
  // Ctrl-Z ends the files of old Windows tools.
  constexpr std::array<std::string_view, 9> kSpaces = {
      " ", "\t", "\r", "\n", "\x1a", "\u00A0", "\u202F", "\u200B", "\uFEFF"};
  const auto plain = [](char c) { return c > ' '; };
  for (size_t before = 0; before != text.size() && !text.empty();) {
    if (plain(text.front()) && plain(text.back())) break;
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string Folded(std::string_view name) {
  std::string folded;
  bool gap = false;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80 && std::isalnum(byte) == 0) {
      gap = !folded.empty();
      continue;
    }
    if (std::exchange(gap, false)) folded += '_';
    folded += static_cast<char>(std::tolower(byte));
  }
  return folded;
}

bool IsSlipFor(std::string_view typed, std::string_view name) {
  return typed.size() <= kLongestName && Distance(typed, name) <= 2;
}

bool LooksMistyped(std::string_view typed, std::string_view name) {
  if (typed == name || typed.size() > kLongestName) return false;
  const std::string wrong = Folded(typed);
  const std::string right = Folded(name);
  // "A+" and "A-" are ratings.
  const auto signs = [](std::string_view text) {
    return text.substr(text.find_last_not_of("+-") + 1);
  };
  if (wrong == right) return !wrong.empty() && signs(typed) == signs(name);
  if (DifferInComposition(typed, name)) return true;
  const auto [in_typed, in_name] = std::ranges::mismatch(typed, name);
  const auto at = static_cast<size_t>(in_name - name.begin());
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_letter = [&](size_t i) { return i < name.size() && is_small(name[i]); };
  size_t start = at;
  while (start > 0 && is_letter(start - 1)) --start;
  size_t end = at;
  while (is_letter(end)) ++end;
  // The first and last letters of a word often tell the members of a family apart.
  const bool within = end - start >= 5 && at > start && at + 1 < end;
  if (!within || in_typed == typed.end() || !is_small(*in_typed) || Distance(typed, name) != 1)
    return false;
  // Another consonant makes another word, as in Iceland and Ireland.
  const auto is_vowel = [](char c) {
    return std::string_view("aeiou").find(c) != std::string_view::npos;
  };
  return typed.substr(at + 1) != name.substr(at + 1) || (is_vowel(*in_typed) && is_vowel(*in_name));
}

std::string HintOnAccents(std::string_view one, std::string_view other) {
  return DifferInComposition(one, other)
             ? " (an accent is one character in one of them, and a letter with a combining mark in "
               "the other)"
             : "";
}

std::string DidYouMean(std::string_view typed, std::span<const std::string> names) {
  const std::string wrong = Folded(typed.substr(0, kLongestName));
  const std::string* nearest = nullptr;
  size_t least = 1 + std::max<size_t>(1, wrong.size() / 3);
  for (const std::string& name : names) {
    const std::string right = Folded(name);
    size_t distance = Distance(wrong, right);
    const bool begun = right.starts_with(wrong) || wrong.starts_with(right + "_");
    if (begun && wrong.size() > 2) distance = std::min<size_t>(distance, 2);
    if (distance >= least && !(begun && nearest == nullptr && wrong.size() > 2)) continue;
    least = distance;
    nearest = &name;
  }
  return nearest != nullptr ? " (did you mean " + *nearest + "?)" : "";
}

}  // namespace accrete
