// What a book has been told for its notes, as it stood on one day.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "projections/presented.h"
#include "services/queries/scope.h"

namespace accrete {

class Facts {
 public:
  // Those that hold for one close, in the book's currency.
  struct Amounts {
    std::optional<Money> payable_on_demand;
    std::optional<Money> premiums_receivable;
    std::optional<Money> underlying_value;
  };

  // A locked day has those that were known at its lock. `scope` must outlive it.
  Facts(const Scope& scope, Date day);

  // For a comparative: takes the main business and the measures of a later day.
  void PresentAs(const Facts& later);

  [[nodiscard]] bool InvestingIsMain() const;
  // Each with what it falls back on.
  [[nodiscard]] v1::FactsStated OfGroup(const Dimensions& group) const;
  [[nodiscard]] v1::FactsStated OfLot(const std::string& lot, const std::string& security) const;
  [[nodiscard]] Amounts AmountsOf(const GroupId& group) const;
  // By topic, and by name.
  [[nodiscard]] const std::map<std::string, std::string>& words() const { return words_; }
  [[nodiscard]] const std::map<std::string, v1::MeasureDefined>& measures() const {
    return measures_;
  }

  // Adds what is with one of these books. Returns the other books that are named.
  std::vector<std::string> Mark(const std::vector<std::string>& books, Viewpoint& viewpoint) const;
  // On facts that do not count: those of unknown subjects, and those that came after a lock.
  [[nodiscard]] std::vector<std::string> Notes() const;

 private:
  using ByName = std::map<std::string, v1::FactsStated>;

  void Take(v1::FactsStated stated);

  const Scope& scope_;
  v1::FactsStated book_;
  ByName groups_;
  ByName portfolios_;
  ByName lots_;
  ByName securities_;
  ByName accounts_;
  std::map<GroupId, Amounts> amounts_;
  std::map<std::string, std::string> words_;
  std::map<std::string, v1::MeasureDefined> measures_;
  std::vector<std::string> without_rate_;
  bool changed_since_lock_ = false;
};

}  // namespace accrete
