#include "services/engine/subject.h"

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

}  // namespace accrete
