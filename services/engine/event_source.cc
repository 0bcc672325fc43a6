#include "services/engine/event_source.h"

#include "ledger/log/key.h"

namespace accrete {
namespace {

Key IdentityKey(const BookId& book, const Identity& identity) {
  return Key(Table::kIdentities, book).Text(identity.source).Text(identity.id);
}

}  // namespace

v1::Event DecodeStored(std::string_view bytes) {
  v1::Event event;
  if (!event.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw Damage("a stored event cannot be read");
  }
  if (event.payload_case() == v1::Event::PAYLOAD_NOT_SET) {
    throw Failure(
        "the store holds a kind of event that this program does not know; use a newer accrete");
  }
  return event;
}

v1::Event EventSource::Get(EventRef ref) const {
  if (ref.commit == arrivals_.commit) return *arrivals_.events[ref.index];
  return DecodeStored(log_.Event(ref));
}

std::optional<EventRef> EventSource::Find(const Identity& identity) const {
  return view().Find<EventRef>(IdentityKey(book(), identity));
}

std::string EventSource::SenderOf(uint64_t commit) const {
  return commit == arrivals_.commit ? arrivals_.sender : log_.Header(commit).sender;
}

void EventSource::ForEachIn(uint64_t commit,
                            const std::function<void(EventRef, const v1::Event&)>& visit) const {
  const uint32_t count = log_.Header(commit).events.count;
  for (EventRef ref{commit, 0}; ref.index < count; ++ref.index) visit(ref, Get(ref));
}

void IndexIdentity(Overlay& store, const BookId& book, const Identity& identity, EventRef ref) {
  store.Put(IdentityKey(book, identity), Pack(ref));
}

}  // namespace accrete
