// The ordinary event that a chain of reversals leads to.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>

#include "services/engine/event_source.h"

namespace accrete {

// It follows each link once, however many chains run through it.
class Roots {
 public:
  // `arriving` are looked at after the stored events. The arguments must outlive it.
  explicit Roots(const EventSource& stored, std::span<const v1::Event* const> arriving = {});

  // Null if that has not arrived, or if they run in a circle. Throws BadInput for a malformed one.
  const v1::Event* Of(const v1::Event& reversal);

 private:
  using Shared = std::shared_ptr<const v1::Event>;

  [[nodiscard]] Shared Named(const Identity& identity) const;

  const EventSource& stored_;
  // Both are by joined identity.
  std::map<std::string, const v1::Event*> arriving_;
  std::map<std::string, Shared> roots_;
};

}  // namespace accrete
