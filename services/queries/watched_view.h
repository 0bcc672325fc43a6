// A view that lets long work be given up, by a check at every record that is read.
#pragma once

#include <functional>
#include <utility>

#include "ledger/log/view.h"

namespace accrete {

class WatchedView final : public View {
 public:
  // Any thread may call `check`, and it throws to end the work.
  WatchedView(const View& view, std::function<void()> check)
      : view_(view), check_(std::move(check)) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    check_();
    return view_.Get(key);
  }
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    view_.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
      check_();
      return visit(key, value);
    });
  }

 private:
  const View& view_;
  std::function<void()> check_;
};

}  // namespace accrete
