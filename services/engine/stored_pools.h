// Loads pools for their groups, from what was brought forward at the end of a year.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <utility>

#include "calculators/investments/book_yield.h"
#include "services/engine/dependencies.h"
#include "services/engine/inputs.h"
#include "services/engine/kept_pool.h"

namespace accrete {

// It keeps what it loads. Any number of threads may use its const methods.
class StoredPools {
 public:
  using Name = std::pair<PoolId, std::string>;

  // A pool for one group, which asks about the time from the end of `after` on.
  class Source final : public PoolSource {
   public:
    Source(const StoredPools& pools, Name name, Date after)
        : pools_(pools), name_(std::move(name)), after_(after) {}

    [[nodiscard]] const Pool& Load() const override;
    [[nodiscard]] std::span<const Growth> BookYieldAt(Valuation valuation,
                                                      const CurveId& curve) const override;
    void RequireOneCurrency(Date through) const override;

   private:
    const StoredPools& pools_;
    Name name_;
    Date after_;
    mutable const Pool* loaded_ = nullptr;
  };

  // It also takes the lots that `offered` has.
  explicit StoredPools(const KnownBook& known, const StoredPools* offered = nullptr)
      : known_(known), offered_(offered) {}

  // A group will ask its pools about the time from the end of `after` on. Telling of all groups
  // first lets them share one load, and spares their runs from waiting for one another.
  void Expect(const Dependencies& group, Date after);
  // Those that have not changed since they were kept for `unless_kept_at` wait until they are
  // needed.
  void LoadExpected(Date unless_kept_at = Date::Max()) const;

  // A lot that has just been loaded for a run of its own.
  void Offer(std::shared_ptr<const Lot> lot) const;
  // A group that a pool has loaded with all that counts after a day, or null.
  [[nodiscard]] std::shared_ptr<const StoredGroup> FindGroup(const GroupId& group,
                                                             Date after) const;

  // Stores what is new of the expected pools that were loaded, at these closes and the ends of the
  // years before them.
  void Keep(Overlay& store, std::span<const DatedRef> closes) const;

 private:
  // It answers from the end of `after` on, at least.
  [[nodiscard]] const Pool& Load(const Name& name, Date after) const;
  // The day from which the load that serves `after` starts.
  [[nodiscard]] Date Shared(const Name& name, Date after) const;
  [[nodiscard]] std::optional<KeptPool> KeptOf(const Name& name) const;
  void BringForward(const Name& name, const Pool& pool, std::span<const DatedRef> closes,
                    Overlay& store) const;
  void KeepCeilings(const Name& name, const Pool& pool, std::span<const DatedRef> closes,
                    Overlay& store) const;
  [[nodiscard]] Lots LotsOf(const PoolId& pool, Date after) const;
  [[nodiscard]] PoolMembers GroupsOf(const Name& name, LeftOut left_out) const;

  const KnownBook& known_;
  const StoredPools* offered_;
  std::map<Name, Date> expected_;
  Cache<LotId, std::shared_ptr<const Lot>> lots_;
  Cache<GroupId, std::shared_ptr<const StoredGroup>> groups_;
  Cache<std::pair<Name, Date>, Pool> pools_;
  struct Yield {
    std::vector<Growth> table;
    bool kept = false;
  };
  Cache<std::tuple<Name, Valuation, CurveId>, Yield> yields_;
};

}  // namespace accrete
