// Narrows a query. An empty field lets everything through.
#pragma once

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <memory>

#include "ledger/entry.h"
#include "ledger/subject.h"

namespace accrete {

struct Filter {
  // The groups and lots that a label or a cohort stands for.
  struct Members {
    absl::flat_hash_set<GroupId> groups;
    absl::flat_hash_set<LotId> lots;

    [[nodiscard]] bool Has(const Dimensions& of) const {
      return groups.contains(of.group) || lots.contains(of.lot);
    }
    [[nodiscard]] bool Has(const Subject& subject) const {
      return subject.kind == Subject::Kind::kLot ? lots.contains(LotId(subject.name))
                                                 : groups.contains(GroupId(subject.name));
    }
  };

  // This account and those below it.
  Account account;
  Dimensions dimensions;
  Step step;
  // Null: all.
  std::shared_ptr<const Members> members;
  // Null: none.
  std::shared_ptr<const Members> left_out;
  // Of those accounts, only the ones that this holds for. Null: all.
  bool (*takes_account)(std::string_view) = nullptr;

  // That of the one group or lot that it lets through, or empty.
  [[nodiscard]] const std::string& SubjectName() const {
    return dimensions.group.empty() ? dimensions.lot.text() : dimensions.group.text();
  }
  [[nodiscard]] bool TakesEverySubject() const {
    return dimensions == Dimensions() && !members && !left_out;
  }
  [[nodiscard]] bool Admits(const Dimensions& other) const {
    const auto fits = [](const auto& wanted, const auto& got) {
      return wanted.empty() || wanted == got;
    };
    return fits(dimensions.group, other.group) && fits(dimensions.portfolio, other.portfolio) &&
           fits(dimensions.lot, other.lot) && fits(dimensions.pool, other.pool) &&
           (!members || members->Has(other)) && !(left_out && left_out->Has(other));
  }
  [[nodiscard]] bool Admits(const Account& other) const {
    return IsWithin(other.text(), account.text()) &&
           (takes_account == nullptr || takes_account(other.text()));
  }
  [[nodiscard]] bool Admits(const Step& other) const { return step.empty() || step == other; }
  [[nodiscard]] bool Admits(const Entry& entry) const {
    return Admits(entry.header().dimensions) && Admits(entry.header().step) &&
           std::ranges::any_of(entry.postings(),
                               [&](const Posting& posting) { return Admits(posting.account); });
  }
};

}  // namespace accrete
