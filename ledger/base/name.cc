#include "ledger/base/name.h"

#include <absl/container/flat_hash_map.h>

#include <array>
#include <mutex>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace accrete {
namespace {

constexpr size_t kShelves = 64;
constexpr size_t kKeptOnAShelf = 8192;
constexpr size_t kLongestKept = 100;

struct Shelf {
  std::mutex mutex;
  absl::flat_hash_map<uint64_t, std::unique_ptr<const Spelling>> by_hash;
};

// Null if it is not kept.
const Spelling* Kept(std::string_view text, uint64_t hash) {
  // Names in static storage may outlive anything that is destroyed at exit.
  static auto* const shelves = new std::array<Shelf, kShelves>();
  Shelf& shelf = (*shelves)[hash >> 58U];
  const std::lock_guard lock(shelf.mutex);
  if (const auto known = shelf.by_hash.find(hash); known != shelf.by_hash.end())
    return known->second->text == text ? known->second.get() : nullptr;
  if (shelf.by_hash.size() == kKeptOnAShelf || text.size() > kLongestKept) return nullptr;
  return (shelf.by_hash[hash] = std::make_unique<const Spelling>(Spelling{std::string(text), hash}))
      .get();
}

}  // namespace

const Spelling Spelling::kNone;

std::shared_ptr<const Spelling> Spelling::Of(std::string_view text) {
  thread_local std::array<const Spelling*, 4096> recent{};
  const uint64_t hash = XXH3_64bits(text.data(), text.size());
  const Spelling*& known = recent[hash % recent.size()];
  if (known == nullptr || known->hash != hash || known->text != text) known = Kept(text, hash);
  if (known == nullptr) return std::make_shared<const Spelling>(Spelling{std::string(text), hash});
  return {std::shared_ptr<void>(), known};
}

}  // namespace accrete
