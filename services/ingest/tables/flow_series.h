// Gathers dated amounts into the series of an event. Long and wide tables give the same ones.
#pragma once

#include <map>
#include <vector>

#include "accrete/v1/contracts.pb.h"
#include "ledger/date.h"

namespace accrete {

class FlowSeries {
 public:
  // Throws BadInput if that kind already has an amount on that day.
  void Add(v1::Estimate::Kind kind, bool asset_dependent, Date date, double amount);
  // By kind and date. Each is as long a run of evenly spaced months as there is.
  [[nodiscard]] std::vector<v1::Estimate> Estimates() const;

 private:
  std::map<std::pair<v1::Estimate::Kind, bool>, std::map<Date, double>> flows_;
};

}  // namespace accrete
