#include "projections/exports/gl_progress.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "ledger/base/error.h"

namespace accrete {

GlProgress GlProgress::Parse(std::string_view text) {
  constexpr size_t kMaxBytes = 4'000;
  const auto refuse = [&] {
    throw BadInput(fmt::format(
        "since \"{:.60}\" is not a commit; give its number, 0, or what the last batch printed",
        text));
  };
  if (text.size() > kMaxBytes) refuse();
  GlProgress progress;
  for (size_t start = 0, end = 0; end < text.size() || start == 0; start = end + 1) {
    end = std::min(text.find(',', start), text.size());
    const std::string_view part = text.substr(start, end - start);
    Mark mark;
    const auto [rest, error] = std::from_chars(part.begin(), part.end(), mark.commit);
    if (error != std::errc() || (rest != part.end() && *rest != '@')) refuse();
    if (rest != part.end()) mark.through = Date::Parse({rest + 1, part.end()});
    progress.Add(mark);
  }
  return progress;
}

void GlProgress::Add(Mark mark) {
  const auto covers = [](Mark one, Mark other) {
    return one.commit >= other.commit && one.through >= other.through;
  };
  if (std::ranges::any_of(marks_, [&](Mark old) { return covers(old, mark); })) return;
  std::erase_if(marks_, [&](Mark old) { return covers(mark, old); });
  marks_.insert(std::ranges::upper_bound(marks_, mark.commit, {}, &Mark::commit), mark);
}

std::string GlProgress::ToString() const {
  std::vector<std::string> parts;
  for (const auto& [commit, through] : marks_) {
    if (through != Date::Max()) {
      parts.push_back(fmt::format("{}@{}", commit, through.ToString()));
    } else if (commit > 0 || marks_.size() == 1) {
      parts.push_back(std::to_string(commit));
    }
  }
  return fmt::format("{}", fmt::join(parts, ","));
}

}  // namespace accrete
