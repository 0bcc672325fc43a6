#include "ledger/base/name.h"

#include <absl/container/flat_hash_map.h>

#include <array>
#include <mutex>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace accrete {
namespace {

constexpr size_t kShards = 64;
constexpr size_t kKeptInAShard = 8192;
constexpr size_t kLongestKept = 100;

struct Shard {
  std::mutex mutex;
  absl::flat_hash_map<uint64_t, std::unique_ptr<const InternedText>> by_hash;
};

// Null if it is not kept.
const InternedText* Kept(std::string_view text, uint64_t hash) {
  // Names in static storage may outlive anything that is destroyed at exit.
  static auto* const shards = new std::array<Shard, kShards>();
  Shard& shard = (*shards)[hash >> 58U];
  const std::lock_guard lock(shard.mutex);
  if (const auto known = shard.by_hash.find(hash); known != shard.by_hash.end())
    return known->second->text == text ? known->second.get() : nullptr;
  if (shard.by_hash.size() == kKeptInAShard || text.size() > kLongestKept) return nullptr;
  return (shard.by_hash[hash] =
              std::make_unique<const InternedText>(InternedText{std::string(text), hash}))
      .get();
}

}  // namespace

const InternedText InternedText::kNone;

std::shared_ptr<const InternedText> InternedText::Of(std::string_view text) {
  thread_local std::array<const InternedText*, 4096> recent{};
  const uint64_t hash = XXH3_64bits(text.data(), text.size());
  const InternedText*& known = recent[hash % recent.size()];
  if (known == nullptr || known->hash != hash || known->text != text) known = Kept(text, hash);
  if (known == nullptr)
    return std::make_shared<const InternedText>(InternedText{std::string(text), hash});
  return {std::shared_ptr<void>(), known};
}

}  // namespace accrete
