// Gathers dated amounts into the series of an event. Long and wide tables give the same ones.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "accrete/v1/contracts.pb.h"
#include "ledger/date.h"

namespace accrete {

// The share that is paid after each number of months.
using PaymentPattern = std::map<uint32_t, double>;

// As in "0=20% 12=50% 24=30%", or "12:0.6; 24:0.4". Nothing if the text has no such form.
std::optional<PaymentPattern> PatternIn(std::string text);

class FlowSeries {
 public:
  // What the amounts of one series have in common.
  struct Sort {
    v1::Estimate::Kind kind = v1::Estimate::KIND_UNSPECIFIED;
    bool asset_dependent = false;
    bool before_decrements = false;
    PaymentPattern pattern;

    friend bool operator<(const Sort& one, const Sort& other) {
      return std::tie(one.kind, one.asset_dependent, one.before_decrements, one.pattern) <
             std::tie(other.kind, other.asset_dependent, other.before_decrements, other.pattern);
    }
  };

  // Throws BadInput if that sort already has an amount on that day.
  void Add(const Sort& sort, Date date, double amount);
  // By kind and date. Each is as long a run of evenly spaced months as there is.
  [[nodiscard]] std::vector<v1::Estimate> Estimates() const;

 private:
  std::map<Sort, std::map<Date, double>> flows_;
};

}  // namespace accrete
