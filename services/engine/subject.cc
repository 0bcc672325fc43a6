#include "services/engine/subject.h"

#include <ranges>
#include <utility>

namespace accrete {
namespace {

struct Filing {
  Filed filed;
  uint64_t commit = 0;
  bool in_force = false;

  static auto Fields(auto& self) { return std::tie(self.filed, self.commit, self.in_force); }
};

}  // namespace

void File(Overlay& store, const BookId& book, const Subject& subject, Filed filed, uint64_t commit,
          bool in_force) {
  store.Put(subject.In(Table::kSubjectEvents, book).Day(filed.date).Ref(filed.event).Number(commit),
            Pack(Filing{filed, commit, in_force}));
}

std::vector<Filed> FiledUnder(const View& view, const BookId& book, const Subject& subject,
                              uint64_t commit) {
  std::vector<Filed> in_force;
  for (const Filing& filing : view.All<Filing>(subject.In(Table::kSubjectEvents, book))) {
    if (filing.commit > commit) continue;
    if (!in_force.empty() && in_force.back().event == filing.filed.event) in_force.pop_back();
    if (filing.in_force) in_force.push_back(filing.filed);
  }
  return in_force;
}

std::vector<Close> ClosesAt(const View& view, const BookId& book, uint64_t commit) {
  std::vector<Close> closes;
  for (const auto& [date, event] : FiledUnder(view, book, {Subject::Kind::kCloses}, commit)) {
    if (closes.empty() || closes.back().date != date) closes.push_back({date, event});
  }
  return closes;
}

std::optional<Period> PeriodBefore(const View& view, const BookId& book, const Subject& subject,
                                   Date date) {
  std::optional<Period> period;
  const Key prefix = subject.In(Table::kPeriods, book);
  view.Scan(prefix, Key(prefix).DayDescending(date.PlusDays(-1)),
            [&](std::string_view, std::string_view bytes) {
              period = Unpack<Period>(bytes);
              return false;
            });
  return period;
}

Outcome ReplacePeriods(Overlay& store, const BookId& book, const Subject& subject, Date after,
                       std::vector<Period> periods) {
  const Key prefix = subject.In(Table::kPeriods, book);
  const Key kept = Key(prefix).DayDescending(after);
  std::vector<Period> replaced;
  store.Scan(prefix, prefix, [&](std::string_view key, std::string_view bytes) {
    if (key >= std::string_view(kept)) return false;
    replaced.push_back(Unpack<Period>(bytes));
    return true;
  });
  Outcome before;
  for (; !replaced.empty(); replaced.pop_back()) {
    store.Erase(Key(prefix).DayDescending(replaced.back().end));
    before.Append(std::move(replaced.back().outcome));
  }
  Outcome now;
  for (Period& period : periods) {
    if (period.end != Date::Max() || period.outcome != Outcome()) {
      store.Put(Key(prefix).DayDescending(period.end), Pack(period));
    }
    now.Append(std::move(period.outcome));
  }
  return Difference(before, now);
}

}  // namespace accrete
