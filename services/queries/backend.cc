#include "services/queries/backend.h"

#include <chrono>
#include <optional>
#include <thread>
#include <utility>

#include "ledger/log/store.h"
#include "services/queries/scope.h"
#include "services/queries/watched_view.h"

namespace accrete {
namespace {

class Local final : public Backend {
 public:
  Local(std::filesystem::path store, Progress progress, std::function<void()> check)
      : directory_(std::move(store)), progress_(std::move(progress)), check_(std::move(check)) {
    Open();
  }

#define ACCRETE_ASK_LOCALLY(Name)                                                           \
  v1::Name##Response Ask(const v1::Name##Request& request) override {                       \
    Reach(TimeNamedIn(request));                                                            \
    return Answer({.view = watched_ ? *watched_ : *view_, .progress = progress_}, request); \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_LOCALLY)

 private:
  void Open() {
    const int64_t now = NowMicros();
    if (!IsTimeClaimed(directory_, now)) complete_through_ = now;
    view_.reset();
    view_ = store_.emplace(directory_, Store::Mode::kRead).Snapshot();
    if (check_) watched_ = std::make_unique<WatchedView>(*view_, check_);
  }

  void Reach(std::optional<int64_t> time) {
    if (time <= complete_through_) return;
    AwaitCommitsThrough(directory_, *time, progress_);
    complete_through_ = time;
    Open();
  }

  std::filesystem::path directory_;
  Progress progress_;
  std::function<void()> check_;
  std::optional<Store> store_;
  std::unique_ptr<View> view_;
  std::unique_ptr<View> watched_;
  // The view has every commit that will ever have a time up to this.
  std::optional<int64_t> complete_through_;
};

}  // namespace

void AwaitCommitsThrough(const std::filesystem::path& store, int64_t time_micros,
                         const Progress& progress) {
  while (IsTimeClaimed(store, time_micros)) {
    progress("waiting for a commit that is under way", 0, 0);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

std::unique_ptr<Backend> OpenLocal(const std::filesystem::path& store, Progress progress,
                                   std::function<void()> check) {
  return std::make_unique<Local>(store, std::move(progress), std::move(check));
}

}  // namespace accrete
