// Writes what the calculators expect as the events that would state it.
#pragma once

#include <string>
#include <vector>

#include "accrete/v1/events.pb.h"
#include "calculators/contracts/lic/outstanding.h"
#include "calculators/investments/lot.h"
#include "ledger/currency.h"

namespace accrete {

// They have no identity until they are sent.
using MadeEvents = std::vector<v1::Event>;

// For one currency. Amounts come in its minor units.
class EventMaker {
 public:
  // An empty `currency` is the book's. `into` must outlive it.
  EventMaker(const Currency& home, const std::string& currency, MadeEvents& into);

  // The reference lasts until the next.
  [[nodiscard]] v1::Event& Add(Date date) const;
  [[nodiscard]] std::string Amount(Money amount) const { return currency_.Format(amount); }
  [[nodiscard]] double Major(double amount) const { return amount / currency_.scale(); }

  void Describe(const Series& series, v1::Estimate& estimate) const;
  // Each flow is multiplied by `factor`, and keeps its date even if it is overdue.
  void EstimateClaims(const GroupId& group, int accident_year, const Outstanding& left, Date date,
                      double factor = 1) const;
  // For all that is held before the day's sales.
  void Price(const LotId& lot, Date date, double value) const;
  void PublishCurve(const CurveId& curve, Date date, std::span<const SpotRate> rates) const;
  void PublishIndex(const IndexId& index, Date date, double level) const;

 private:
  Currency currency_;
  bool foreign_;
  MadeEvents& into_;
};

void Append(MadeEvents more, MadeEvents& to);

}  // namespace accrete
