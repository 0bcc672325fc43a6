// Remembers what was worked out, for any number of threads.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>

#include "ledger/base/parallel.h"

namespace accrete {

template <typename Key, typename Value>
class Cache {
 public:
  // The value lives as long as the cache. `make` may ask for other keys. If it throws, the next
  // caller tries again.
  const Value& Get(const Key& key, const auto& make) const {
    Slot& slot = SlotOf(key);
    if (!slot.made) {
      const std::lock_guard lock(slot.making);
      // NOLINTNEXTLINE(modernize-make-unique): the value may be one that cannot move.
      if (!slot.made) Isolated([&] { slot.value.reset(new Value(make())); });
      slot.made = true;
    }
    return *slot.value;
  }

  // Null unless it has been made.
  [[nodiscard]] const Value* Find(const Key& key) const {
    const std::lock_guard lock(mutex_);
    const auto found = slots_.find(key);
    return found != slots_.end() && found->second.made ? &*found->second.value : nullptr;
  }

  // Calls `visit(key, value)` for those that have been made, by key. It must not use the cache.
  void ForEach(const auto& visit) const {
    const std::lock_guard lock(mutex_);
    for (const auto& [key, slot] : slots_) {
      if (slot.made) visit(key, *slot.value);
    }
  }

 private:
  struct Slot {
    std::mutex making;
    std::atomic<bool> made = false;
    std::unique_ptr<Value> value;
  };

  Slot& SlotOf(const Key& key) const {
    const std::lock_guard lock(mutex_);
    return slots_[key];
  }

  mutable std::mutex mutex_;
  mutable std::map<Key, Slot> slots_;
};

}  // namespace accrete
