// What a caller without READ is told of a book: what became of its own events, and no stored value.
#pragma once

#include <set>
#include <span>
#include <string>

#include "accrete/v1/append.pb.h"
#include "services/engine/draft.h"
#include "services/server/grpc/access.h"

namespace accrete {

class Discretion {
 public:
  // `sent` are the events of the request. The arguments must outlive it.
  Discretion(const Caller& caller, std::span<const WireEvent> sent)
      : caller_(caller), sent_(sent) {}

  void ApplyTo(v1::Receipt& receipt);
  [[nodiscard]] Refused AppliedTo(const Refused& refused);

 private:
  [[nodiscard]] bool Reads(std::string_view book) const;
  bool IsOwn(const v1::EventLabel& event);
  // Without its numbers, dates, quoted names and suggestions, but for `subject` and the caller's
  // ids.
  std::string Masked(std::string_view text, std::string_view subject = "");
  const std::set<std::pair<std::string_view, std::string_view>>& Identities();

  const Caller& caller_;
  std::span<const WireEvent> sent_;
  // By id and source. It is filled when it is first needed.
  std::set<std::pair<std::string_view, std::string_view>> identities_;
};

}  // namespace accrete
