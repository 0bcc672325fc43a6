// Gathers dated amounts into the series of an event. Long and wide tables give the same ones.
#pragma once

#include <map>
#include <vector>

#include "accrete/v1/contracts.pb.h"
#include "ledger/date.h"

namespace accrete {

class FlowSeries {
 public:
  // What the amounts of one series have in common.
  struct Sort {
    v1::Estimate::Kind kind = v1::Estimate::KIND_UNSPECIFIED;
    bool asset_dependent = false;
    bool before_decrements = false;

    // NOLINTNEXTLINE(readability-implicit-bool-conversion): within the generated comparison
    friend auto operator<=>(const Sort&, const Sort&) = default;
  };

  // Throws BadInput if that sort already has an amount on that day.
  void Add(Sort sort, Date date, double amount);
  // By kind and date. Each is as long a run of evenly spaced months as there is.
  [[nodiscard]] std::vector<v1::Estimate> Estimates() const;

 private:
  std::map<Sort, std::map<Date, double>> flows_;
};

}  // namespace accrete
