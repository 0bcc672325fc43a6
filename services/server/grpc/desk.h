// A ledger as the HTTP server sees it: the running service, or a store that is only read.
#pragma once

#include <memory>
#include <string>

#include "services/queries/backend.h"
#include "services/server/grpc/call.h"

namespace accrete {

// Any thread may use it.
class Desk {
 public:
  static constexpr int kMaxRequestBytes = 32 << 20;
  static constexpr int kMaxQueries = 64;

  virtual ~Desk() = default;

  [[nodiscard]] virtual const Access& access() const = 0;
  [[nodiscard]] virtual bool read_only() const = 0;
  // It answers with the caller's rights. The call must outlive it.
  [[nodiscard]] virtual std::unique_ptr<Backend> Open(const Call& call) = 0;
  // For a unary method of the service, with messages of its types.
  virtual void Invoke(const Call& call, const std::string& method,
                      const google::protobuf::Message& request,
                      google::protobuf::Message& response) = 0;
};

}  // namespace accrete
