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
