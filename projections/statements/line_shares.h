// What a posting adds to one line of the statements. It is found by drawing the statements from one
// such posting, so no rule of any layout is repeated here.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "ledger/base/cache.h"
#include "projections/statements/sums.h"

namespace accrete {

// For one thread. Copies share what they have drawn.
class LineShares {
 public:
  // The debit balance of each portfolio at the end of the period.
  using Sides = std::map<Portfolio, Money>;

  // `ifrs18` is null for the default layout. It and `sides` must outlive it.
  LineShares(std::string statement, std::string line, const Ifrs18* ifrs18, const Sides& sides)
      : statement_(std::move(statement)), line_(std::move(line)), ifrs18_(ifrs18), sides_(&sides) {}

  static Sides SidesOf(const Movements& movements, Filter filter, Date through);

  // What a debit of one adds, if it is dated before the period and if it is dated in it.
  struct Weights {
    int64_t before = 0;
    int64_t during = 0;

    [[nodiscard]] Money Of(Money earlier, Money in_period) const {
      return Money(before * earlier.minor() + during * in_period.minor());
    }
  };
  // The key may be one of ManualCash.
  [[nodiscard]] Weights WeightsOf(const BalanceKey& key);

 private:
  [[nodiscard]] Weights Probe(const BalanceKey& key, SubjectKind kind, int side) const;

  std::string statement_;
  std::string line_;
  const Ifrs18* ifrs18_;
  const Sides* sides_;
  absl::flat_hash_map<std::tuple<Account, Step, SubjectKind, PortfolioId>, Weights> known_;
  // By the sign of the portfolio's balance, in place of the portfolio.
  using Probed = Cache<std::tuple<Account, Step, SubjectKind, int>, Weights>;
  std::shared_ptr<Probed> probed_ = std::make_shared<Probed>();
};

}  // namespace accrete
