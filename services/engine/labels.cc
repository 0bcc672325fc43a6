#include "services/engine/labels.h"

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

namespace accrete {
namespace {

struct LabelRecord {
  struct Label {
    std::string name;
    std::string value;

    static auto Fields(auto& self) { return std::tie(self.name, self.value); }
  };

  Subject subject;
  IndexRecord index;
  // It is a recognition or a purchase.
  bool opens = false;
  bool replaces = false;
  std::vector<Label> labels;
  std::optional<GroupCard> card;

  static auto Fields(auto& self) {
    return std::tie(self.subject, self.index, self.opens, self.replaces, self.labels, self.card);
  }
};

}  // namespace

void IndexLabels(Overlay& store, const BookId& book, const v1::Event& event,
                 const ParsedEvent& parsed, const IndexRecord& record) {
  const auto* terms = parsed.As<Recognition>();
  const bool opens = !event.has_labels_changed();
  if (terms == nullptr && opens && event.asset_bought().labels().empty()) return;
  LabelRecord kept{TraitsOf(parsed.payload).subject, record, opens,
                   event.labels_changed().replace()};
  for (const auto* labels : {&event.group_recognised().labels(), &event.asset_bought().labels(),
                             &event.labels_changed().labels()}) {
    for (const auto& [name, value] : *labels) kept.labels.push_back({name, value});
  }
  std::ranges::sort(kept.labels, {}, &LabelRecord::Label::name);
  if (terms != nullptr) {
    const Date issued = terms->transition ? terms->transition->issued_on : parsed.date;
    kept.card = {terms->portfolio, parsed.date, issued.civil().year,
                 !terms->cessions && parsed.currency.empty()};
  }
  store.Put(KeyOf(Table::kLabels, book, kept.subject)
                .Byte(opens ? 0 : 1)
                .Day(parsed.date)
                .Ref(record.dated.event)
                .Number(record.commit),
            Pack(kept));
}

Register::Register(const View& view, const BookId& book, uint64_t commit, Date as_of) {
  std::vector<LabelRecord> in_force;
  for (LabelRecord& record : view.All<LabelRecord>(Key(Table::kLabels, book))) {
    const IndexRecord& index = record.index;
    if (index.commit > commit || (!record.opens && index.dated.date > as_of)) continue;
    if (!in_force.empty() && in_force.back().index.dated.event == index.dated.event)
      in_force.pop_back();
    if (index.in_force) in_force.push_back(std::move(record));
  }
  std::set<Subject> opened;
  for (const LabelRecord& record : in_force) {
    if (record.opens && !opened.insert(record.subject).second) continue;
    if (record.card) groups_[GroupId(record.subject.name)] = *record.card;
    if (record.replaces) labels_.erase(record.subject);
    for (const auto& [name, value] : record.labels) labels_[record.subject][name] = value;
  }
}

const Labels& Register::LabelsOf(const Dimensions& of) const {
  const auto found = labels_.find(of.lot.empty() ? Subject{Subject::Kind::kGroup, of.group.text()}
                                                 : Subject{Subject::Kind::kLot, of.lot.text()});
  return found != labels_.end() ? found->second : none_;
}

std::string Register::LabelOf(const Dimensions& of, const std::string& name) const {
  const Labels& all = LabelsOf(of);
  const auto found = all.find(name);
  return found != all.end() ? found->second : "";
}

std::string Register::CohortOf(const GroupId& group) const {
  const auto found = groups_.find(group);
  return found != groups_.end() ? std::to_string(found->second.cohort) : "";
}

}  // namespace accrete
