#include "services/engine/event_source.h"

#include "services/engine/identities.h"

namespace accrete {

namespace {

void DecodeStored(std::string_view bytes, v1::Event& event) {
  if (!event.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw Damage("a stored event cannot be read");
  }
  if (event.payload_case() == v1::Event::PAYLOAD_NOT_SET) {
    throw Failure(
        "the store holds a kind of event that this program does not know; use a newer accrete");
  }
}

}  // namespace

v1::Event EventSource::Get(EventRef ref) const {
  v1::Event event;
  if (ref.commit == arrivals_.commit) {
    DecodeStored(arrivals_.events[ref.index].bytes, event);
  } else {
    log_.WithEvent(ref, [&](std::string_view bytes) { DecodeStored(bytes, event); });
  }
  return event;
}

std::optional<EventRef> EventSource::Find(const Identity& identity) const {
  const uint64_t wanted = HashOfIdentity(identity.source, identity.id);
  for (const auto& [hash, ref] : PlacesOfHashes(view(), book(), {&wanted, 1})) {
    if (const v1::Event event = Get(ref);
        event.id() == identity.id && event.source() == identity.source)
      return ref;
  }
  return std::nullopt;
}

std::string EventSource::SenderOf(uint64_t commit) const {
  return commit == arrivals_.commit ? arrivals_.sender : log_.Header(commit).sender;
}

void EventSource::ScanPlaces(EventRef from, uint64_t last,
                             const std::function<bool(EventRef)>& visit) const {
  for (EventRef ref = from; ref.commit <= last; ref = {ref.commit + 1, 0}) {
    for (const uint32_t count = log_.Header(ref.commit).events.count; ref.index < count;
         ++ref.index) {
      if (!visit(ref)) return;
    }
  }
}

void EventSource::ForEachIn(uint64_t commit,
                            const std::function<void(EventRef, const v1::Event&)>& visit) const {
  const uint32_t count = log_.Header(commit).events.count;
  for (EventRef ref{commit, 0}; ref.index < count; ++ref.index) visit(ref, Get(ref));
}

}  // namespace accrete
