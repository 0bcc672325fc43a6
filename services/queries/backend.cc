#include "services/queries/backend.h"

#include "ledger/log/store.h"

namespace accrete {
namespace {

class Local final : public Backend {
 public:
  explicit Local(const std::filesystem::path& store)
      : store_(store, Store::Mode::kRead), view_(store_.Snapshot()) {}

#define ACCRETE_ASK_LOCALLY(Name)                                     \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return Answer({*view_}, request);                                 \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_LOCALLY)

 private:
  Store store_;
  std::unique_ptr<View> view_;
};

}  // namespace

std::unique_ptr<Backend> OpenLocal(const std::filesystem::path& store) {
  return std::make_unique<Local>(store);
}

}  // namespace accrete
