#include "ledger/log/view.h"

#include <algorithm>
#include <utility>

namespace accrete {

void Overlay::Put(std::string_view key, std::string value) {
  changes_.insert_or_assign(std::string(key), std::move(value));
}

void Overlay::Erase(std::string_view key) {
  changes_.insert_or_assign(std::string(key), std::nullopt);
}

void Overlay::Absorb(Overlay&& upper) {
  if (changes_.empty()) {
    changes_.swap(upper.changes_);
    return;
  }
  // What stays behind in a merge is the keys that both have.
  changes_.merge(upper.changes_);
  for (auto& [key, value] : upper.changes_) changes_[key] = std::move(value);
  upper.changes_.clear();
}

std::optional<std::string> Overlay::Get(std::string_view key) const {
  if (const auto change = changes_.find(key); change != changes_.end()) return change->second;
  return base_ != nullptr ? base_->Get(key) : std::nullopt;
}

void Overlay::Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const {
  auto change = changes_.lower_bound(std::max(prefix, from));
  bool going = true;
  const auto has_change = [&] {
    return going && change != changes_.end() && change->first.starts_with(prefix);
  };
  const auto visit_change = [&] {
    if (change->second) going = visit(change->first, *change->second);
    ++change;
  };
  if (base_ != nullptr) {
    base_->Scan(prefix, from, [&](std::string_view key, std::string_view value) {
      while (has_change() && change->first < key) visit_change();
      if (has_change() && change->first == key) {
        visit_change();
      } else if (going) {
        going = visit(key, value);
      }
      return going;
    });
  }
  while (has_change()) visit_change();
}

}  // namespace accrete
