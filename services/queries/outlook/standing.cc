#include "services/queries/outlook/standing.h"

#include <algorithm>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/engine/checks/check.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

SubjectRunner RunnerOf(const EventSource& events, Date through) {
  const uint64_t head = events.log().HeadNumber();
  return {events, TermsAt(events, head).value(), head, through};
}

}  // namespace

Standing::Standing(const SupposedBook& book, Date today, Date through)
    : events_(book.view(), book.book()),
      today_(today),
      runner_(RunnerOf(events_, through)),
      closes_(ClosesAt(book.view(), book.book(), known().commit)) {
  std::erase_if(closes_, [&](const DatedRef& close) { return close.date > today; });
  ScanDependencies(book.view(), book.book(), Subject::Kind::kGroup, [&](Dependencies group) {
    if (group.start <= through) groups_.push_back(std::move(group));
  });
  restarts_.resize(groups_.size());
  InRanges(groups_.size(), 64, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      const Dependencies& of = groups_[i];
      restarts_[i] =
          PeriodBefore(book.view(), book.book(), of.subject,
                       DatedIn(std::span<const DatedRef>(closes_), of.start.PlusDays(-1), today),
                       today.PlusDays(1));
    }
  });
  for (size_t i = 0; i < groups_.size(); ++i) {
    runner_.pools().Expect(
        groups_[i], restarts_[i] ? restarts_[i]->looks_back_to : groups_[i].start.PlusDays(-1));
  }
}

void Standing::Inspect(size_t place, const GroupInspector& visit) const {
  const std::optional<PeriodResult>& restart = restarts_[place];
  static_cast<void>(runner_.Run(groups_[place].subject, {.closes = closes_,
                                                         .horizon = today_,
                                                         .restart = restart ? &*restart : nullptr,
                                                         .inspect = visit}));
}

void Standing::ForEachGroup(
    const std::function<void(size_t, const Group&, const GroupState&)>& visit) const {
  InRanges(groups_.size(), 8, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) Inspect(i, std::bind_front(visit, i));
  });
}

const Lots& Standing::lots() {
  if (lots_) return *lots_;
  const View& view = known().view();
  std::vector<Dependencies> held;
  const auto consider = [&](Dependencies lot) {
    if (lot.start <= through() && lot.end > today_) held.push_back(std::move(lot));
  };
  ScanDependencies(view, known().book(), Subject::Kind::kLot, consider);
  for (const Subject& lot : LotsSettledFrom(view, known().book(), today_.PlusDays(1)))
    consider(DependenciesOf(view, known().book(), lot));
  std::ranges::sort(held, {}, &Dependencies::subject);
  Lots loaded(held.size());
  InRanges(held.size(), 64, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      loaded[i] = KeptLot::In(held[i]).Load(known()).lot;
      if (loaded[i]) runner_.pools().Offer(loaded[i]);
    }
  });
  std::erase(loaded, nullptr);
  return lots_.emplace(std::move(loaded));
}

std::shared_ptr<const Lot> Standing::LotOn(const Market& other, const LotId& lot) const {
  KeptLot kept = KeptLot::In(
      DependenciesOf(known().view(), known().book(), {Subject::Kind::kLot, lot.text()}));
  kept.Unsolve(today_);
  return kept.Load(known(), other).lot;
}

const Pool& Standing::PoolOf(const PoolId& pool, const std::string& currency) const {
  return StoredPools::Source(runner_.pools(), {pool, currency}, today_).Load();
}

std::vector<std::string> Standing::Names(Subject::Kind kind) const {
  return NamesIn({events_, known().commit, known().terms}, Table::kSubjectEvents, kind);
}

}  // namespace accrete
