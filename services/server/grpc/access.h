// Who a caller is, and what it may do.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "accrete/v1/access.pb.h"
#include "accrete/v1/events.pb.h"
#include "ledger/base/name.h"
#include "ledger/log/view.h"

namespace accrete {

class Unauthenticated : public BadInput {
 public:
  using BadInput::BadInput;
};

using Right = v1::AccessList::Grant::Right;

struct Caller {
  std::string name;
  bool authenticated = false;
  // Null where there is no access list, and so every right.
  const v1::AccessList::Caller* listed = nullptr;

  [[nodiscard]] bool May(Right right, const std::string& book) const;
  // Throws Forbidden.
  void Require(Right right, const std::string& book) const;
};

class Access {
 public:
  // Everyone has every right. A client certificate still names its caller.
  Access() = default;
  // Reads an AccessList in JSON. Throws BadInput.
  explicit Access(const std::string& path);

  [[nodiscard]] bool restricted() const { return list_.has_value(); }
  // `certificate_names` are those of a verified certificate, its common name first. The caller
  // must not outlive this. Throws Unauthenticated.
  [[nodiscard]] Caller Identify(const std::optional<std::string>& token,
                                const std::vector<std::string>& certificate_names) const;

 private:
  std::optional<v1::AccessList> list_;
};

// Throws Forbidden unless the caller may send these events, as far as they alone show.
void RequireRightsToSend(const Caller& caller, std::span<const v1::Event* const> events);

// The same for what only the book shows: openings that restate it, and reversals, whose right is
// that of what they undo. An event that has not arrived could be a lock, so reversing one needs
// CLOSE. `view` must already hold the events.
void RequireRightsToRestate(const Caller& caller, std::span<const v1::Event* const> events,
                            const View& view);

}  // namespace accrete
