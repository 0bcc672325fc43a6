#include "services/engine/subject_index.h"

namespace accrete {

void IndexEvent(Overlay& store, const BookId& book, const Subject& subject, DatedRef dated,
                uint64_t commit, bool in_force) {
  store.Put(
      KeyOf(Table::kSubjectEvents, book, subject).Day(dated.date).Ref(dated.event).Number(commit),
      Pack(IndexRecord{dated, commit, in_force}));
}

std::vector<DatedRef> EventsOf(const View& view, const BookId& book, const Subject& subject,
                               uint64_t commit, Date after, Date through) {
  std::vector<DatedRef> in_force;
  const Key prefix = KeyOf(Table::kSubjectEvents, book, subject);
  view.Scan(prefix, Key(prefix).Day(after.PlusDays(1)),
            [&](std::string_view, std::string_view bytes) {
              const auto record = Unpack<IndexRecord>(bytes);
              if (record.dated.date > through) return false;
              if (record.commit > commit) return true;
              if (!in_force.empty() && in_force.back().event == record.dated.event)
                in_force.pop_back();
              if (record.in_force) in_force.push_back(record.dated);
              return true;
            });
  return in_force;
}

std::vector<IndexRecord> HistoryOf(const View& view, const BookId& book, const Subject& subject,
                                   uint64_t commit) {
  auto records = view.All<IndexRecord>(KeyOf(Table::kSubjectEvents, book, subject));
  std::erase_if(records, [&](const IndexRecord& record) { return record.commit > commit; });
  return records;
}

std::vector<DatedRef> ClosesAt(const View& view, const BookId& book, uint64_t commit) {
  std::vector<DatedRef> closes;
  for (const auto& [date, event] : EventsOf(view, book, {Subject::Kind::kCloses}, commit)) {
    if (closes.empty() || closes.back().date != date) closes.push_back({date, event});
  }
  return closes;
}

}  // namespace accrete
