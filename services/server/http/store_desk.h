// A store that is only read, also beside its writer. Each request sees it as it is then.
#pragma once

#include <filesystem>

#include "services/server/grpc/desk.h"
#include "services/server/grpc/place.h"

namespace accrete {

class StoreDesk final : public Desk {
 public:
  // Throws if it cannot be read.
  explicit StoreDesk(std::filesystem::path store);

  [[nodiscard]] const Access& access() const override { return access_; }
  [[nodiscard]] bool read_only() const override { return true; }
  [[nodiscard]] std::unique_ptr<Backend> Open(const Call& call) override;
  void Invoke(const Call& call, const std::string& method, const google::protobuf::Message& request,
              google::protobuf::Message& response) override;

 private:
  std::filesystem::path store_;
  Access access_;
  Places queries_{kMaxQueries, "queries at once"};
};

}  // namespace accrete
