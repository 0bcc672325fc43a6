// The two small files beside the database: its format, and how far it was acknowledged.
#pragma once

#include <rocksdb/env.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "ledger/log/held_directory.h"
#include "ledger/log/store.h"

namespace accrete {

// Throws Damage for corruption and Failure for any other error.
void Check(const rocksdb::Status& status, const std::string& doing);

class StoreFiles {
 public:
  StoreFiles(rocksdb::Env& env, std::string directory)
      : env_(env), directory_(std::move(directory)) {}

  // Once they are held, these lead to the same directories whatever happens to their names.
  [[nodiscard]] const std::string& path() const { return held_ ? held_->path() : directory_; }
  [[nodiscard]] std::string database() const {
    return held_database_ ? held_database_->path() : path() + "/db";
  }
  [[nodiscard]] bool HasDatabase() const { return env_.FileExists(database() + "/CURRENT").ok(); }

  // Marks a missing or empty directory as a store, durably. Returns whether it did.
  bool CreateIfMissing();
  // For the one writer. False if there is another.
  [[nodiscard]] bool Hold();
  void HoldDatabase();
  // Whether nobody has moved, removed or overwritten what is held.
  [[nodiscard]] bool AreInPlace() const;
  // Refuses what is not a store, and a store from a later version.
  void CheckFormat() const;

  // RocksDB cannot tell a torn last write from a lost end of its write-ahead log. So the sequence
  // number of the last acknowledged write is kept here, and a database that is behind it is
  // refused. The file is not synced with each write: it may lag, but it is never ahead.
  // Nothing if the file is missing or garbled.
  [[nodiscard]] std::optional<uint64_t> Acknowledged() const;
  void Acknowledge(uint64_t sequence);
  void Sync();

  // Gives the two files of a copy that has been acknowledged so far.
  static void Copy(uint64_t sequence, const Store::FileVisitor& visit);

 private:
  void WriteDurably(const std::string& name, const std::string& text);

  rocksdb::Env& env_;
  std::string directory_;
  std::optional<HeldDirectory> held_;
  std::optional<HeldDirectory> held_database_;
  std::unique_ptr<rocksdb::RandomRWFile> acknowledged_;
  uint64_t sequence_ = 0;
};

}  // namespace accrete
