// The curves, exchange rates and indices of a book, as known at one commit.
#pragma once

#include <optional>
#include <vector>

#include "ledger/base/cache.h"
#include "services/engine/event_source.h"
#include "services/engine/subject_index.h"

namespace accrete {

class StoredMarket final : public Market {
 public:
  StoredMarket(const EventSource& events, const BookTerms& terms, uint64_t commit)
      : Market(terms.day_count), events_(events), currency_(terms.currency), commit_(commit) {}

  [[nodiscard]] const Publication* Latest(const CurveId& curve, Date date) const override;
  [[nodiscard]] std::optional<Date> NextPublication(const CurveId& curve,
                                                    Date after) const override;
  [[nodiscard]] std::optional<ExchangeRate> LatestRate(const std::string& currency,
                                                       Date date) const override;
  [[nodiscard]] std::optional<IndexLevel> LatestLevel(const IndexId& index,
                                                      Date date) const override;

 private:
  template <typename T>
  [[nodiscard]] T Load(EventRef ref) const {
    return ParseEvent(events_.Get(ref), currency_).Get<T>();
  }
  // Of one year, which is mostly enough, or of all.
  [[nodiscard]] const std::vector<DatedRef>& PublicationsOf(const Subject& market,
                                                            std::optional<int> year) const;
  // Null if there is none by that date.
  [[nodiscard]] const DatedRef* LatestOf(const Subject& market, Date date) const;

  const EventSource& events_;
  Currency currency_;
  uint64_t commit_;
  Cache<std::pair<Subject, std::optional<int>>, std::vector<DatedRef>> markets_;
  Cache<EventRef, ExchangeRate> rates_;
  Cache<EventRef, Publication> publications_;
};

}  // namespace accrete
