// The markets of a period in which the forward rates come true.
#pragma once

#include <map>
#include <vector>

#include "services/queries/outlook/standing.h"

namespace accrete {

class ForwardMarkets {
 public:
  // It must outlive this.
  explicit ForwardMarkets(const Standing& standing);

  // The latest that is published by a day, as it stood then or at the period's start. A rate of
  // zero if there is none.
  [[nodiscard]] Curve On(const CurveId& curve, Date day) const;
  // What one unit grows to.
  [[nodiscard]] double Growth(const CurveId& curve, Date from, Date to) const;
  // Empty if the book has none.
  [[nodiscard]] CurveId FirstCurve() const;
  // The ends of the period's months, and its own.
  [[nodiscard]] const std::vector<Date>& days() const { return days_; }

  // On those days. Each index earns the forward rates of the curve that is given for it.
  void Publish(const std::map<IndexId, CurveId>& indices, MadeEvents& events) const;

 private:
  [[nodiscard]] Date OriginOf(const CurveId& curve, Date day) const;

  const Standing& standing_;
  std::vector<Date> days_;
  // Of each curve, those that the book has in the period.
  std::map<CurveId, std::vector<DatedRef>> published_;
};

}  // namespace accrete
