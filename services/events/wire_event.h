// An event as serialised bytes, with the fields that the engine needs of every one. Nearly all
// events are plain cash, and are read in place from end to end. Others are decoded when needed.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "accrete/v1/events.pb.h"
#include "services/events/parsed_event.h"

namespace accrete {

struct WireEvent {
  WireEvent() = default;
  // They must be an accrete.v1.Event, and must outlive it.
  explicit WireEvent(std::string_view serialised);
  // For bytes from outside. Throws BadInput as DecodeEvent does.
  static WireEvent Checked(std::string_view serialised);

  [[nodiscard]] bool Is(v1::Event::PayloadCase kind) const { return payload == kind; }
  [[nodiscard]] bool SameIdentityAs(const WireEvent& other) const {
    return id == other.id && source == other.source;
  }
  [[nodiscard]] Identity identity() const { return {std::string(source), std::string(id)}; }
  // Empty if it names none.
  [[nodiscard]] std::string_view policy() const;
  [[nodiscard]] v1::Event Decoded() const;
  // What ParseEvent would give, for a well-formed premium, benefit or expense that has only a
  // group, a policy, an amount and a kind. Nothing for any other event.
  [[nodiscard]] std::optional<Dated<Cash>> AsPlainCash(const Currency& currency) const;

  std::string_view bytes;
  std::string_view id;
  std::string_view source;
  std::string_view book;
  std::string_view date;
  // The number of its field, and its bytes.
  int payload = 0;
  std::string_view content;
  // It has these fields and no others, each once.
  bool plain = true;
};

// By the number of the payload's field.
inline bool IsLockOrReopening(int payload) {
  return payload == v1::Event::kPeriodLocked || payload == v1::Event::kPeriodReopened;
}

// Serialises messages, and keeps the bytes.
class WireEvents {
 public:
  explicit WireEvents(std::span<const v1::Event* const> messages);
  WireEvents(const WireEvents&) = delete;
  WireEvents& operator=(const WireEvents&) = delete;

  [[nodiscard]] std::span<const WireEvent> events() const { return events_; }

 private:
  std::vector<std::string> bytes_;
  std::vector<WireEvent> events_;
};

}  // namespace accrete
