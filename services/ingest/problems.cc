#include "services/ingest/problems.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace accrete {

std::string PlaceOf(Origin origin, const std::vector<std::string>& paths) {
  const std::string& path = paths[origin.file];
  return fmt::format("{}:{}", path == "-" ? "<stdin>" : path, origin.line);
}

void Problems::Add(Origin origin, std::string problem) {
  constexpr size_t kMaxShown = 1'000;
  // The events of one row may share a fault.
  const auto [first, end] = kept_.equal_range(origin);
  if (std::any_of(first, end, [&](const auto& kept) { return kept.second == problem; })) return;
  ++count_;
  kept_.emplace(origin, std::move(problem));
  if (kept_.size() > kMaxShown) kept_.erase(std::prev(kept_.end()));
}

void Problems::Take(Problems& other) {
  count_ += other.count_ - other.kept_.size();
  for (auto& [origin, problem] : other.kept_) Add(origin, std::move(problem));
  other = {};
}

void Problems::Throw(const std::vector<std::string>& paths) const {
  if (kept_.empty()) return;
  std::string text;
  for (const auto& [origin, problem] : kept_)
    text += fmt::format("{}: {}\n", PlaceOf(origin, paths), problem);
  if (count_ > kept_.size()) text += fmt::format("and {} more lines\n", count_ - kept_.size());
  text.pop_back();
  throw BadLines(text);
}

}  // namespace accrete
