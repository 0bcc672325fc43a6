// Who a caller is, and what it may do.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "accrete/v1/access.pb.h"
#include "ledger/base/error.h"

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
  // Another node of the cluster, on its own behalf. It may read every book.
  static Caller OfNode();

 private:
  std::optional<v1::AccessList> list_;
};

}  // namespace accrete
