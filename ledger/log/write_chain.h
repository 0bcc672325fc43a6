// Shows whether a store's files are all of one history.
//
// RocksDB replays any write-ahead log that it finds, also one that belongs to later table files
// than those beside it, as after a backup was copied over a store. So a store has an id, which is
// in a table file from the start, and each write replaces a random mark that begins with that id.
// After a gap there are two marks, or one without its id.
#pragma once

#include <rocksdb/db.h>

#include <random>
#include <string>

namespace accrete {

class WriteChain {
 public:
  // Throws Damage. A store without a chain has its commits counted instead.
  void Read(rocksdb::DB& db, const std::string& directory);

  // The write that starts it must be in a table file before any other goes to the write-ahead log.
  [[nodiscard]] bool started() const { return !mark_.empty(); }
  void Extend(rocksdb::WriteBatch& batch);

 private:
  std::string RandomBytes();

  std::string mark_;
  std::mt19937_64 random_{std::random_device()()};
};

}  // namespace accrete
