#include "services/engine/lot_sweep.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "ledger/base/parallel.h"

namespace accrete {
namespace {

constexpr size_t kLotsInAStretch = 128;
constexpr size_t kStretchesAtOnce = 64;

const Subject& SubjectOf(const DirtySubject* dirty) { return dirty->dependencies.subject; }

struct LotStretch {
  // Their Dependencies, packed.
  std::vector<std::string> stored;
  DirtySubjects held;
  std::function<void()> finish;
};

}  // namespace

void SweepLots(const View& view, const BookId& book, DirtySubjects held,
               const std::function<void(DirtySubject&)>& prepare,
               const std::function<std::function<void()>(DirtySubjects)>& work) {
  std::vector<LotStretch> stretches(kStretchesAtOnce);
  Subject last{Subject::Kind::kLot};
  const auto read = [&](size_t slot) {
    LotStretch& stretch = stretches[slot];
    stretch.stored = PackedDependenciesAfter(view, book, last, kLotsInAStretch);
    size_t count = std::min(held.size(), kLotsInAStretch);
    if (!stretch.stored.empty()) {
      last = Unpack<Subject>(stretch.stored.back());
      count =
          static_cast<size_t>(std::ranges::upper_bound(held, last, {}, SubjectOf) - held.begin());
    }
    stretch.held = held.first(count);
    held = held.subspan(count);
    return count > 0 || !stretch.stored.empty();
  };
  const auto unpack_and_work = [&](size_t slot) {
    LotStretch& stretch = stretches[slot];
    std::vector<DirtySubject> others(stretch.stored.size());
    std::vector<DirtySubject*> all;
    auto next = stretch.held.begin();
    for (size_t i = 0; i < others.size(); ++i) {
      Unpacker(stretch.stored[i]).Get(others[i].dependencies);
      const Subject& lot = SubjectOf(&others[i]);
      for (; next != stretch.held.end() && SubjectOf(*next) <= lot; ++next) all.push_back(*next);
      if (all.empty() || SubjectOf(all.back()) != lot) prepare(*all.emplace_back(&others[i]));
    }
    all.insert(all.end(), next, stretch.held.end());
    stretch.stored.clear();
    stretch.finish = work(all);
  };
  Pipeline{stretches.size(), read, unpack_and_work,
           [&](size_t slot) { std::exchange(stretches[slot].finish, nullptr)(); }}
      .Run();
}

}  // namespace accrete
