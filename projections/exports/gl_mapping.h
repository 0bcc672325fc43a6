// From Accrete's accounts and dimensions to the chart of a company's general ledger.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "projections/balances.h"

namespace accrete {

// A value for each segment of the company's chart.
using GlAccount = std::vector<std::string>;

// Everything here throws BadInput.
class GlMapping {
 public:
  static constexpr size_t kMaxSegments = 30;
  static constexpr size_t kMaxRules = 100'000;

  struct Rule {
    Filter match;
    GlAccount values;
    std::string place;
  };

  GlMapping(std::vector<std::string> segments, std::vector<Rule> rules);

  [[nodiscard]] const std::vector<std::string>& segments() const { return segments_; }
  [[nodiscard]] size_t IndexOf(const std::string& segment) const;

  // Sums amounts by their accounts in the general ledger. Names all that no rule covers.
  [[nodiscard]] std::map<GlAccount, Money> Apply(const std::map<BalanceKey, Money>& amounts) const;
  // Whether some rule could give these values to the segments at these indexes.
  [[nodiscard]] bool LeadsTo(const std::vector<size_t>& indexes, const GlAccount& values) const;

 private:
  // Null if there is none.
  [[nodiscard]] const Rule* RuleFor(const BalanceKey& key) const;

  std::vector<std::string> segments_;
  // By account, and then by group or lot.
  std::map<std::pair<std::string, std::string>, std::vector<Rule>> rules_;
  std::set<GlAccount> targets_;
};

}  // namespace accrete
