// Writes a statement from top to bottom.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "projections/statements/statements.h"

namespace accrete {

// Adds items, and totals of those since the last total.
class StatementBuilder {
 public:
  StatementBuilder(std::string key, std::string title, std::vector<std::string> columns)
      : statement_{std::move(key), std::move(title), std::move(columns)},
        sum_(statement_.columns.size()) {}

  StatementBuilder& Item(std::string key, std::string label, std::vector<Money> amounts) {
    AddTo(sum_, amounts);
    statement_.lines.push_back(
        {std::move(key), std::move(label), Statement::Role::kItem, std::move(amounts)});
    return *this;
  }
  // The next total includes this one, unless the sum starts again.
  StatementBuilder& Total(std::string key, std::string label) {
    statement_.lines.push_back({std::move(key), std::move(label), Statement::Role::kTotal, sum_});
    return *this;
  }
  StatementBuilder& StartAgain() {
    sum_.assign(sum_.size(), {});
    return *this;
  }
  [[nodiscard]] const std::vector<Money>& sum() const { return sum_; }
  [[nodiscard]] Statement Done() const { return statement_; }

 private:
  Statement statement_;
  std::vector<Money> sum_;
};

}  // namespace accrete
