// An ordered key-value store, to read and to lay changes over.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "ledger/base/packing.h"

namespace accrete {

// One unchanging state of a store, which any number of threads may read. Reads throw Failure.
class View {
 public:
  // Returns whether to go on. The bytes last only for the call.
  using Visitor = std::function<bool(std::string_view key, std::string_view value)>;

  virtual ~View() = default;

  [[nodiscard]] virtual std::optional<std::string> Get(std::string_view key) const = 0;
  // Visits in order the keys that begin with `prefix` and are not below `from`.
  virtual void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const = 0;

  template <typename T>
  [[nodiscard]] std::optional<T> Find(std::string_view key) const {
    const std::optional<std::string> bytes = Get(key);
    return bytes ? std::optional(Unpack<T>(*bytes)) : std::nullopt;
  }

  template <typename T>
  [[nodiscard]] std::vector<T> All(std::string_view prefix) const {
    std::vector<T> records;
    Scan(prefix, prefix, [&](std::string_view, std::string_view value) {
      records.push_back(Unpack<T>(value));
      return true;
    });
    return records;
  }
};

// Changes held in memory over another view. Dropping it is a rollback.
class Overlay final : public View {
 public:
  // No value erases the key.
  using Changes = std::map<std::string, std::optional<std::string>, std::less<>>;

  // An empty store.
  Overlay() = default;
  // `base` must outlive the overlay.
  explicit Overlay(const View* base) : base_(base) {}

  void Put(std::string_view key, std::string value);
  void Erase(std::string_view key);
  // Drops its changes to the keys from `first` up to before `end`.
  void Forget(std::string_view first, std::string_view end) {
    changes_.erase(changes_.lower_bound(first), changes_.lower_bound(end));
  }
  // Takes over the changes of an overlay that lies on this one.
  void Absorb(Overlay&& upper);

  [[nodiscard]] const Changes& changes() const { return changes_; }
  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override;
  // The visitor must not change the overlay.
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override;

 private:
  const View* base_ = nullptr;
  Changes changes_;
};

}  // namespace accrete
