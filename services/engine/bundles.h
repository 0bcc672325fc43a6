// Divides the subjects of a run so that a pool is loaded once, and is freed when its groups have
// run. A close then holds a few pools at a time, however many the book has.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ledger/base/parallel.h"
#include "services/engine/dependencies.h"

namespace accrete {

// Places in `subjects`, ascending.
using Bundle = std::vector<size_t>;

// The members of a pool that any of them follows are in one bundle, and a reinsurer is with the
// groups that it covers. Those that are tied to no other fill bundles of their own. The subjects
// are in order.
std::vector<Bundle> BundlesOf(std::span<const Dependencies* const> subjects);

// Runs them on all cores, and returns what each gave. `run` may use all cores too.
template <typename Run>
auto RunBundles(const std::vector<Bundle>& bundles, Run run) {
  std::vector<decltype(run(Bundle()))> results(bundles.size());
  InParallel(bundles.size(), [&](size_t i) {
    // A thread that waits for its helpers must not load another bundle meanwhile.
    Isolated([&] { results[i] = run(bundles[i]); });
  });
  return results;
}

}  // namespace accrete
