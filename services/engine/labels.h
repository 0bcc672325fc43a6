// The labels of groups and lots, and what else tells groups apart, without reading their events.
#pragma once

#include <map>
#include <string>

#include "accrete/v1/events.pb.h"
#include "services/engine/subject_index.h"
#include "services/events/parsed_event.h"

namespace accrete {

// Puts a recognition, a purchase or a change of labels in or out of force. It passes over any
// other.
void IndexLabels(Overlay& store, const BookId& book, const v1::Event& event,
                 const ParsedEvent& parsed, const IndexRecord& record);

using Labels = std::map<std::string, std::string>;

// From a group's first recognition.
struct GroupCard {
  PortfolioId portfolio;
  Date recognised_on;
  // The calendar year in which it was issued.
  int cohort = 0;
  // It is issued, and in the book's currency.
  bool bears_expenses = false;

  static auto Fields(auto& self) {
    return std::tie(self.portfolio, self.recognised_on, self.cohort, self.bears_expenses);
  }
};

// As known at a commit, with the changes that are dated up to a day.
class Register {
 public:
  Register(const View& view, const BookId& book, uint64_t commit, Date as_of);

  [[nodiscard]] const std::map<GroupId, GroupCard>& groups() const { return groups_; }
  // Those that have any.
  [[nodiscard]] const std::map<Subject, Labels>& labels() const { return labels_; }
  // Of its group or its lot.
  [[nodiscard]] const Labels& LabelsOf(const Dimensions& of) const;
  // Each is empty if it has none.
  [[nodiscard]] std::string LabelOf(const Dimensions& of, const std::string& name) const;
  [[nodiscard]] std::string CohortOf(const GroupId& group) const;

 private:
  std::map<GroupId, GroupCard> groups_;
  std::map<Subject, Labels> labels_;
  Labels none_;
};

}  // namespace accrete
