// A change of finance method after recognition (IFRS 17.B135-B136, IAS 8.22).
#pragma once

#include <span>
#include <string>
#include <vector>

#include "calculators/contracts/group_journal.h"

namespace accrete {

// A group's terms from the start of the period in which a change is dated.
struct Amendment {
  Dated<Recognition> terms;
  DatedRef when;
  // It follows from holding the underlying items or ceasing to, and restates nothing.
  bool required = false;
  // For the disclosures.
  std::string sentence;
};

// Throws BadInput if the group cannot make the change.
Amendment Amend(const Dated<Recognition>& terms, const Dated<MethodChange>& change);

// Changes a group's method, with the two things that only its run can give.
class MethodChanger {
 public:
  virtual ~MethodChanger() = default;

 protected:
  struct Restated {
    std::vector<Entry> entries;
    GroupState state;
  };

  // Applies the changes of a close's period to its opening state. Returns all those so far.
  [[nodiscard]] std::vector<std::string> ChangeMethods(const Dated<Recognition>& first_terms,
                                                       std::span<const Amendment> amendments,
                                                       const GroupJournal& journal) const;

 private:
  [[nodiscard]] virtual Group GroupUnder(const Dated<Recognition>& terms, Date date) const = 0;
  // The entries and the state at `opening`, had the group always had these terms.
  [[nodiscard]] virtual Restated RunRestated(const Dated<Recognition>& terms,
                                             const GroupState& opening) const = 0;
};

// Between two dates of a schedule, in a straight line. After the last one nothing is left.
double BalanceAt(const Flows& schedule, double time);

}  // namespace accrete
