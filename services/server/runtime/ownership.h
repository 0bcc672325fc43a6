// Which books this node writes. Books fall into shards, and each shard has one owner at a time.
// This class is a node on its own, which has one shard for good. A cluster overrides it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "ledger/log/view.h"

namespace accrete {

// The shard is another node's, or nobody's for the moment. Trying again may work.
class NotOwner : public Failure {
 public:
  explicit NotOwner(int32_t shard, const std::string& why = "")
      : Failure("partition " + std::to_string(shard) + " cannot be served: " +
                (why.empty() ? "it is changing hands" : why) + "; try again shortly") {}
};

// Any thread may use it.
class Ownership {
 public:
  virtual ~Ownership() = default;
  static Ownership& Alone() {
    static Ownership alone;
    return alone;
  }

  [[nodiscard]] bool clustered() const { return this != &Alone(); }
  [[nodiscard]] virtual int32_t shards() const { return 1; }
  [[nodiscard]] virtual int32_t ShardOf(std::string_view /*book*/) const { return 0; }
  [[nodiscard]] int32_t ShardOfPartition(int32_t partition) const {
    return clustered() ? partition : 0;
  }

  // Zero unless the shard is ours and its store is up to date. Each takeover has a higher one.
  [[nodiscard]] virtual uint64_t TermOf(int32_t /*shard*/) const { return 1; }
  [[nodiscard]] bool Owns(std::string_view book) const { return TermOf(ShardOf(book)) != 0; }
  // Whether it is this node's to take, though it may not have managed to.
  [[nodiscard]] virtual bool IsGranted(int32_t /*shard*/) const { return true; }
  // What last kept this node from writing it, or empty.
  [[nodiscard]] virtual std::string TroubleWith(int32_t /*shard*/) const { return {}; }
  // Whether it is ours, and no other node can have had it by a time. It may ask the brokers.
  [[nodiscard]] virtual bool WasOursAt(int32_t /*shard*/, int64_t /*micros*/) const { return true; }
  // The address of the other node that has it, as far as is known. Otherwise empty.
  [[nodiscard]] virtual std::string OwnerOf(int32_t /*shard*/) const { return {}; }

  // Makes changes safe beyond this node, before it stores them, and adds how far that has come.
  // Throws NotOwner, and they may then be safe or not.
  virtual void Publish(int32_t /*shard*/, uint64_t /*term*/, Overlay& /*changes*/) {}
};

}  // namespace accrete
