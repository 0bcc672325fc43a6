// Loads pools for their groups, from what was brought forward at the end of a year.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <utility>

#include "services/engine/dependencies.h"
#include "services/engine/inputs.h"

namespace accrete {

// Something that moves the pool has changed from this day on.
void DropBroughtForward(Overlay& store, const BookId& book, const PoolId& pool, Date from);

// It keeps what it loads. Any number of threads may use its const methods.
class StoredPools {
 public:
  explicit StoredPools(const KnownBook& known) : known_(known) {}

  // A group will ask its pools about the time from the end of `after` on. Telling of all groups
  // first lets them share one load, and spares their runs from waiting for one another.
  void Expect(const Dependencies& group, Date after);
  void LoadExpected() const;

  // It answers from the end of `after` on, at least.
  [[nodiscard]] const Pool& Load(const PoolId& pool, const std::string& currency, Date after) const;
  // A lot that has just been loaded for a run of its own.
  void Offer(std::shared_ptr<const Lot> lot) const;
  // A group that a pool has loaded with all that counts after a day, or null.
  [[nodiscard]] std::shared_ptr<const StoredGroup> FindGroup(const GroupId& group,
                                                             Date after) const;

  // Stores what the expected pools bring forward from the end of each year before one of `closes`.
  void BringForward(Overlay& store, std::span<const DatedRef> closes) const;

 private:
  using Name = std::pair<PoolId, std::string>;

  [[nodiscard]] Pool::Forward ForwardOf(const Name& name, Date after) const;
  [[nodiscard]] Lots LotsOf(const PoolId& pool, Date after) const;
  [[nodiscard]] PoolMembers GroupsOf(const Name& name, LeftOut left_out) const;

  const KnownBook& known_;
  std::map<Name, Date> expected_;
  Cache<LotId, std::shared_ptr<const Lot>> lots_;
  Cache<GroupId, std::shared_ptr<const StoredGroup>> groups_;
  Cache<std::pair<Name, Date>, Pool> pools_;
};

}  // namespace accrete
