// Finds stored events by their identity.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "services/engine/event_source.h"
#include "services/engine/hash_index.h"

namespace accrete {

uint64_t HashOfIdentity(std::string_view source, std::string_view id);
inline uint64_t HashOfIdentity(const WireEvent& event) {
  return HashOfIdentity(event.source, event.id);
}

// `hashes` are those of a commit's events, in order.
void IndexIdentities(Overlay& store, const BookId& book, uint64_t commit,
                     std::span<const uint64_t> hashes);
// `hashes` rise.
std::vector<Placed> PlacesOfHashes(const View& view, const BookId& book,
                                   std::span<const uint64_t> hashes);

// A Bloom filter of one book's identities, in memory. It spares a new event the look at the index.
class IdentityFilter {
 public:
  // Reads the index, unless it already covers `head` and has room for `arriving` more.
  void Cover(const View& view, const BookId& book, const CommitHeader& head, size_t arriving);
  // Takes in the commit after the one that it covers. That commit may yet be dropped.
  void Extend(std::span<const uint64_t> hashes, const CommitHeader& head);
  [[nodiscard]] bool MayHold(uint64_t hash) const;
  // Has the memory ready for a hash a little after the one `at`.
  void Prefetch(std::span<const uint64_t> hashes, size_t at) const;

 private:
  struct alignas(32) Block : std::array<uint32_t, 8> {};

  void Add(uint64_t hash);

  std::vector<Block> blocks_;
  // The hashes of the two heads that it is good for.
  std::string before_;
  std::string after_;
};

// What a writer keeps from one batch to the next.
using IdentityFilters = std::map<BookId, IdentityFilter>;

// For each of `sent`, the stored event of that identity. `filter` may be null.
std::vector<std::optional<EventRef>> FindStored(const EventSource& stored,
                                                std::span<const WireEvent> sent,
                                                std::span<const uint64_t> hashes,
                                                const IdentityFilter* filter);

}  // namespace accrete
