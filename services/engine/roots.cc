#include "services/engine/roots.h"

#include <vector>

#include "services/events/parsed_event.h"

namespace accrete {

Roots::Roots(const EventSource& stored, std::span<const v1::Event* const> arriving)
    : stored_(stored) {
  for (const v1::Event* event : arriving) arriving_.emplace(IdentityOf(*event).Joined(), event);
}

Roots::Shared Roots::Named(const Identity& identity) const {
  if (const std::optional<EventRef> ref = stored_.Find(identity))
    return std::make_shared<v1::Event>(stored_.Get(*ref));
  const auto arriving = arriving_.find(identity.Joined());
  return arriving == arriving_.end() ? nullptr : Shared(Shared(), arriving->second);
}

const v1::Event* Roots::Of(const v1::Event& reversal) {
  Shared at(Shared(), &reversal);
  // They have no root until the walk ends, which is right if it comes back to one of them.
  std::vector<Shared*> passed;
  while (at != nullptr && at->has_event_reversed()) {
    const Identity target = ParseEvent(*at, {}).Get<Reversal>().target;
    const auto [root, added] = roots_.try_emplace(target.Joined());
    if (added) passed.push_back(&root->second);
    at = added ? Named(target) : root->second;
  }
  for (Shared* root : passed) *root = at;
  return at.get();
}

}  // namespace accrete
