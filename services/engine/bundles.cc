#include "services/engine/bundles.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace accrete {
namespace {

// Disjoint sets of places. Each is named by its least.
class Ties {
 public:
  explicit Ties(size_t count) : earlier_(count) { std::iota(earlier_.begin(), earlier_.end(), 0); }

  void Tie(size_t one, size_t other) {
    one = FirstOf(one);
    other = FirstOf(other);
    earlier_[std::max(one, other)] = std::min(one, other);
  }
  size_t FirstOf(size_t place) {
    while (earlier_[place] != place) place = earlier_[place] = earlier_[earlier_[place]];
    return place;
  }

 private:
  std::vector<size_t> earlier_;
};

Ties TiesOf(std::span<const Dependencies* const> subjects) {
  std::map<PoolId, size_t> followers;
  for (size_t i = 0; i < subjects.size(); ++i) {
    const Dependencies& of = *subjects[i];
    if (!of.depends_on_pool) continue;
    for (const PoolId& pool : of.pools) followers.try_emplace(pool, i);
  }
  Ties ties(subjects.size());
  for (size_t i = 0; i < subjects.size(); ++i) {
    const Dependencies& of = *subjects[i];
    for (const PoolId& pool : of.pools) {
      if (const auto follower = followers.find(pool); follower != followers.end())
        ties.Tie(i, follower->second);
    }
    for (const Subject& reinsurer : of.reinsurers) {
      const auto found = std::ranges::lower_bound(subjects, reinsurer, {}, &Dependencies::subject);
      if (found != subjects.end() && (*found)->subject == reinsurer)
        ties.Tie(i, static_cast<size_t>(found - subjects.begin()));
    }
  }
  return ties;
}

}  // namespace

std::vector<Bundle> BundlesOf(std::span<const Dependencies* const> subjects) {
  constexpr size_t kLoosePerBundle = 128;
  Ties ties = TiesOf(subjects);
  std::vector<Bundle> by_first(subjects.size());
  for (size_t i = 0; i < subjects.size(); ++i) by_first[ties.FirstOf(i)].push_back(i);
  std::vector<Bundle> bundles;
  Bundle loose;
  for (Bundle& tied : by_first) {
    if (tied.empty()) continue;
    if (tied.size() > 1 || subjects[tied.front()]->depends_on_pool) {
      bundles.push_back(std::move(tied));
      continue;
    }
    loose.push_back(tied.front());
    if (loose.size() == kLoosePerBundle) bundles.push_back(std::exchange(loose, {}));
  }
  if (!loose.empty()) bundles.push_back(std::move(loose));
  return bundles;
}

}  // namespace accrete
