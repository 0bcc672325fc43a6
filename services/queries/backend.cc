#include "services/queries/backend.h"

#include <utility>

#include "ledger/log/store.h"

namespace accrete {
namespace {

class Local final : public Backend {
 public:
  Local(const std::filesystem::path& store, Progress progress)
      : store_(store, Store::Mode::kRead),
        view_(store_.Snapshot()),
        progress_(std::move(progress)) {}

#define ACCRETE_ASK_LOCALLY(Name)                                     \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return Answer({.view = *view_, .progress = progress_}, request);  \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_LOCALLY)

 private:
  Store store_;
  std::unique_ptr<View> view_;
  Progress progress_;
};

}  // namespace

std::unique_ptr<Backend> OpenLocal(const std::filesystem::path& store, Progress progress) {
  return std::make_unique<Local>(store, std::move(progress));
}

}  // namespace accrete
